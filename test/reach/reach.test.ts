import { readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { WAYS } from "../fixtures/ways.js";
import { dex } from "../support/dex.js";
import { compile } from "../support/java.js";
import { runJavaTool } from "../support/java-tools.js";
import { binaryXml, builtManifest, launcher, textXml } from "../support/manifests.js";
import { needs } from "../support/tools.js";
import { ofRule, ROOT, scanFiles, workspace } from "../support/workspace.js";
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
    return { ...JSON.parse(text.replaceAll("PKG", sdk)), sdk, app: `com.example.app${index}` };
  });

let classes, runner, android;
beforeAll(async () => {
  classes = await compile(
    CASES.flatMap(({ app, sdk, init = "", classes = [], isMentioned = true }) => [
      `package ${app}; public class Main { void start() throws Exception { ${isMentioned ? `${sdk}.Sdk.init();` : ""} } }`,
      ...[
        `public class Sdk { public static void init() throws Exception { ${init} } }`,
        'public class Net { public static void send() { System.setProperty("sent", ""); new org.apache.http.HttpHost("a"); } }',
        ...classes,
      ].map((source) => `package ${sdk}; ${source}`),
    ]),
  );
  android = await compile([
    'package android.os; public class Build { public static class VERSION { public static final int SDK_INT = Integer.parseInt("30"); } }',
  ]);
  runner = await compile([`package runner; ${readFileSync(join(ROOT, "test/reach/RunWay.java"), "utf8")}`], {
    flags: [],
  });
});

const manifestOf = ({ app, element }) =>
  builtManifest({ elements: [launcher(`${app}.Main`), ...(element ? [element] : [])] });

function asJars(way) {
  const { app, sdk, files } = way;
  return {
    "AndroidManifest.xml": textXml(manifestOf(way)),
    "app.jar": zip(classes.under(app)),
    "sdk.jar": zip({ ...classes.under(sdk), ...files }),
  };
}

async function asApk(way) {
  const code = await dex(zip({ ...classes.under(way.app), ...classes.under(way.sdk) }));
  return {
    "app.apk": zip({ "AndroidManifest.xml": binaryXml(manifestOf(way)), "classes.dex": code, ...way.files }),
  };
}

describe.each([
  ["class files", [], asJars],
  ["dex", ["mvn"], asApk],
])("in %s", (_, tools, build) => {
  needs(tools);

  // An APK no longer has its SDKs' keep rules.
  it.each(CASES.filter((it) => build === asJars || !it.hasKeepRules))("$reach: $name", async (way) => {
    const { sdk, reach, levels = { min: 28 }, assumed, endsIn = "send" } = way;
    const severity = { reached: "error", guarded: "warning", possible: "warning", unreached: "note" }[reach];
    const findings = ofRule(await scanFiles(await build(way)), "missing-uses-library");
    const ofSdk = findings.filter((finding) => finding.references.some((it) => it.from === `${sdk}.Net`));
    expect(ofSdk).toMatchObject([{ reach, severity }]);
    expect(ofSdk[0].doubt).toEqual(reach === "possible" ? expect.stringMatching(/^\w.*\.$/) : undefined);
    expect(ofSdk[0].apiLevels).toEqual(levels);
    expect(ofSdk[0].callPath?.at(-1).method).toBe(reach === "unreached" ? undefined : endsIn);
    if (assumed) expect(ofSdk[0].callPath.map((it) => it.assumed).join()).toContain(assumed);
  });
});

describe("on a JVM as API 30, what runs is never unreached, and what crashes is never guarded", () => {
  const outcomes = new Set();
  afterAll(() => expect([...outcomes].sort()).toEqual(["crashed ran", "idle", "ran"]));

  it.each(CASES)("$reach: $name", async ({ sdk, reach, files }) => {
    const folder = workspace({
      "way.jar": zip({ ...classes.under(sdk), ...android.all, ...files }),
      "runner.jar": runner.jar(),
    });
    await runJavaTool(
      "runner.RunWay",
      [folder.path("way.jar"), `${sdk}.Sdk`, folder.path("outcome")],
      [folder.path("runner.jar")],
    );
    const outcome = folder.read("outcome");
    outcomes.add(outcome);
    if (outcome !== "idle") expect(reach).not.toBe("unreached");
    if (outcome.includes("crashed")) expect(reach).not.toBe("guarded");
  });
});
