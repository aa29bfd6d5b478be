import { beforeAll, describe, expect, it } from "vitest";
import { CRASHES } from "../fixtures/crash-logs.js";
import { dex } from "../support/dex.js";
import { compile, PAY } from "../support/java.js";
import { manifest, OPTIONAL } from "../support/manifests.js";
import { needs } from "../support/tools.js";
import { LEVEL_FLAGS, workspace } from "../support/workspace.js";

const CODEC = "org.apache.commons.codec";
const MISSING = CRASHES["missing-uses-library"];
const R8 =
  "R8: Missing class org.apache.http.client.methods.HttpGet (referenced from: java.lang.Object com.vendor.pay.Pay.send())";
let classes;
beforeAll(async () => {
  const digest = (name) =>
    `public static String ${name}(byte[] b) { return ${CODEC}.binary.Hex.encodeHexString(b); }`;
  classes = await compile([
    PAY,
    PAY.replace("com.vendor.pay", "a").replace("class Pay", "class b"),
    "package app; class Pays { Object f() { return new com.vendor.pay.Pay().send(); } }",
    ...Object.entries({ Expects: "NoClassDefFoundError", Mistakes: "NoSuchMethodError" }).map(
      ([name, error]) =>
        `package app; class ${name} { Object f() { try { return new com.vendor.pay.Pay().send(); } catch (${error} e) { return null; } } }`,
    ),
    "package app; class Idles { Object f() { return new com.vendor.pay.Pay(); } }",
    "package hotfix; class Loader extends dalvik.system.PathClassLoader {}",
    `package com.vendor; class Sign { Object a() { return ${CODEC}.digest.DigestUtils.md2Hex(null); } Object b() { return ${CODEC}.digest.DigestUtils.sha1Hex(null); } }`,
    `package ${CODEC}.digest; public class DigestUtils { ${digest("md2Hex")} ${digest("sha1Hex")} }`,
    `package ${CODEC}.binary; public class Hex { public static String encodeHexString(byte[] b) { return ""; } }`,
  ]);
});

/** `own` is a class of the app's own, and each of `jars` a jar. */
async function explain(log, jars, { own = undefined, declaration = "", files = {}, flags = [] } = {}) {
  const folder = workspace({
    "log.txt": log,
    "m.xml": manifest(declaration),
    ...Object.fromEntries(
      jars.map((names) => [`in/${names.split(" ")[0]}.jar`, classes.jar(...names.split(" "))]),
    ),
    ...(own && { "in/Own.class": classes.bytes(own) }),
    ...files,
  });
  const args = ["explain", "log.txt", "in", "--manifest", "m.xml", ...LEVEL_FLAGS, ...flags];
  return {
    ...JSON.parse((await folder.run([...args, "--format", "json"])).stdout),
    text: async () => (await folder.run(args)).stdout,
  };
}

it("prints the scan's plan", async () => {
  const { diagnoses, text } = await explain(MISSING, ["Pay"]);
  expect(diagnoses).toMatchObject([{ plan: [{ action: "declare" }], artifacts: ["in/Pay.jar"] }]);
  expect(await text()).toMatch(/^Plan\n {2}1\. Add this/m);
});

it("takes the log's word over the call graph's", async () => {
  expect(await explain(MISSING, ["Pay"], { own: "Idles" })).toMatchObject({
    diagnoses: [{ plan: [{ action: "declare" }] }],
    notices: [expect.stringContaining("counted as running")],
  });
});

it.each([
  ["a declaration that the manifest has", MISSING],
  ["the same for Maps", MISSING.replace("Pay.java:4", ":com.google.android.gms.dynamite_mapsdynamite@1:4")],
  ["removing stubs that the app lacks", CRASHES["packaged-stubs"]],
  ["the same for shifted fields", CRASHES["stub-layout-mismatch"]],
])("does not advise %s", async (_, log) => {
  const [{ fix }] = (await explain(log, ["Pay"], { declaration: OPTIONAL })).diagnoses;
  expect(fix).toMatch(/^(?![^]*stub jar)[^]*The log may be from another build/);
});

it.each([MISSING, CRASHES["stub-layout-mismatch"]])(
  "blames the loader that the scan found, case %#",
  async (log) => {
    const { diagnoses } = await explain(log, ["Pay", "Loader"], { declaration: OPTIONAL });
    expect(diagnoses).toMatchObject([{ id: "split-class-loader", artifacts: ["in/Loader.jar"] }]);
  },
);

it("blames no SDK for a module of Play services", async () => {
  const log = MISSING.replace("Pay.java:4", ":com.google.android.gms.dynamite_mapsdynamite@1:4").replace(
    "/data/app",
    "/com.google.android.gms/app_chimera",
  );
  expect((await explain(log, ["Pay"])).diagnoses).toMatchObject([
    { cause: expect.stringContaining("Maps"), artifacts: [] },
  ]);
});

it.each([
  ["com.vendor.pay.Pay.send (Pay.java:4)", ["missing-uses-library"]],
  ["com.vendor.pay.Pay.other (Pay.java:9)", []],
])("a trace without a message at %s: %j", async (frame, ids) => {
  const { diagnoses } = await explain(`java.lang.NoClassDefFoundError:\n  at ${frame}`, ["Pay"]);
  expect(diagnoses.map((it) => it.id)).toEqual(ids);
});

it("marks the methods on the stack, with the SDK that called into the library", async () => {
  const log = `java.lang.NoSuchMethodError: ${CODEC}.binary.Hex.encodeHexString
    at ${CODEC}.digest.DigestUtils.sha1Hex(DigestUtils.java:1)
    at com.vendor.Sign.b(Sign.java:1)`;
  const [{ callSites, artifacts }] = (await explain(log, ["Sign", "DigestUtils Hex"])).diagnoses;
  expect(callSites.map((it) => [it.fromMember, it.isOnStack])).toEqual([
    ["sha1Hex", true],
    ["b", true],
    ["md2Hex", false],
  ]);
  expect(artifacts).toEqual(["in/DigestUtils.jar", "in/Sign.jar"]);
});

describe("with a mapping", () => {
  needs(["mvn"]);

  it.each(["a.b.send(SourceFile:4)", "com.zeta.Checkout.post(Checkout.java:4)"])(
    "matches the frame %s",
    async (frame) => {
      const files = {
        "in/a.dex": await dex(classes.jar("Pay", "b")),
        "map.txt": "com.zeta.Checkout -> a.b:\n    java.lang.Object post() -> send\n",
      };
      const log = MISSING.replace("com.vendor.pay.Pay.send(Pay.java:4)", frame);
      const [{ callSites }] = (await explain(log, [], { files, flags: ["--mapping", "map.txt"] })).diagnoses;
      expect([...new Set(callSites.filter((it) => it.isOnStack).map((it) => it.from))]).toEqual([
        "com.zeta.Checkout",
      ]);
    },
  );
});

it.each([
  ["Idles", "", /^No running code.*\n {2}-dontwarn org.apache.http.client.methods.HttpGet$/],
  ["Pays", "", /can run, so -dontwarn alone would ship a crash[^]*<uses-library[^]*useLibrary/],
  ["Expects", "", /prepared for their absence, so this is safe/],
  ["Mistakes", "", /can run, so -dontwarn alone would ship a crash/],
  ["Pays", OPTIONAL, /can run, and the device supplies them/],
  [undefined, "", /must assume that this code can run/],
])(
  "says whether R8's missing class may be silenced, for own code %s and %j",
  async (own, declaration, fix) => {
    const { diagnoses } = await explain(R8, ["Pay"], { own, declaration });
    expect(diagnoses).toMatchObject([
      { id: "shrinker-missing-class", artifacts: ["in/Pay.jar"], fix: expect.stringMatching(fix) },
    ]);
  },
);

describe("without inputs", () => {
  const run = (input) => workspace().run(["explain", "-"], { input });

  it("says that a log names an Apache class, and suggests the scan", async () => {
    expect(await run("org.apache.http.conn.HttpHostConnectException: refused")).toMatchObject({
      exitCode: 0,
      stdout: expect.stringMatching(/names org.apache.http.conn.HttpHostConnectException.*scan it/),
    });
  });

  it("warns of adding httpclient", async () => {
    expect((await run(CRASHES["missing-class"])).stdout).toContain(
      "crashes on every Android version unless it is relocated",
    );
  });
});
