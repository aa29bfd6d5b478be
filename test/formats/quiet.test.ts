import { beforeAll, expect, it } from "vitest";
import { compile } from "../support/java.js";
import { manifest, OPTIONAL } from "../support/manifests.js";
import { LEVEL_FLAGS, ofRule, workspace } from "../support/workspace.js";

const HOST = 'new org.apache.http.HttpHost("a");';
const SDKS = Array.from({ length: 12 }, (_, index) => `Sdk${index}`);
const own = (name, code) => `package shop; class ${name} { void start() throws Exception { ${code} } }`;
const calls = (method) => SDKS.map((name) => `com.vendor.${name}.${method}();`).join("");
let classes;
beforeAll(async () => {
  classes = await compile([
    ...SDKS.map(
      (name) => `package com.vendor; public class ${name} {
        public static void idle() {}
        public static void send() { ${HOST} }
        public static void maybe() { if (System.nanoTime() == 0) send(); }
        public static void careful() { try { send(); } catch (NoClassDefFoundError e) {} }
        public static void load() throws Exception { Class.forName(System.getProperty("a")).newInstance(); }
      }`,
    ),
    `package com.vendor; public class Plugin { public Plugin() { ${HOST} } }`,
    own("Idle", calls("idle")),
    own("Careful", calls("careful")),
    own("Sends", calls("send")),
    own("Maybe", `${calls("idle")} com.vendor.Sdk0.maybe();`),
    own("Loads", `${calls("idle")} com.vendor.Sdk0.load();`),
    "package shop; class Screen { void click() { Checkout.pay(); } }",
    "package shop; class Checkout { static void pay() { com.vendor.Sdk0.send(); } }",
    "package hotfix; class Loader extends dalvik.system.PathClassLoader {}",
    "package com.google.android.gms.dynamite; class Modules extends dalvik.system.PathClassLoader {}",
  ]);
});

function app(names, declaration = "", files = {}) {
  const folder = workspace({
    "m.xml": manifest(declaration),
    ...Object.fromEntries(names.map((name) => [`classes/${name}.class`, classes.bytes(name)])),
    ...Object.fromEntries(
      SDKS.map((name) => [`libs/${name}.jar`, classes.jar(name, ...(name === "Sdk0" ? ["Plugin"] : []))]),
    ),
    ...files,
  });
  const paths = names.length > 0 ? ["classes", "libs"] : ["libs"];
  const text = async (...flags) =>
    (await folder.run([...paths, "--manifest", "m.xml", ...LEVEL_FLAGS, ...flags])).stdout;
  return { ...folder, text, json: async (...flags) => JSON.parse(await text("--format", "json", ...flags)) };
}
const linesOf = (text) => text.trimEnd().split("\n");

it("an app that passes takes a few lines, and no advice that does not apply", async () => {
  const lines = linesOf(await app(["Idle"]).text());
  expect(lines).toEqual([
    expect.stringMatching(/^Passed/),
    expect.stringMatching(/^Scanned/),
    expect.stringContaining("--verbose"),
  ]);
});

it("many warnings that ask for something still take ten", async () => {
  const lines = linesOf(await app(["Careful"]).text());
  expect(lines).toHaveLength(10);
  expect(lines[0]).toMatch(/^warning missing-uses-library in libs\/Sdk0.jar: .*works without/);
  expect(lines.at(-1)).toContain("not shown");
});

it.each([["--verbose"], ["--fail-on=warning"]])("%s shows everything", async (flag) => {
  expect(await app(["Idle"]).text(flag)).toContain("warning legacy-reference");
});

it("errors are shown even where they fail nothing", async () => {
  expect(await app(["Sends"]).text("--fail-on=never")).toContain("error missing-uses-library");
});

it("a doubt is one line with the declaration, and an entry for unreached code suppresses it", async () => {
  const idle = app(["Idle"]);
  await idle.text("--baseline=known.json", "--update-baseline");
  const loads = app(["Loads"], "", { "known.json": idle.read("known.json") });
  expect(linesOf(await loads.text())[0]).toMatch(/Sdk0.load loads a class by a name.*<uses-library/);
  expect((await loads.json("--baseline=known.json")).findings).toEqual([]);
});

it("an error behind an undecided branch comes with the entry that ignores it", async () => {
  const maybe = app(["Maybe"]);
  const text = await maybe.text();
  expect(text).toMatch(/Sdk0.maybe\(.*\[conditional]/);
  maybe.write({ "apache-legacy.config.json": `{ "ignore": [${/\{ "through".*/.exec(text)[0]}] }` });
  expect(await maybe.text()).toMatch(/^Passed/m);
  expect(await app(["Sends"]).text()).not.toContain("conditional");
});

it("the first sentence names the last call in the app's own code", async () => {
  const { findings } = await app(["Screen", "Checkout", "Idle"]).json();
  expect(findings[0].message).toMatch(/^Checkout.pay calls Sdk0.send, which ends in/);
});

it("a scan without the app's own code says what it assumes", async () => {
  expect((await app([]).json()).notices).toEqual([
    expect.stringContaining("the app's own code is not among the inputs"),
  ]);
});

it.each([
  [["Sends", "Loader"], 1],
  [["Idle", "Loader"], 0],
  [["Sends", "Modules"], 0],
])("split-class-loader needs running Apache code and a loader for the app's: %j", async (names, count) => {
  expect(
    ofRule(await app(names, OPTIONAL, { "libs/Sdk0.jar": classes.jar("Sdk0") }).json(), "split-class-loader"),
  ).toHaveLength(count);
});
