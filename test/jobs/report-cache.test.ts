import { beforeAll, expect, it } from "vitest";
import { compile } from "../support/java.js";
import { manifest, OPTIONAL } from "../support/manifests.js";
import { workspace } from "../support/workspace.js";
import { analyse } from "../../src/analyse.js";
import { publicReport } from "../../src/words/worded-report.js";

let classes;
beforeAll(async () => {
  classes = await compile([
    "package shop; class Main { void run() { new sdk.Sdk(); } }",
    "package shop; class Caller { void run() { new sdk.Pay(); } }",
    "package sdk; public class Sdk {}",
    'package sdk; public class Pay { public Pay() { new org.apache.http.HttpHost("a"); } }',
  ]);
});

const EMPTY_BASELINE = '{ "baselineVersion": 1, "entries": [] }';
const OPTIONS = { manifest: "m.xml", minSdk: 21, targetSdk: 35, baseline: "known.json", cache: true };

function project() {
  return workspace({
    "m.xml": manifest(),
    "known.json": EMPTY_BASELINE,
    "classes/Main.class": classes.bytes("Main"),
    "libs/sdk.jar": classes.jar("Sdk", "Pay"),
  });
}

it("a repeat decodes no class", async () => {
  const folder = project();
  const first = await folder.scan(["classes", "libs"], OPTIONS);
  // The last progress comes once all is read, so from then on a class can only be had from the cache.
  const onProgress = (done, all) => done === all && folder.write({ "libs/sdk.jar": "" });
  const { report } = await analyse({
    ...OPTIONS,
    paths: ["classes", "libs"],
    cwd: folder.folder,
    onProgress,
  });
  expect(first.findings.map((it) => it.reach)).toContain("unreached");
  expect(publicReport(report)).toEqual(first);
});

it.each([
  ["a class", () => ({ "classes/Caller.class": classes.bytes("Caller") }), {}],
  ["the manifest", () => ({ "m.xml": manifest(OPTIONAL) }), {}],
  ["a loose keep rule", () => ({ "libs/META-INF/proguard/sdk.pro": "-keep class sdk.Pay { *; }" }), {}],
  ["a level", () => ({}), { targetSdk: 27 }],
  ["a severity", () => ({}), { rules: { "missing-uses-library": "off" } }],
  ["an ignore", () => ({}), { ignore: [{ artifact: "sdk.jar", reason: "idle" }] }],
  ["what counts as running", () => ({}), { assumeReachable: true }],
  ["the checks", () => ({}), { checks: ["json"] }],
])("a change to %s gives the report that no cache gives", async (_, files, options) => {
  const folder = project();
  const before = await folder.scan(["classes", "libs"], OPTIONS);
  folder.write(files());
  const after = await folder.scan(["classes", "libs"], { ...OPTIONS, ...options });
  expect(after).not.toEqual(before);
  expect(after).toEqual(await folder.scan(["classes", "libs"], { ...OPTIONS, ...options, cache: false }));
});

it("a change to the baseline does too", async () => {
  const folder = project();
  const paths = ["classes", "libs"];
  expect((await folder.scan(paths, OPTIONS)).findings).not.toEqual([]);
  const flags = ["--manifest", "m.xml", "--min-sdk", "21", "--target-sdk", "35", "--baseline", "known.json"];
  await folder.run([...paths, ...flags, "--update-baseline"]);
  expect((await folder.scan(paths, OPTIONS)).findings).toEqual([]);
});
