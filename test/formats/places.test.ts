// The lines of the app's own code that crash: in reports, under ignores, and against a baseline.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { compile } from "../support/java.js";
import { manifest } from "../support/manifests.js";
import { LEVEL_FLAGS, ROOT, workspace } from "../support/workspace.js";

const SEND = "com.vendor.Pay.send();";
const FETCH = "com.vendor.Pay.load(System.getenv());";
const SDK = `package com.vendor; public class Pay {
  public static void send() { post(); }
  public static void load(Object remote) { if (remote.hashCode() > 0) fetch(); }
  static void fetch() { post(); }
  static void post() { new org.apache.http.HttpHost("a"); new org.apache.http.client.methods.HttpGet("a"); }
}`;
const BASELINE = ["--baseline", "known.json"];

const storedBaseline = (version) =>
  readFileSync(join(ROOT, `test/fixtures/baseline-v${version}.json`), "utf8");

/** Each screen has its code on line 2. */
async function shop(screens, more = {}) {
  const sources = Object.entries(screens).map(([name, code]) => [
    name,
    `package shop; class ${name} {\nvoid open() { ${code} } }`,
  ]);
  const classes = await compile([SDK, ...sources.map(([, source]) => source)]);
  const folder = workspace({
    ".git/HEAD": "",
    "m.xml": manifest(),
    "pay.jar": classes.jar("Pay"),
    ...Object.fromEntries(
      sources.flatMap(([name, source]) => [
        [`src/shop/${name}.java`, source],
        [`classes/${name}.class`, classes.bytes(name)],
      ]),
    ),
    ...more,
  });
  const run = (...args) => folder.run(["classes", "pay.jar", "--manifest", "m.xml", ...LEVEL_FLAGS, ...args]);
  const output = async (format, ...args) => (await run("--format", format, ...args)).stdout;
  return { ...folder, run, output, json: async (...args) => JSON.parse(await output("json", ...args)) };
}

const callersIn = ({ findings }) => findings.flatMap((it) => it.ownCalls ?? []).map((it) => it.class);

it("every format names each line with its exception and versions, the surest first", async () => {
  const app = await shop({
    About: FETCH,
    Cart: SEND,
    Idle: "",
    Safe: `try { ${SEND} } catch (NoClassDefFoundError e) {}`,
  });
  for (const format of ["text", "markdown", "html", "github", "gitlab", "sarif"]) {
    const output = await app.output(format);
    const places = [
      ...output.matchAll(
        /shop\.(\w+)\.open\(\w+\.java:2\)\W*(?:ends in )?NoClassDefFoundError on API 28 and up/g,
      ),
    ];
    expect(
      places.map(([, name]) => name),
      format,
    ).toEqual(["Cart", "About"]);
  }
});

it("a line has the versions on which it runs", async () => {
  const app = await shop({ Cart: `if (android.os.Build.VERSION.SDK_INT >= 33) ${SEND}`, Home: SEND });
  const levels = (await app.json()).findings[0].ownCalls.map((it) => [it.class, it.apiLevels]);
  expect(Object.fromEntries(levels)).toEqual({ "shop.Cart": { min: 33 }, "shop.Home": { min: 28 } });
});

it("the text counts the errors that CI formats mark, one to a line", async () => {
  const app = await shop({ Cart: `${SEND} new org.apache.http.HttpHost("b");`, Home: SEND });
  expect(await app.output("text")).toMatch(/^Failed: 2 errors/m);
  const { results } = JSON.parse(await app.output("sarif")).runs[0];
  const inSources = results.flatMap(({ level, locations: [{ physicalLocation: it }] }) =>
    it.artifactLocation.uri.startsWith("src")
      ? `${level} ${it.artifactLocation.uri}:${it.region.startLine}`
      : [],
  );
  expect(inSources.sort()).toEqual(["error src/shop/Cart.java:2", "error src/shop/Home.java:2"]);
  expect(results.filter((it) => it.level === "error")).toHaveLength(2);
});

it("GitHub's last annotation names the lines that have no room", async () => {
  const names = Array.from({ length: 12 }, (_, index) => `Screen${index}X`);
  const output = await (await shop(Object.fromEntries(names.map((it) => [it, SEND])))).output("github");
  expect(output.match(/^::error/gm)).toHaveLength(10);
  for (const name of names) expect(output).toContain(name);
});

it("an ignore drops only the ways through its method, and the report prints the one that would do", async () => {
  const alone = await shop({ About: FETCH });
  const [entry] = /\{ "through".*/.exec(await alone.output("text"));
  alone.write({ "apache-legacy.config.json": `{ "ignore": [${entry}] }` });
  expect(await alone.run()).toMatchObject({ exitCode: 0 });

  const both = await shop({ About: FETCH, Cart: SEND });
  expect(await both.output("text")).not.toContain('"through"');
  both.write({
    "apache-legacy.config.json": JSON.stringify({
      ignore: [{ through: "com.vendor.Pay.fetch", reason: "Offline." }],
    }),
  });
  expect(callersIn(await both.json())).toEqual(["shop.Cart"]);
});

it.each([3, 4])(
  "a baseline %i lets its known crashes pass, and no new way to the same code",
  async (version) => {
    const known = await shop({ Cart: SEND, Home: "" });
    await known.run(...BASELINE, "--update-baseline");
    expect(known.read("known.json")).toBe(storedBaseline(4));
    const stored = storedBaseline(version);
    known.write({ "known.json": stored });
    expect(await known.run(...BASELINE)).toMatchObject({
      exitCode: 0,
      stdout: expect.stringContaining("Passed: nothing new. 1 known crash remains."),
    });

    const files = { "known.json": stored };
    const grown = await (await shop({ Cart: SEND, Home: SEND }, files)).json(...BASELINE);
    expect([callersIn(grown), grown.baseline]).toEqual([["shop.Home"], { knownCrashes: 1, fixedIn: [] }]);
    expect(await (await shop({ Cart: `${SEND}\n${SEND}` }, files)).run(...BASELINE)).toMatchObject({
      exitCode: 1,
    });
    expect(await (await shop({ Cart: "" }, files)).output("text", ...BASELINE)).toContain(
      "Fixed since the baseline: shop.Cart.open.",
    );
  },
);

it("an older baseline, which knows no ways, suppresses them all", async () => {
  const { entries } = JSON.parse(storedBaseline(3));
  const app = await shop(
    { Cart: SEND, Home: SEND },
    { "known.json": JSON.stringify({ baselineVersion: 2, entries }) },
  );
  expect(await app.json(...BASELINE)).toMatchObject({ findings: [], baseline: { knownCrashes: 2 } });
});

it("SARIF doubles the braces in a message", async () => {
  const app = await shop({ Cart: SEND });
  app.write({ "{0}.jar": "" });
  const [{ message }] = JSON.parse(await app.output("sarif", "{0}.jar")).runs[0].invocations[0]
    .toolExecutionNotifications;
  expect(message.text).toMatch(/^\{\{0\}\}\.jar/);
});
