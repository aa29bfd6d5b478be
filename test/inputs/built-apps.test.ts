import { createHash } from "node:crypto";
import { deflateSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { dex } from "../support/dex.js";
import { CLEAN, compile, PAY } from "../support/java.js";
import { binaryXml, builtManifest, element, protoXml } from "../support/manifests.js";
import { needs } from "../support/tools.js";
import { ofRule, scanFiles, summary, workspace } from "../support/workspace.js";
import { zip } from "../support/zip.js";

const MAPPING = `# compiler: R8
com.alipay.sdk.net.Client -> a.B:
# {"id":"sourceFile","fileName":"Client.kt"}
    1:1:java.lang.Object open():77:77 -> c
`;
const dexes = {};
needs(["mvn"], async () => {
  const classes = await compile([
    PAY,
    CLEAN,
    "package com.other.login.net; class Login { org.apache.http.Header header; }",
    "package o; class Shared { static Object m() { return org.apache.http.Header.class; } }",
    "package o; class Caller { Object f() { return Shared.m(); } }",
    "package a; class B { Object c() { return org.apache.http.Header.class; } }",
    "package org.apache.http.client.methods; public class HttpGet { public HttpGet(String s) {} public String getMethod() { return null; } }",
  ]);
  for (const name of ["Pay", "Clean", "Login", "B", "HttpGet"])
    dexes[name] = await dex(classes.jar(name), { minSdk: 13 });
  dexes.Outlined = await dex(classes.jar("Shared", "Caller"));
});

const apk = (entries, options) =>
  zip({ "AndroidManifest.xml": binaryXml(builtManifest(options)), ...entries });
const aab = (entries) => zip({ "base/manifest/AndroidManifest.xml": protoXml(builtManifest()), ...entries });
const crashes = (report) =>
  ofRule(report, "missing-uses-library").map((it) => `${it.artifact} ${it.package}`);

/** Signs a dex again after an edit. A zlib stream ends with the Adler-32 of its data. */
function resealed(bytes) {
  createHash("sha1").update(bytes.subarray(32)).digest().copy(bytes, 12);
  deflateSync(bytes.subarray(12)).subarray(-4).reverse().copy(bytes, 8);
  return bytes;
}

describe("an APK", () => {
  it("gets a verdict without flags, grouped by package across its dex files", async () => {
    const report = await scanFiles({
      "app.apk": apk({ "classes.dex": dexes.Clean, "classes2.dex": dexes.Pay, "classes3.dex": dexes.Login }),
    });
    expect(report.apps).toMatchObject([
      { source: "app.apk", minSdk: 21, targetSdk: 35, declaresLibrary: false },
    ]);
    expect(report.scanned).toEqual({ artifacts: 1, classes: 3 });
    expect(crashes(report)).toEqual(["app.apk com.other.login", "app.apk com.vendor.pay"]);
  });

  it("lends another neither classes nor its manifest", async () => {
    const report = await scanFiles({
      "bare.apk": apk({ "classes.dex": dexes.Pay }),
      "bundles.apk": apk({ "classes.dex": dexes.Pay, "classes2.dex": dexes.HttpGet }),
      "declares.apk": apk({ "classes.dex": dexes.Pay }, { required: false }),
    });
    expect(crashes(report)).toEqual(["bare.apk com.vendor.pay"]);
  });

  it("gets nothing from a plugin in its assets, which is an artifact of its own", async () => {
    const plugin = apk({ "classes.dex": dexes.HttpGet, "classes2.dex": dexes.Login }, { required: false });
    const report = await scanFiles({
      "app.apk": apk({ "classes.dex": dexes.Pay, "assets/plugin.apk": plugin }),
    });
    expect(crashes(report)).toEqual(["app.apk com.vendor.pay", "app.apk!/assets/plugin.apk com.other.login"]);
  });

  it("says that it could not look into an encrypted plugin", async () => {
    const report = await scanFiles({
      "app.apk": apk({ "classes.dex": dexes.Clean, "assets/patch.jar": "scrambled" }),
    });
    expect(report).toMatchObject({
      unreadable: [],
      notices: [expect.stringContaining("app.apk!/assets/patch.jar")],
    });
  });

  it("does not join a split to a base in another archive", async () => {
    const report = await scanFiles({
      "one.apks": zip({ "base.apk": apk({ "classes.dex": dexes.Clean }) }),
      "two.apks": zip({ "pay.apk": apk({ "classes.dex": dexes.Pay }, { split: "pay" }) }),
    });
    expect(crashes(report)).toEqual([]);
    expect(report.notices).toEqual([expect.stringContaining("two.apks!/pay.apk has no base manifest")]);
  });

  it("is one app with its splits", async () => {
    const splits = (options) =>
      zip({
        "base.apk": apk({ "classes.dex": dexes.Clean }, options),
        "pay.apk": apk({ "classes.dex": dexes.Pay }, { split: "pay" }),
      });
    expect(crashes(await scanFiles({ "app.apks": splits() }))).toEqual(["app.apks!/pay.apk com.vendor.pay"]);
    expect(crashes(await scanFiles({ "app.apks": splits({ required: false }) }))).toEqual([]);
  });
});

describe("an asset that cannot be read", () => {
  const locked = () => zip([["classes.dex", "secret", { flags: 1, crc: 1 }]]);
  const assets = {
    "a zip with a password": locked,
    "a scrambled dex": () => Buffer.concat([dexes.Pay.subarray(0, 8), Buffer.alloc(200, 7)]),
    "one part of a split zip": () => zip({ "classes.dex": dexes.Pay }).subarray(0, 90),
  };

  it.each(Object.keys(assets))("is a notice: %s", async (name) => {
    const files = {
      "app.apk": apk({ "classes.dex": dexes.Pay, "assets/p.jar": assets[name]() }),
      "src/assets/q.jar": assets[name](),
    };
    const report = await workspace(files).scan(["."]);
    expect(report).toMatchObject({
      unreadable: [],
      notices: [expect.stringMatching(/app.apk!\/assets\/p.jar and src\/assets\/q.jar/)],
    });
    expect(crashes(report)).toEqual(["app.apk com.vendor.pay"]);
  });
});

it("takes what is under a folder's assets/ for plugins", async () => {
  const folder = workspace({
    "app/code.dex": dexes.Pay,
    "app/assets/client.dex": dexes.HttpGet,
    "app/assets/plugin.apk": apk({ "classes.dex": dexes.Login }),
  });
  const report = await folder.scan(["app"], { minSdk: 21, targetSdk: 35 });
  expect(report.apps).toHaveLength(1);
  expect(crashes(report)).toContain("app/code.dex com.vendor.pay");
  expect(crashes(await folder.scan(["app"], { minSdk: 21, targetSdk: 27 }))).toEqual([]);
});

describe("an instrumentation APK", () => {
  const test = (options = {}) =>
    apk(
      { "classes.dex": dexes.Pay },
      {
        packageName: "com.example.test",
        outside: [element("instrumentation", { targetPackage: "com.example" })],
        ...options,
      },
    );
  const beside = (appOptions, testOptions) =>
    scanFiles({ "app.apk": apk({ "classes.dex": dexes.Clean }, appOptions), "test.apk": test(testOptions) });

  it("is judged with its app", async () => {
    expect(crashes(await beside({}))).toEqual(["test.apk com.vendor.pay"]);
    expect(crashes(await beside({ required: false }))).toEqual([]);
    expect(crashes(await beside({}, { required: false }))).toEqual([]);
  });

  it("gets no verdict without it, unless it is its own target", async () => {
    expect(await scanFiles({ "test.apk": test() })).toMatchObject({
      apps: [],
      notices: [expect.stringContaining("process of com.example")],
    });
    expect(crashes(await scanFiles({ "test.apk": test({ packageName: "com.example" }) }))).toHaveLength(1);
  });
});

it("bundletool's variants of one app are scanned once", async () => {
  const [base, feature] = [
    apk({ "classes.dex": dexes.Clean }),
    apk({ "classes.dex": dexes.Pay }, { split: "pay" }),
  ];
  const set = zip({
    ...Object.fromEntries(
      ["", "_2"].flatMap((n) => [
        [`splits/base-master${n}.apk`, base],
        [`splits/pay-master${n}.apk`, feature],
      ]),
    ),
    "standalones/standalone-x86.apk": apk({ "classes.dex": dexes.Pay }),
  });
  const report = await scanFiles({ "app.apks": set });
  expect(report.apps).toHaveLength(1);
  expect(crashes(report)).toEqual(["app.apks!/splits/pay-master.apk com.vendor.pay"]);
});

describe.each([
  [
    "an AAB",
    (module, code) =>
      aab({
        "base/dex/classes.dex": dexes.Pay,
        "extra/dex/classes.dex": code,
        "extra/manifest/AndroidManifest.xml": protoXml(builtManifest(module)),
      }),
  ],
  [
    "a set of splits",
    (module, code) =>
      zip({
        "base.apk": apk({ "classes.dex": dexes.Pay }),
        "extra.apk": apk({ "classes.dex": code }, module),
      }),
  ],
])("a module of %s", (_, pack) => {
  const installTime = (...conditions) => element("install-time", {}, ...conditions);
  it.each([
    ["install-time", [installTime()], 0],
    ["on-demand", [element("on-demand", {})], 1],
    ["conditional", [installTime(element("conditions", {}))], 1],
  ])("that is %s", async (_, modes, count) => {
    const module = { split: "extra", outside: [element("module", {}, element("delivery", {}, ...modes))] };
    expect(crashes(await scanFiles({ app: pack(module, dexes.HttpGet) }))).toHaveLength(count);
    expect(crashes(await scanFiles({ app: pack({ ...module, required: false }, dexes.Clean) }))).toHaveLength(
      count,
    );
  });
});

it.each([
  ["classes2.dex", 0],
  ["classes3.dex", 1],
  ["classes1.dex", 1],
  ["classes02.dex", 1],
])("beside classes.dex, a class in %s leaves %i crashes", async (name, count) => {
  const report = await scanFiles({ "app.apk": apk({ "classes.dex": dexes.Pay, [name]: dexes.HttpGet }) });
  expect(crashes(report)).toHaveLength(count);
  expect(report.notices.filter((it) => it.includes("first gap"))).toHaveLength(count);
});

describe("R8's outlines", () => {
  const mapping = (home) => `com.vendor.pay.Cards -> o.Caller:
    1:1:java.lang.Object pay():0:0 -> f
      # {"id":"com.android.tools.r8.outlineCallsite","positions":{"1":9}}
    9:9:java.lang.Object pay():41:41 -> f
${home}$$ExternalSyntheticOutline0 -> o.Shared:
# {"id":"com.android.tools.r8.synthesized"}
    1:1:java.lang.Object m():0:0 -> m
      # {"id":"com.android.tools.r8.outline"}
`;
  const scanWith = (home, baseline = "") =>
    scanFiles(
      { "a.dex": dexes.Outlined, "mapping.txt": mapping(home), "known.txt": baseline },
      { mapping: "mapping.txt", baseline: baseline ? "known.txt" : undefined },
    );

  it("are put down to their callers, whichever class R8 names them after", async () => {
    const { findings } = await scanWith("com.other.Ads");
    expect(findings).toMatchObject([
      {
        package: "com.vendor.pay",
        references: [{ from: "com.vendor.pay.Cards", fromMember: "pay", line: 41 }],
      },
    ]);
    expect((await scanWith("net.third.Maps")).findings).toEqual(findings);
  });

  it("stay suppressed by a baseline that has the outline", async () => {
    const entry = {
      artifact: "a.dex",
      rule: "legacy-reference",
      from: "com.other.Ads$$ExternalSyntheticOutline#.m",
      kind: "class-literal",
      to: "org.apache.http.Header",
      count: 1,
    };
    expect(
      await scanWith("com.other.Ads", JSON.stringify({ baselineVersion: 1, entries: [entry] })),
    ).toMatchObject({
      findings: [],
      suppressed: { baseline: 1, staleBaseline: 0 },
    });
  });
});

it("reads an AAB's feature modules", async () => {
  const feature = {
    "pay/manifest/AndroidManifest.xml": protoXml(builtManifest({ split: "pay" })),
    "pay/dex/classes.dex": dexes.Pay,
  };
  expect(
    crashes(await scanFiles({ "app.aab": aab({ "base/dex/classes.dex": dexes.Clean, ...feature }) })),
  ).toEqual(["app.aab com.vendor.pay"]);
});

it("reads a bare dex, and a jar of dex, as libraries", async () => {
  const report = await scanFiles({ "patch.dex": dexes.Pay, "patch.jar": zip({ "classes.dex": dexes.Pay }) });
  expect(summary(report)).toEqual([
    "warning legacy-reference patch.dex",
    "warning legacy-reference patch.jar",
  ]);
});

it.each(["035", "037", "038", "039", "040"])("reads dex version %s", async (version) => {
  const bytes = Buffer.from(dexes.Pay);
  bytes.write(version, 4);
  expect(summary(await scanFiles({ "a.dex": bytes }))).toEqual(["warning legacy-reference a.dex"]);
});

it("reads every dex in a version 041 container", async () => {
  // That header is 8 bytes longer, so the string table behind it moves to the end. A second header shares it all.
  const stringIds = dexes.Pay.subarray(0x70, 0x70 + 4 * dexes.Pay.readUInt32LE(0x38));
  const first = Buffer.concat([dexes.Pay, stringIds]);
  first.write("041", 4);
  first.writeUInt32LE(0x78, 0x24);
  first.writeUInt32LE(dexes.Pay.length, 0x3c);
  first.writeUInt32LE(first.length + 0x78, 0x70);
  const second = Buffer.from(first.subarray(0, 0x78));
  [first, second].forEach((part, index) => {
    part.writeUInt32LE(part.length, 0x20);
    part.writeUInt32LE(index * first.length, 0x74);
  });
  const report = await scanFiles({ "a.dex": Buffer.concat([first, second].map(resealed)) });
  expect(report).toMatchObject({
    scanned: { classes: 2 },
    unreadable: [],
    findings: [{ package: "com.vendor.pay" }],
  });
});

describe("a mapping", () => {
  const RESTORED = {
    package: "com.alipay.sdk",
    references: [{ from: "com.alipay.sdk.net.Client", fromMember: "open", file: "Client.kt", line: 77 }],
  };

  it("restores names and lines", async () => {
    const report = await scanFiles(
      { "app.apk": apk({ "classes.dex": dexes.B }), "mapping.txt": MAPPING },
      { mapping: "mapping.txt" },
    );
    expect(report.findings[0]).toMatchObject(RESTORED);
  });

  it("gives inlined code to the class that it was written in", async () => {
    const inlined = MAPPING.replace("    1:1:", "    1:1:void com.other.sdk.Util.help():5:5 -> c\n    1:1:");
    const report = await scanFiles({ "a.dex": dexes.B, "mapping.txt": inlined }, { mapping: "mapping.txt" });
    expect(report.findings[0].references).toMatchObject([
      { from: "com.other.sdk.Util", fromMember: "help", line: 5 },
    ]);
  });

  it("is taken from an AAB", async () => {
    const entries = {
      "base/dex/classes.dex": dexes.B,
      "BUNDLE-METADATA/com.android.tools.build.obfuscation/proguard.map": MAPPING,
    };
    expect((await scanFiles({ "app.aab": aab(entries) })).findings[0]).toMatchObject(RESTORED);
  });

  it("is named when it is no mapping", async () => {
    const report = await scanFiles(
      { "a.dex": dexes.B, "mapping.txt": "# R8\nnonsense" },
      { mapping: "mapping.txt" },
    );
    expect(report.unreadable).toEqual([{ path: "mapping.txt", reason: expect.stringContaining("line 2") }]);
  });
});

describe("damage is named, and loses nothing else", () => {
  const edited = (edit) => {
    const bytes = Buffer.from(dexes.Login);
    edit(bytes);
    return bytes;
  };
  it.each([
    ["a cut-off dex", () => dexes.Login.subarray(0, 200)],
    ["a flipped bit", () => edited((bytes) => (bytes[bytes.length - 20] ^= 1))],
    ["a table that is too long", () => resealed(edited((bytes) => bytes.writeUInt32LE(2 ** 30, 0x60)))],
  ])("%s", async (_, make) => {
    const report = await scanFiles({ "app.apk": apk({ "classes.dex": dexes.Pay, "classes2.dex": make() }) });
    expect(report.unreadable).toEqual([
      { path: "app.apk!/classes2.dex", reason: expect.stringContaining("corrupt dex") },
    ]);
    expect(crashes(report)).toEqual(["app.apk com.vendor.pay"]);
  });

  it.each([
    ["a corrupt manifest", { "AndroidManifest.xml": binaryXml(builtManifest()).subarray(0, 99) }],
    ["no manifest", {}],
  ])("%s", async (_, entries) => {
    const report = await scanFiles({ "app.apk": zip({ ...entries, "classes.dex": dexes.Pay }) });
    expect(report.unreadable.map((it) => it.path)).toEqual(["app.apk!/AndroidManifest.xml"]);
    expect(summary(report)).toEqual(["warning legacy-reference app.apk"]);
  });
});
