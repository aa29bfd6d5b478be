import { describe, expect, it } from "vitest";
import { aab, apk } from "../support/apps.js";
import { dex } from "../support/dex.js";
import { compile } from "../support/java.js";
import { needs } from "../support/tools.js";
import { scanFiles } from "../support/workspace.js";

const MAPPING = `# compiler: R8
com.alipay.sdk.net.Client -> a.B:
# {"id":"sourceFile","fileName":"Client.kt"}
    1:1:java.lang.Object open():77:77 -> c
`;
const dexes = {};
needs(["mvn"], async () => {
  const classes = await compile([
    "package o; class Shared { static Object m() { return org.apache.http.Header.class; } }",
    "package o; class Caller { Object f() { return Shared.m(); } }",
    "package a; class B { Object c() { return org.apache.http.Header.class; } }",
  ]);
  dexes.B = await dex(classes.jar("B"), { minSdk: 13 });
  dexes.Outlined = await dex(classes.jar("Shared", "Caller"));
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
