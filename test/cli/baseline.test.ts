import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, it } from "vitest";
import { artifactIdentity } from "../../src/findings/identity.js";
import { compile, PAY } from "../support/java.js";
import { brief, ROOT, workspace } from "../support/workspace.js";

const STORED = readFileSync(join(ROOT, "test/fixtures/baseline-v1.json"), "utf8");
const UPDATE = ["libs", "--baseline", "known.json", "--update-baseline"];
const jars = {};
beforeAll(async () => {
  jars.known = (await compile([PAY])).jar();
  jars.shifted = (await compile([PAY.replace("{", "{\n\n\n")])).jar();
  jars.grown = (
    await compile([PAY.replace("return", 'new org.apache.http.client.methods.HttpGet("").abort(); return')])
  ).jar();
  jars.shrunk = (await compile([PAY.replace(".getMethod()", "")])).jar();
});

const against = (baseline, files) =>
  workspace({ "known.json": baseline, ...files }).scan(Object.keys(files), { baseline: "known.json" });

it("writes the stored format, and passes the run that writes it", async () => {
  const folder = workspace({ "libs/pay-1.0.jar": jars.known });
  expect(await folder.run([...UPDATE, "--fail-on", "note"])).toMatchObject({ exitCode: 0 });
  expect(folder.read("known.json")).toBe(STORED.replace('Version": 1', 'Version": 4'));
});

it.each([
  ["shifted lines", STORED, () => ({ "libs/pay-1.0.jar": jars.shifted })],
  ["a version bump in another folder", STORED, () => ({ "vendor/pay-2.1.0-rc1.jar": jars.known })],
  [
    "Windows' encodings",
    Buffer.from(`\ufeff${STORED.replaceAll("\n", "\r\n")}`, "utf16le"),
    () => ({ "pay-1.0.jar": jars.known }),
  ],
])("a version 1 baseline survives %s", async (_, baseline, files) => {
  expect(await against(baseline, files())).toMatchObject({
    findings: [],
    suppressed: { baseline: 3, staleBaseline: 0 },
  });
});

it("reports new references inside a known artifact, and one more of a known one", async () => {
  const { findings } = await against(STORED, { "pay-1.0.jar": jars.grown });
  expect(findings[0].references.map(brief).sort()).toEqual([
    "call HttpGet.<init> in send:4",
    "call HttpGet.abort in send:4",
    "new HttpGet in send:4",
  ]);
});

it("does not excuse the same code in another artifact", async () => {
  expect((await against(STORED, { "login-1.0.jar": jars.known })).findings).toHaveLength(1);
});

it("counts stale entries", async () => {
  expect((await against(STORED, { "pay-1.0.jar": jars.shrunk })).suppressed).toMatchObject({
    baseline: 2,
    staleBaseline: 1,
  });
});

it.each([
  [{}, /known.json: no such file.*--update-baseline/],
  [{ "known.json": "{\n<<<<<<< HEAD" }, /not valid JSON at line 2/],
  [{ "known.json": '{ "baselineVersion": 5, "entries": [] }' }, /newer release/],
  [{ "known.json": '{ "baselineVersion": 1, "entries": [{}] }' }, /entries\[0\].artifact" is missing/],
])("refuses an absent or malformed baseline: %j", async (files, message) => {
  const result = await workspace({ "pay.jar": jars.known, ...files }).run([
    "pay.jar",
    "--baseline",
    "known.json",
  ]);
  expect(result).toMatchObject({ exitCode: 2, stderr: expect.stringMatching(message) });
});

it("is never written from an incomplete scan", async () => {
  const folder = workspace({ "libs/pay-1.0.jar": jars.grown, "libs/bad.jar": "" });
  expect(await folder.run(UPDATE)).toMatchObject({ exitCode: 2 });
  expect(existsSync(folder.path("known.json"))).toBe(false);
  folder.write({ "known.json": STORED });
  expect(await folder.run(UPDATE)).toMatchObject({ exitCode: 2 });
  expect(folder.read("known.json")).toBe(STORED);
});

it.each([
  ["com.vendor:pay:1.0", "com.vendor:pay"],
  ["libs\\alipaySdk-15.7.9-20200727142846.aar!/libs/net_v2.jar", "alipaySdk.aar!/net.jar"],
  ["android-support-v4-sdk.jar", "android-support-v4-sdk.jar"],
  ["log4j-1.2.17.jar", "log4j.jar"],
])("knows %s as %s", (name, identity) => {
  expect(artifactIdentity(name, undefined, ".")).toBe(identity);
});
