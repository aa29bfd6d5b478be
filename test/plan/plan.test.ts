import { beforeAll, describe, expect, it } from "vitest";
import { compile } from "../support/java.js";
import { manifest, OPTIONAL, REQUIRED } from "../support/manifests.js";
import { ofRule, workspace } from "../support/workspace.js";

const CODEC = "org.apache.commons.codec";
const sdk = (name, expression) =>
  `package com.vendor; public class ${name} { public static Object run() { return ${expression}; } }`;
let classes;
beforeAll(async () => {
  classes = await compile([
    sdk("Http", 'new org.apache.http.HttpHost("a")'),
    sdk("Encode", `${CODEC}.binary.Base64.encodeBase64String(null)`),
    sdk("OldEncode", `${CODEC}.binary.Base64.encodeBase64(null)`),
    sdk("Digest", `${CODEC}.digest.DigestUtils.md5Hex(null)`),
    sdk("Upload", "new org.apache.http.entity.mime.MultipartEntity()"),
    sdk("Verify", "org.apache.http.conn.ssl.AllowAllHostnameVerifier.INSTANCE"),
    "package com.vendor; class Droid { void end(android.net.http.AndroidHttpClient it) { it.close(); } }",
    sdk("Maps", "new com.google.android.gms.maps.MapView()"),
    sdk("Idle", "null").replace(
      /}$/,
      `Object never() { return ${CODEC}.digest.DigestUtils.md5Hex(null); } }`,
    ),
    sdk("Quiet", "null"),
    "package app; class Other { Object run() { return com.vendor.Quiet.run(); } }",
    "package app; class Main { Object run() { return com.vendor.Idle.run(); } }",
    `package ${CODEC}.binary; public class Base64 { public static byte[] encodeBase64(byte[] b) { return b; } public static String encodeBase64String(byte[] b) { return ""; } }`,
    `package ${CODEC}.digest; public class DigestUtils { public static String md5Hex(byte[] b) { return ${CODEC}.binary.Base64.encodeBase64String(b); } }`,
    "package org.apache.http.conn.ssl; public class AllowAllHostnameVerifier { public static AllowAllHostnameVerifier INSTANCE; }",
  ]);
});

const BUNDLES = {
  vendor: ["Quiet", "Idle"],
  codec: ["Base64", "DigestUtils"],
  client: ["AllowAllHostnameVerifier"],
};

/** Each name is a jar, and `details` can give it more than a path. */
function scanApp(names, { declaration = "", details = {}, ...options } = {}) {
  const jars = names.map((name) => [name, classes.jar(...(BUNDLES[name] ?? [name]))]);
  const folder = workspace({ ...Object.fromEntries(jars), "m.xml": manifest(declaration) });
  const paths = names.map((name) => ({ path: name, name, ...details[name] }));
  return folder.scan(paths, { manifest: "m.xml", minSdk: 21, targetSdk: 35, ...options });
}
const planOf = async (...args) => (await scanApp(...args)).apps[0].plan;
const declared = { declaration: OPTIONAL };

it.each([
  [["Http"], declared, []],
  [["Http"], {}, ["declare"]],
  [["Http"], { declaration: REQUIRED }, ["make-optional"]],
  [["Encode", "codec"], { ...declared, minSdk: 28 }, ["undeclare"]],
  [["Encode", "codec", "Maps"], { ...declared, minSdk: 28 }, ["relocate"]],
  [["Encode", "codec"], {}, ["relocate"]],
  [["Encode", "codec", "Http"], { minSdk: 28 }, ["declare", "relocate"]],
  [["OldEncode", "codec", "Http"], { minSdk: 28 }, ["declare"]],
  [["Digest"], { minSdk: 28 }, ["add"]],
  [["Digest"], {}, ["add", "relocate"]],
  [["Digest", "Http"], { minSdk: 28 }, ["declare", "add", "relocate"]],
  [["Upload"], {}, ["declare", "add"]],
  [["Encode", "Http"], {}, ["declare", "add", "relocate"]],
  [["Verify", "client"], declared, ["relocate"]],
  [["Verify", "client", "Droid"], declared, ["replace"]],
  [["Http"], { rules: { "missing-uses-library": "warning" } }, []],
  [["Encode", "codec", "Http"], { ignore: [{ artifact: "Encode", reason: "Dead." }] }, ["declare"]],
  [["Maps"], {}, ["declare"]],
  [["Maps", "Encode", "codec"], { minSdk: 28 }, ["declare", "relocate"]],
  [["Maps", "Encode"], {}, ["declare", "add", "relocate"]],
  [["Http"], { ...declared, rules: { "legacy-reference": "error" } }, ["replace"]],
])("%j with %j: %j", async (names, options, actions) => {
  const report = await scanApp(names, options);
  const [{ plan }] = report.apps;
  expect(plan.map((step) => step.action)).toEqual(actions);
  const fixes = report.findings.filter((it) => it.severity === "error").map((it) => it.fix);
  expect([...new Set(fixes)]).toEqual(actions.length > 0 ? [plan.map((step) => step.text).join("\n")] : []);
});

it("a relocation names only the package to move, and all that moves with it", async () => {
  const plan = await planOf(["Encode", "OldEncode", "Http", "codec"], {
    ...declared,
    details: { OldEncode: { isOwn: true } },
  });
  expect(plan).toMatchObject([{ packages: [CODEC], artifacts: ["Encode", "OldEncode", "codec"] }]);
  expect(plan[0].text).toContain(`Relocate ${CODEC} in Encode and codec.`);
  expect(plan[0].text).toContain(`relocate("${CODEC}", "shaded.${CODEC}")\nIn your own code`);
});

it.each([
  [false, "Update or replace Verify, which uses AllowAllHostnameVerifier.INSTANCE."],
  [
    true,
    "In com.vendor.Verify.run(Verify.java:1), stop using AllowAllHostnameVerifier.INSTANCE. Use HttpURLConnection",
  ],
])("where nothing cures code whose isOwn is %s, it says: %s", async (isOwn, text) => {
  const details = { Verify: { isOwn }, Droid: { isOwn } };
  expect(await planOf(["Verify", "Droid", "client"], { ...declared, details })).toEqual([
    { action: "replace", artifacts: ["Verify"], text: expect.stringContaining(text) },
  ]);
});

it("a declaration that the app removes is put back in that element's place", async () => {
  const [{ text }] = await planOf(["Http"], {
    declaration: REQUIRED.replace("/>", 'tools:node="remove" />'),
  });
  expect(text).toContain("in place of");
  expect(await planOf(["Http"], { declaration: /<uses-library .*\/>/.exec(text)[0] })).toEqual([]);
});

describe("the fix of a warning or a note", () => {
  const fixOf = async (rule, ...args) => ofRule(await scanApp(...args), rule)[0].fix;

  it("excludes a bundled library that nothing reaches, on each dependency that pulls it in", async () => {
    const details = {
      Other: { isOwn: true },
      codec: { name: "commons-codec:commons-codec:1.15", pulledInBy: ["com.vendor:idle:1.0", ":lib"] },
    };
    const fix = await fixOf("shadowed-member", ["Other", "vendor", "codec"], { details });
    const exclusion = 'exclude(group = "commons-codec", module = "commons-codec")';
    expect(fix).toContain(`implementation("com.vendor:idle:1.0") { ${exclusion} }`);
    expect(fix).toContain(`implementation(project(":lib")) { ${exclusion} }`);
  });

  it("does not exclude a library that a running class mentions, even in a method that nothing calls", async () => {
    const report = await scanApp(["Main", "Idle", "codec"], { details: { Main: { isOwn: true } } });
    expect(ofRule(report, "shadowed-member")).toMatchObject([{ reach: "unreached" }]);
    expect(report.findings.map((it) => it.fix).join()).not.toMatch(/Remove codec|-dontwarn org.apache/);
  });

  it("does not exclude a library that the app needs", async () => {
    expect(await fixOf("shadowed-class", ["OldEncode", "codec"])).toMatch(/^Relocate /);
    expect(await fixOf("shadowed-class", ["OldEncode", "codec"], declared)).toMatch(/^Remove codec /);
  });

  it("waits for the plan", async () => {
    expect(await fixOf("shadowed-class", ["Encode", "codec"])).toMatch(/^Follow the plan first/);
  });

  it("declares the library for Maps, with what that takes", async () => {
    const rules = { "missing-uses-library": "warning" };
    expect(await fixOf("missing-uses-library", ["Maps"], { rules })).toMatch(/^Add this[^]*\/>$/);
    expect(await fixOf("missing-uses-library", ["Maps", "Encode", "codec"], { minSdk: 28, rules })).toMatch(
      /^Add this[^]*Relocate/,
    );
  });
});
