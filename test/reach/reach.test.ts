import { beforeAll, describe, expect, it } from "vitest";
import { scan } from "../../src/index.js";
import { WAYS } from "../fixtures/ways.js";
import { dex } from "../support/dex.js";
import { compile } from "../support/java.js";
import { binaryXml, builtManifest, launcher, textXml } from "../support/manifests.js";
import { needs } from "../support/tools.js";
import { ofRule, withFiles } from "../support/workspace.js";
import { zip } from "../support/zip.js";

const CASES = Object.entries(WAYS)
  .flatMap(([reach, ways]) =>
    Object.entries(ways).map(([name, way]) => ({
      name,
      reach,
      ...(typeof way === "string" ? { init: way } : way),
    })),
  )
  .map((way, index) => {
    const sdk = `com.vendor.sdk${index}`;
    const text = JSON.stringify(way)
      .replaceAll("SEND", "Net.send();")
      .replaceAll("LEVEL", "android.os.Build.VERSION.SDK_INT");
    return { ...JSON.parse(text.replaceAll("PKG", sdk)), sdk };
  });

const MANIFEST = builtManifest({
  elements: [launcher("com.example.app.Main"), ...CASES.flatMap((way) => way.element ?? [])],
});

let classes;
beforeAll(async () => {
  const calls = CASES.filter((way) => way.isMentioned !== false).map(({ sdk }) => `${sdk}.Sdk.init();`);
  classes = await compile([
    `package com.example.app; public class Main { void start() throws Exception { ${calls.join("\n")} } }`,
    ...CASES.flatMap(({ sdk, init = "", classes = [] }) =>
      [
        `public class Sdk { public static void init() throws Exception { ${init} } }`,
        'public class Net { public static void send() { new org.apache.http.HttpHost("a"); } }',
        ...classes,
      ].map((source) => `package ${sdk}; ${source}`),
    ),
  ]);
});

function asJars() {
  const jarOf = ({ sdk, files }) => zip({ ...classes.under(sdk), ...files });
  return {
    "AndroidManifest.xml": textXml(MANIFEST),
    "libs/app.jar": classes.jar("Main"),
    ...Object.fromEntries(CASES.map((way) => [`libs/${way.sdk}.jar`, jarOf(way)])),
  };
}

async function asApk() {
  const files = Object.assign({}, ...CASES.map((way) => way.files));
  const code = { "AndroidManifest.xml": binaryXml(MANIFEST), "classes.dex": await dex(classes.jar()) };
  return { "libs/app.apk": zip({ ...code, ...files }) };
}

describe.each([
  ["class files", [], asJars],
  ["dex", ["mvn"], asApk],
])("in %s", (_, tools, build) => {
  let findings;
  needs(tools, async () => {
    const files = await build();
    const manifest = files["AndroidManifest.xml"] && "AndroidManifest.xml";
    const report = await withFiles(files, (cwd) => scan({ cwd, paths: ["libs"], manifest, cache: false }));
    findings = ofRule(report, "missing-uses-library");
  });

  it.each(CASES)("$reach: $name", ({ sdk, reach, levels = { min: 28 } }) => {
    const severity = { reached: "error", guarded: "warning", possible: "warning", unreached: "note" }[reach];
    const ofSdk = findings.filter((finding) => finding.references.some((it) => it.from === `${sdk}.Net`));
    expect(ofSdk).toMatchObject([{ reach, severity }]);
    expect(ofSdk[0].doubt).toEqual(reach === "possible" ? expect.stringMatching(/^\w.*\.$/) : undefined);
    expect(ofSdk[0].apiLevels).toEqual(levels);
    expect(ofSdk[0].callPath?.at(-1).method).toBe(reach === "unreached" ? undefined : "send");
  });
});
