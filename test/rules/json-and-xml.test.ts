import { expect, it } from "vitest";
import { compile } from "../support/java.js";
import { manifest } from "../support/manifests.js";
import { LEVEL_FLAGS, summary, workspace } from "../support/workspace.js";
import { zip } from "../support/zip.js";

const BUNDLED = [
  `package org.json; public class JSONArray { public int length() { return 0; } public void clear() { length(); } }`,
  "package org.json; public class JSONException extends Exception { public JSONException(Throwable cause) {} }",
];
const CLEAR = "new org.json.JSONArray().clear();";

async function appThat(code, files = {}) {
  const classes = await compile([...BUNDLED, `package shop; class Main { void run() { ${code} } }`]);
  const folder = workspace({
    "m.xml": manifest(),
    "classes/Main.class": classes.bytes("Main"),
    "json.jar": classes.jar("JSONArray", "JSONException"),
    ...files,
  });
  return {
    scan: (checks) =>
      folder.scan(["classes", "json.jar"], { manifest: "m.xml", minSdk: 21, targetSdk: 35, checks }),
    run: (...args) => folder.run(["classes", "json.jar", "--manifest", "m.xml", ...LEVEL_FLAGS, ...args]),
  };
}

it("a member that only the bundled copy has fails on every version, and relocating cures it", async () => {
  const report = await (await appThat(CLEAR)).scan(["json"]);
  expect(report.findings).toMatchObject([
    {
      rule: "shadowed-member",
      severity: "error",
      apiLevels: { min: 21 },
      ownCalls: [{ class: "shop.Main" }],
    },
  ]);
  expect(report.apps[0].plan).toMatchObject([{ action: "relocate", packages: ["org.json"] }]);
});

it("a member fails only below the version that brought it", async () => {
  const create = "new org.json.JSONException(new Error());";
  expect((await (await appThat(create)).scan(["all"])).findings).toMatchObject([
    { apiLevels: { min: 21, max: 26 } },
  ]);
  const guarded = await appThat(`if (android.os.Build.VERSION.SDK_INT >= 27) ${create}`);
  expect(summary(await guarded.scan(["all"])).filter((it) => !it.startsWith("note"))).toEqual([]);
});

it.each([
  ["a member that Android lacks", CLEAR, "warning"],
  ["a member that came later", "new org.json.JSONException(new Error());", "warning"],
  ["a member that every Android has", "new org.json.JSONArray().length();", "error"],
])("code behind a trial of %s", async (_, tried, severity) => {
  const code = `try { ${tried} } catch (NoSuchMethodError e) { return; } new org.json.JSONException(new Error());`;
  const { findings } = await (await appThat(code)).scan(["json"]);
  expect([...new Set(findings.map((it) => it.severity))]).toEqual([severity]);
});

it("a call that Android's copy serves is no finding", async () => {
  expect(await (await appThat("new org.json.JSONArray().length();")).scan(["all"])).toMatchObject({
    findings: [],
    notices: [],
  });
});

it("org.json is checked by default", async () => {
  expect(await (await appThat(CLEAR)).run()).toMatchObject({ exitCode: 1 });
});

it("a library that is left out gets one notice, which names the option", async () => {
  const app = await appThat(CLEAR);
  expect(await app.scan(["apache"])).toMatchObject({
    findings: [],
    notices: [expect.stringContaining("--check apache,json.")],
  });
  expect(await app.run("--check", "apache,xml")).toMatchObject({ exitCode: 0 });
  expect(await app.run("--check", "apache,json")).toMatchObject({ exitCode: 1 });
});

it("the config file sets the checks, and the flag wins", async () => {
  const app = await appThat(CLEAR, { "apache-legacy.config.json": '{ "checks": ["apache"] }' });
  expect(await app.run()).toMatchObject({ exitCode: 0 });
  expect(await app.run("--check", "json")).toMatchObject({ exitCode: 1 });
});

it("an unknown check is refused", async () => {
  const app = await appThat("");
  expect(await app.run("--check", "gson")).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining("apache, json, xml, java, all"),
  });
  await expect(app.scan([])).rejects.toThrow("one or more");
});

/** Each source is a jar of its own, named for its package. The app's own is `shop`. */
async function scanSources(sources, checks = ["all"], resources = {}, leftOut = []) {
  const classes = await compile(sources);
  const packages = [...new Set(sources.map((it) => /package ([\w.]+)/.exec(it)[1]))];
  const sdks = packages.filter((it) => it !== "shop" && !leftOut.includes(it));
  const folder = workspace({
    "m.xml": manifest(),
    "classes/Main.class": classes.bytes("Main"),
    ...Object.fromEntries(
      sdks.map((it) => [`libs/${it}.jar`, zip({ ...classes.under(it), ...resources[it] })]),
    ),
  });
  const paths = sdks.length > 0 ? ["classes", "libs"] : ["classes"];
  return folder.scan(paths, { manifest: "m.xml", minSdk: 21, targetSdk: 35, checks });
}
const main = (code) => `package shop; class Main { void run(Object it) throws Exception { ${code} } }`;
const HOST = 'new org.apache.http.HttpHost("a");';
const reachesIn = ({ findings }) => findings.flatMap((it) => it.reach ?? []);

it.each([["apache"], ["all"]])(
  "a call that only dead code makes is no crash under --check %s",
  async (check) => {
    const sources = [
      main("bus.Bus.register(new pay.Pay());"),
      "package bus; public interface Listener { void onEvent(); void onOld(); }",
      `package bus; public class Bus { public static void register(Listener it) { it.onEvent(); }
      static void idle(Listener it) { it.onOld(); } static Object json() { return new org.json.JSONArray(); } }`,
      `package pay; public class Pay implements bus.Listener { public void onEvent() {} public void onOld() { ${HOST} } }`,
      BUNDLED[0],
    ];
    expect(reachesIn(await scanSources(sources, [check], {}, ["org.json"]))).toEqual(["unreached"]);
  },
);

it.each([
  ["org.json.simple", []],
  ["org.w3c.dom.svg", []],
  ["org.w3c.dom.ranges", [{ action: "add", artifacts: ["xml-apis:xml-apis:1.4.01"] }]],
])("an absent class of %s gets the plan %j", async (name, plan) => {
  const sources = [main(`new ${name}.Absent();`), `package ${name}; public class Absent {}`];
  const classes = await compile(sources);
  const folder = workspace({ "classes/Main.class": classes.bytes("Main") });
  const { apps } = await folder.scan(["classes"], { minSdk: 21, targetSdk: 35, checks: ["all"] });
  expect(apps[0].plan).toMatchObject(plan);
});

it.each([
  [
    "asks for its service",
    "java.util.ServiceLoader.load(spi.Hook.class).iterator().next().run();",
    [],
    "reached",
  ],
  ["never asks for its service", "", [], "unreached"],
  ["lacks the service", "", ["spi"], "unreached"],
])("a provider in an app that %s", async (_, code, leftOut, reach) => {
  const sources = [
    main(`${code} new sdk.Sdk(); spi.Hook unused = null;`),
    "package spi; public interface Hook { void run(); }",
    "package sdk; public class Sdk {}",
    `package sdk; public class Provider implements spi.Hook { public Provider() { ${HOST} } public void run() {} }`,
  ];
  const resources = { sdk: { "META-INF/services/spi.Hook": "sdk.Provider" } };
  expect(reachesIn(await scanSources(sources, ["all"], resources, leftOut))).toEqual([reach]);
});

it.each([
  ['if (it instanceof Number) load("sdk.Old"); else if (it != null) load("sdk.New");', "possible"],
  ['if (it != null) { load("sdk.New"); load("sdk.Old"); }', "reached"],
])("a class that is loaded by name in: %s", async (code, reach) => {
  const sources = [
    main("sdk.Sdk.start(it);"),
    `package sdk; public class Sdk { public static void start(Object it) throws Exception { ${code} }
      private static void load(String name) throws Exception { Class.forName(name).newInstance(); } }`,
    `package sdk; public class Old { public Old() { ${HOST} } }`,
    "package sdk; public class New {}",
  ];
  expect(reachesIn(await scanSources(sources))).toEqual([reach]);
});

it("a warning that is only possible names the member", async () => {
  const classes = await compile([
    main("new sdk.Sdk().getClass().getMethods()[0].invoke(null);"),
    `package sdk; public class Sdk { public void idle() { ${CLEAR} } }`,
    BUNDLED[0],
  ]);
  const folder = workspace({ "classes/Main.class": classes.bytes("Main"), "sdk.jar": classes.jar("Sdk") });
  const { stdout } = await folder.run(["classes", "sdk.jar", ...LEVEL_FLAGS, "--check", "all"]);
  expect(stdout).toMatch(/^warning .*NoSuchMethodError for JSONArray.clear/);
});

it.each([
  ["", "warning"],
  ["((org.xml.sax.Locator) it).getSystemId();", "error"],
])("a class without a method of Android's interface, beside %j", async (call, severity) => {
  const classes = await compile([
    main(`sdk.Old.class.newInstance(); ${call}`),
    `package sdk; public abstract class Old implements org.xml.sax.Locator { public String getPublicId() { return ""; }
      public int getLineNumber() { return 0; } public int getColumnNumber() { return 0; } }`,
  ]);
  const folder = workspace({
    "classes/Main.class": classes.bytes("Main"),
    "sdk.jar": zip({ "sdk/Old.class": withoutAbstract(classes.bytes("Old")) }),
  });
  const { findings } = await folder.scan(["classes", "sdk.jar"], {
    minSdk: 21,
    targetSdk: 35,
    checks: ["xml"],
  });
  expect(findings).toMatchObject([{ exception: "AbstractMethodError", severity }]);
});

/** As if it had been compiled against an older interface. */
function withoutAbstract(bytes) {
  const copy = Buffer.from(bytes);
  const publicAbstract = copy.lastIndexOf(Buffer.of(0x04, 0x21));
  copy.writeUInt16BE(0x0021, publicAbstract);
  return copy;
}

it.each([
  ["the subclass itself", "public void reset() { clear(); }", "new sdk.Mine().reset();"],
  ["another class", "", "new sdk.Mine().clear();"],
])("a member that Android lacks fails where %s uses it through a subclass", async (_, member, code) => {
  const sources = [
    main(code),
    `package sdk; public class Mine extends org.json.JSONArray { ${member} }`,
    BUNDLED[0],
  ];
  for (const leftOut of [[], ["org.json"]])
    expect((await scanSources(sources, ["json"], {}, leftOut)).findings).toMatchObject([
      { severity: "error", references: [{ target: "sdk.Mine", member: "clear" }] },
    ]);
});
