// The state that fixApacheLegacy chooses, from what the plugin would tell it. test/gradle/fix.test.ts runs whole builds.
import { chmodSync, existsSync } from "node:fs";
import { beforeAll, expect, it } from "vitest";
import { fixUnderGradle } from "../../src/cli/fix-command.js";
import { renderFixLog } from "../../src/fix/log.js";
import { minificationBy } from "../../src/program/build.js";
import { compile } from "../support/java.js";
import { manifest, OPTIONAL, REQUIRED } from "../support/manifests.js";
import { workspace } from "../support/workspace.js";

const CODEC = "org.apache.commons.codec";
const FILE = "relocations.json";
const REMOVED = REQUIRED.replace("/>", 'tools:node="remove" />');
const sdk = (name, expression) =>
  `package com.vendor; public class ${name} { public static Object run() { return ${expression}; } }`;
let classes;
beforeAll(async () => {
  classes = await compile([
    sdk("Http", 'new org.apache.http.HttpHost("a")'),
    sdk("Encode", `${CODEC}.binary.Base64.encodeBase64String(null)`),
    sdk("OldEncode", `${CODEC}.binary.Base64.encodeBase64(null)`),
    sdk("Upload", "new org.apache.http.entity.mime.MultipartEntity()"),
    sdk("Iterate", "new org.json.JSONArray().iterator()"),
    sdk("Lenient", "new org.json.JSONArray().getString(0)"),
    `package ${CODEC}.binary; public class Base64 { public static byte[] encodeBase64(byte[] b) { return b; } public static String encodeBase64String(byte[] b) { return ""; } }`,
    "package org.json; public class JSONArray { public Object iterator() { return null; } public String getString(int at) { return null; } }",
  ]);
});

/** `variants` gives each one's jars, and any more options for its scan. The jars all run whole. */
function project(variants, files = {}) {
  const jars = Object.values(variants).flatMap(([names]) => names.map((name) => [name, classes.jar(name)]));
  const folder = workspace({ ...Object.fromEntries(jars), "main.xml": manifest(), ...files });
  const named = (name) => ({ path: folder.path(name), name });
  const variantOf = ([name, [paths, { features = [], ...options } = {}]]) => {
    const sourceManifests = [`${name}.xml`, "main.xml"].map(named).filter((it) => existsSync(it.path));
    const scan = {
      paths,
      cwd: folder.folder,
      cache: false,
      jobs: 1,
      minSdk: 21,
      targetSdk: 35,
      sourceManifests,
      mergedManifest: sourceManifests[0],
      fixer: { command: "fix", canRelocate: true },
      build: { relocated: [], features },
      ...options,
    };
    const withPlugin = features.filter((it) => it.relocated);
    return {
      name,
      scan,
      features: withPlugin.map((it) => ({ file: named(`${it.name}.json`), variant: name })),
    };
  };
  const fix = async (options) => {
    const all = Object.entries(variants).map(variantOf);
    const result = await fixUnderGradle({
      variants: all,
      manifest: named("main.xml"),
      relocationsFile: named(FILE),
      ...options,
    });
    return { isCured: result.isCured, log: renderFixLog(result, Infinity) };
  };
  const relocations = (name = FILE) =>
    existsSync(folder.path(name)) ? JSON.parse(folder.read(name)).relocations : [];
  return { ...folder, fix, relocations, isDeclared: () => folder.read("main.xml").includes(OPTIONAL) };
}

const version1 = (packages, keepRules = []) => ({
  [FILE]: JSON.stringify({ relocationsVersion: 1, packages, keepRules }),
});

it("relocates only in the variants that need it, and a second run changes nothing", async () => {
  const app = project({
    free: [["Http", "OldEncode"]],
    paid: [["Encode", "Base64"]],
    trial: [["Encode", "Base64"]],
  });
  expect(await app.fix()).toMatchObject({
    isCured: true,
    log: expect.stringContaining("For paid and trial:"),
  });
  expect(app.isDeclared()).toBe(true);
  expect(app.relocations()).toEqual([{ variants: ["paid", "trial"], packages: [CODEC], keepRules: [] }]);
  expect(await app.fix()).toEqual({
    isCured: true,
    log: "Nothing was changed.\nNo variant has an error left.\n",
  });
});

it("relocates in a variant that works today, if another's declaration would break it", async () => {
  const app = project({ free: [["Http"]], paid: [["Encode", "Base64"], { minSdk: 28 }] });
  expect(await app.fix()).toMatchObject({ isCured: true });
  expect(app.relocations()).toMatchObject([{ variants: ["paid"] }]);
});

it("does not declare where that breaks a variant which it cannot relocate", async () => {
  const fixer = { command: "fix", canRelocate: false };
  const app = project({ free: [["Http"], { fixer }], paid: [["Encode", "Base64"], { minSdk: 28, fixer }] });
  const { isCured, log } = await app.fix({ obstacle: "too old" });
  expect([isCured, app.isDeclared()]).toEqual([false, false]);
  expect(log).toMatch(
    /did not get <uses-library.*the paid variant a new error in Encode: .*NoSuchMethodError/,
  );
});

it("keeps R8 from giving the release build another org.json than the debug build has", async () => {
  const build = { relocated: [], features: [], minification: minificationBy([], false) };
  const jars = ["Lenient", "JSONArray"];
  const app = project({ debug: [jars, { checks: ["all"] }], release: [jars, { checks: ["all"], build }] });
  const keepRules = ["-keep class org.json.** { *; }"];
  expect(
    (await app.scan(jars, { minSdk: 21, targetSdk: 35, checks: ["all"], build })).findings,
  ).toMatchObject([
    {
      severity: "warning",
      message: expect.stringContaining("getString"),
      fix: expect.stringContaining(keepRules[0]),
    },
  ]);
  expect(await app.fix()).toMatchObject({ isCured: true });
  expect(app.relocations()).toEqual([{ variants: ["release"], packages: [], keepRules }]);
});

it("takes back a relocation whose library is gone", async () => {
  const app = project({ debug: [["OldEncode"]] }, version1([CODEC]));
  expect(await app.fix()).toMatchObject({
    isCured: true,
    log: expect.stringContaining(`no longer relocate ${CODEC}`),
  });
  expect([app.isDeclared(), existsSync(app.path(FILE))]).toEqual([true, false]);
});

it("leaves a file of version 1 as it is while it is right", async () => {
  const files = version1([CODEC]);
  const app = project({ debug: [["Encode", "Base64"]], release: [["Encode", "Base64"]] }, files);
  expect(await app.fix()).toMatchObject({ isCured: true });
  expect(app.read(FILE)).toBe(files[FILE]);
});

it("keeps what it cannot judge: a variant that is turned off, and a library that is not checked", async () => {
  const relocations = [
    { variants: ["debug"], packages: ["org.json"], keepRules: [] },
    { variants: ["release"], packages: ["org.apache.http"], keepRules: ["-dontwarn javax.naming.**"] },
  ];
  const app = project(
    { debug: [["Encode", "Base64"], { checks: ["apache"] }] },
    { [FILE]: JSON.stringify({ relocationsVersion: 2, relocations }) },
  );
  await app.fix();
  expect(app.relocations()).toEqual([{ ...relocations[0], packages: [CODEC, "org.json"] }, relocations[1]]);
});

it("makes a harmless change, and fails for the dependency that is left to add", async () => {
  const app = project({ debug: [["Http", "Upload"]] });
  expect(await app.fix()).toMatchObject({ isCured: false, log: expect.stringContaining("httpmime:4.1.3") });
  expect(app.isDeclared()).toBe(true);
});

it("relocates nothing until the library has been added", async () => {
  const app = project({ debug: [["Encode"]] });
  expect(await app.fix()).toMatchObject({
    isCured: false,
    log: expect.stringContaining("commons-codec:1.15"),
  });
  expect(app.relocations()).toEqual([]);
});

it("fixes what a baseline hides", async () => {
  const app = project({ debug: [["Http"], { baseline: "known.json" }] });
  await app.run(["Http", "--min-sdk=21", "--target-sdk=35", "--baseline=known.json", "--update-baseline"]);
  expect(await app.fix()).toMatchObject({ isCured: true });
  expect(app.isDeclared()).toBe(true);
});

it("fails, and names an overlay that removes the declaration", async () => {
  const app = project({ debug: [["Http"]], release: [["Http"]] }, { "debug.xml": manifest(REMOVED) });
  const { isCured, log } = await app.fix();
  expect([isCured, app.isDeclared()]).toEqual([false, true]);
  expect(log).toMatch(/Left to do for debug\n +1\. In debug\.xml, put this in place of/);
  expect(app.read("debug.xml")).toBe(manifest(REMOVED));
});

it("leaves org.json to the user where an SDK was written for Android's", async () => {
  const checks = ["all"];
  const app = project({
    both: [["Iterate", "Lenient", "JSONArray"], { checks }],
    one: [["Iterate", "JSONArray"], { checks }],
  });
  expect(await app.fix()).toMatchObject({
    isCured: false,
    log: expect.stringContaining("That code is Lenient."),
  });
  expect(app.relocations()).toMatchObject([{ variants: ["one"], packages: ["org.json"] }]);
});

it("gives each dynamic feature a copy, and relocates nothing while one lacks the plugin", async () => {
  const features = [{ name: "pay", relocated: [] }, { name: "camera" }];
  const app = project({ debug: [["Encode", "Base64"], { features }] });
  expect(await app.fix()).toMatchObject({
    isCured: false,
    log: expect.stringContaining("camera does not have the plugin"),
  });
  expect([app.relocations(), app.relocations("pay.json")]).toEqual([[], []]);
  features[1].relocated = [];
  expect(await app.fix()).toMatchObject({ isCured: true });
  for (const name of [FILE, "pay.json", "camera.json"])
    expect(app.relocations(name)).toMatchObject([{ packages: [CODEC] }]);
});

it("a preview says what would change, and writes nothing", async () => {
  const app = project({ debug: [["Http", "Encode", "Base64"]] });
  const { isCured, log } = await app.fix({ isPreview: true });
  expect(log).toMatch(
    /^Would change main.xml.*\nWould write relocations.json.\n +For debug:\n +relocate org.apache.commons.codec\n/,
  );
  expect([isCured, app.isDeclared(), app.relocations()]).toEqual([true, false, []]);
});

it("writes no part of a state if it cannot write all", async () => {
  const app = project({ debug: [["Http", "Encode", "Base64"]] }, version1([]));
  chmodSync(app.path(FILE), 0o444);
  await expect(app.fix()).rejects.toThrow("cannot fix relocations.json: it is read-only");
  expect(app.isDeclared()).toBe(false);
});

it("refuses the file of a newer release", async () => {
  const app = project({ debug: [["Http"]] }, { [FILE]: '{ "relocationsVersion": 3 }' });
  await expect(app.fix()).rejects.toThrow(/relocations.json: .*newer release/);
});

it("a scan blames the relocations file for a library that is gone", async () => {
  const shaded = await compile([
    `package shaded.${CODEC}.binary; public class Hex {}`,
    sdk("Moved", `new shaded.${CODEC}.binary.Hex()`),
  ]);
  const build = { relocated: [CODEC], features: [] };
  const report = await workspace({ sdk: shaded.jar("Moved") }).scan(["sdk"], {
    minSdk: 21,
    targetSdk: 35,
    build,
  });
  expect(report.findings[0].message).toContain("apache-legacy-relocations.json makes the build relocate Hex");
  expect(report.apps[0].plan).toMatchObject([{ action: "unrelocate", packages: [CODEC] }]);
});
