import { expect, it } from "vitest";
import { compile } from "../support/java.js";
import { manifest } from "../support/manifests.js";
import { LEVEL_FLAGS, summary, workspace } from "../support/workspace.js";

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

it("a library that is not asked for gets one notice, which names the option", async () => {
  const app = await appThat(CLEAR);
  expect(await app.scan()).toMatchObject({
    findings: [],
    notices: [expect.stringContaining("--check apache,json.")],
  });
  expect(await app.run("--check", "apache,xml")).toMatchObject({ exitCode: 0 });
  expect(await app.run("--check", "apache,json")).toMatchObject({ exitCode: 1 });
});

it("the config file sets the checks, and the flag wins", async () => {
  const app = await appThat(CLEAR, { "apache-legacy.config.json": '{ "checks": ["all"] }' });
  expect(await app.run()).toMatchObject({ exitCode: 1 });
  expect(await app.run("--check", "apache")).toMatchObject({ exitCode: 0 });
});

it("an unknown check is refused", async () => {
  const app = await appThat("");
  expect(await app.run("--check", "gson")).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining("apache, json, xml, all"),
  });
  await expect(app.scan([])).rejects.toThrow("one or more");
});
