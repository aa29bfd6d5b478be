import { expect, it } from "vitest";
import { dex } from "../support/dex.js";
import { compile } from "../support/java.js";
import { binaryXml, builtManifest, launcher } from "../support/manifests.js";
import { needs } from "../support/tools.js";
import { ofRule, summary, workspace } from "../support/workspace.js";
import { zip } from "../support/zip.js";

/** Eight code units for each. */
const padding = (count) => "System.out.println(1000);".repeat(count);
const type = (name, body) => `package com.shop.app; public class ${name} { ${body} }`;
const user = (name, call) => type(name, `static void run() { ${call}; ${padding(20)} }`);
const HOST = 'new org.apache.http.HttpHost("a");';
let classes, fixed, base;
needs(["mvn"], async () => {
  classes = await compile([
    type("Main", ""),
    type("Getter", "int n; int get() { return n; }"),
    type("ReadsGetter", `static void run(Getter it) { it.get(); ${padding(20)} }`),
    type("Medium", `static void f() { ${padding(8)} }`),
    user("CallsMedium", "Medium.f()"),
    type("Tries", "static void f() { try { System.gc(); } catch (RuntimeException e) {} }"),
    user("CallsTries", "Tries.f()"),
    ...[1, 2, 3, 4, 5, 6].map((n) => type(`Link${n}`, `static void f() { Link${n - 1}.f(); }`)),
    type("Link0", "static void f() { System.gc(); System.gc(); }"),
    "package com.shop.app; interface Port { void open(); }",
    type("OnlyPort implements Port", "public void open() { System.gc(); System.gc(); }"),
    type("OpensPort", `static void run(Port it) { it.open(); ${padding(20)} }`),
    type("Broken", `void f() { ${HOST} }`),
  ]);
  fixed = await compile([type("Broken", ""), `package com.other; public class Fix { void f() { ${HOST} } }`]);
  base = await dex(classes.jar(), { minSdk: 21 });
});

function scan(patch, { manifest = { required: false }, files = {}, ...options } = {}) {
  const xml = binaryXml(builtManifest({ elements: [launcher("com.shop.app.Main")], ...manifest }));
  const folder = workspace({
    "base.apk": zip({ "AndroidManifest.xml": xml, "classes.dex": base }),
    patch,
    ...files,
  });
  return folder.scan(["base.apk"], { patch: "patch", ...options });
}
const stale = (report) =>
  ofRule(report, "inlined-patch").map(({ classes, apiLevels }) => [
    classes.map((name) => name.split(".").at(-1)),
    apiLevels,
  ]);

it.each([
  [["Getter"], [[["ReadsGetter"], { min: 21 }]]],
  [["Getter", "ReadsGetter"], []],
  [["Medium"], [[["CallsMedium"], { min: 23, max: 23 }]]],
  [["Tries"], [[["CallsTries"], { min: 34 }]]],
  [["OnlyPort"], [[["OpensPort"], { min: 24 }]]],
  [["CallsMedium"], []],
])("a patch of %j leaves %j", async (names, expected) => {
  expect(stale(await scan(classes.jar(...names)))).toEqual(expected);
});

it("follows three calls on Android 7 and any number later, and plans for the callers' own callers", async () => {
  const report = await scan(await dex(classes.jar("Link0")), { minSdk: 24 });
  expect(stale(report)).toEqual([
    [["Link1", "Link2", "Link3"], { min: 24 }],
    [["Link4", "Link5", "Link6"], { min: 26 }],
  ]);
  expect(ofRule(report, "inlined-patch")[0].references[1].chain).toEqual(
    [2, 1, 0].map((n) => `com.shop.app.Link${n}`),
  );
  const [{ text }] = report.apps[0].plan;
  expect(text).toContain("patch the whole dex");
  expect(stale(await scan(classes.jar("Link0", ...text.match(/Link\d/g))))).toEqual([]);
});

it("counts only the levels that the app supports", async () => {
  expect(stale(await scan(classes.jar("Medium"), { minSdk: 24 }))).toEqual([]);
});

it("finds nothing in a debuggable app, and says why", async () => {
  const report = await scan(classes.jar("Getter"), {
    manifest: { required: false, application: { debuggable: true } },
  });
  expect(stale(report)).toEqual([]);
  expect(report.notices).toEqual([expect.stringContaining("debuggable")]);
});

it("restores names through the mapping", async () => {
  const files = {
    "map.txt":
      "com.shop.Cart -> com.shop.app.ReadsGetter:\ncom.shop.Price -> com.shop.app.Getter:\n    int cents() -> get\n",
  };
  expect(
    ofRule(await scan(classes.jar("Getter"), { files, mapping: "map.txt" }), "inlined-patch"),
  ).toMatchObject([
    { classes: ["com.shop.Cart"], references: [{ target: "com.shop.Price", member: "cents" }] },
  ]);
});

it("applies the other rules to the patched app, in which the patch's code runs", async () => {
  const errors = async (patch) =>
    summary(await scan(patch, { manifest: {} })).filter((line) => line.startsWith("error"));
  expect(await errors(classes.jar("Main"))).toEqual(["error missing-uses-library base.apk"]);
  expect(await errors(fixed.jar("Broken"))).toEqual([]);
  const asApk = zip({
    "AndroidManifest.xml": binaryXml(builtManifest({ required: false })),
    "classes.dex": await dex(fixed.jar()),
  });
  expect(await errors(asApk)).toEqual(["error missing-uses-library patch"]);
});

it.each([
  ["is empty", () => zip({}), "the patch holds no classes"],
  ["is no code", () => "text", "not a zip"],
])("does not pass a patch that %s", async (_, patch, reason) => {
  expect((await scan(patch())).unreadable).toEqual([
    { path: "patch", reason: expect.stringContaining(reason) },
  ]);
});

it("refuses an app that is no dex", async () => {
  const folder = workspace({ "app.jar": classes.jar(), "patch.jar": classes.jar("Getter") });
  expect(await folder.run(["app.jar", "--patch", "patch.jar"])).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining("app.jar is no dex"),
  });
});
