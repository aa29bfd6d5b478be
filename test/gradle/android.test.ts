// Whole builds on Gradle 8, with a double of the current Android plugin.
import { existsSync, readFileSync } from "node:fs";
import { unzipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { dex } from "../support/dex.js";
import { CLEAN, compile, PAY, sourcesIn } from "../support/java.js";
import { binaryXml, builtManifest, manifest, OPTIONAL, protoXml, REQUIRED } from "../support/manifests.js";
import { needs } from "../support/tools.js";
import { summary } from "../support/workspace.js";
import { zip } from "../support/zip.js";
import { gradle8, gradle8Jars } from "./tools/gradle8.js";
import { build, expectBuild, mavenModule, pluginJar, readAll, STRICT } from "./tools/projects.js";

const KINDS = {
  application: "Application",
  library: "Library",
  "dynamic-feature": "Feature",
  "kotlin.multiplatform.library": "Multiplatform",
};
const LEVELS = '<uses-sdk android:minSdkVersion="21" android:targetSdkVersion="35" />';
const ISOLATED = "-Dorg.gradle.unsafe.isolated-projects=true";
let gradle, double, classes;
needs(["mvn"], async () => {
  gradle = await gradle8();
  const classPath = await gradle8Jars();
  const sources = [...sourcesIn("test/gradle/double/agp-api.txt"), ...readAll("test/gradle/double/*.java")];
  const descriptors = Object.entries(KINDS).map(([id, type]) => [
    `META-INF/gradle-plugins/com.android.${id}.properties`,
    `implementation-class=agp.AndroidDouble$${type}`,
  ]);
  double = zip({
    ...(await compile(sources, { classPath, flags: ["-proc:none"] })).all,
    ...unzipSync(readFileSync(classPath[1]), { filter: ({ name }) => /\/Function1?\.class$/.test(name) }),
    ...Object.fromEntries(descriptors),
  });
  classes = await compile([
    PAY,
    PAY.replaceAll("Pay", "Ads").replace(".pay", ".ads"),
    CLEAN,
    "package com.vendor.pay; public class Door { public static void open() {} }",
    "package app; class Own { void start() { com.vendor.pay.Door.open(); } }",
  ]);
});

const aar = (names, more = {}) =>
  zip({ "AndroidManifest.xml": manifest(), "classes.jar": classes.jar(...names), ...more });

/** `modules` maps a name to its kind and the rest of its script. */
function project(modules, files = {}) {
  const filesOf = ([name, [kind, script = ""]]) => [
    [
      `${name}/build.gradle`,
      `plugins { id 'apache.legacy.detect'; id 'com.android.${kind}' }
       repositories { maven { url = uri('../repo') } }\n${script}`,
    ],
    [`${name}/src/main/AndroidManifest.xml`, manifest()],
    [`${name}/given/AndroidManifest.xml`, manifest("", LEVELS)],
    [`${name}/given/classes.jar`, classes.jar(name === "app" ? "Own" : "Clean")],
  ];
  return build(gradle, {
    "settings.gradle": Object.keys(modules)
      .map((name) => `include '${name}'`)
      .join("\n"),
    "build.gradle": `buildscript { dependencies { classpath files('double.jar', '${pluginJar()}') } }`,
    "double.jar": double,
    ...mavenModule("pay", "1.0", aar(["Pay"]), { packaging: "aar" }),
    ...mavenModule("ads", "1.0", aar(["Ads"]), { packaging: "aar" }),
    ...Object.fromEntries(Object.entries(modules).flatMap(filesOf)),
    ...files,
  });
}
const errorsIn = (report) => summary(report).filter((line) => line.startsWith("error"));

describe("an application", () => {
  it("has each variant judged by its own dependencies and merged manifest, from the configuration cache too", async () => {
    const script =
      "dependencies { implementation 'com.vendor:pay:1.0'; releaseImplementation files('a/sdk.aar', 'b/sdk.aar') }";
    const app = project(
      { app: ["application", script] },
      {
        "app/given/debug/AndroidManifest.xml": manifest(OPTIONAL, LEVELS),
        "app/a/sdk.aar": aar(["Ads"]),
        "app/b/sdk.aar": aar(["Ads", "Clean"]),
      },
    );
    await expectBuild(app.gradle(["detectApacheLegacyDebug", ...STRICT]), 0);
    await expectBuild(app.gradle(["check", ...STRICT]), 1, /The check for the legacy Apache library failed/);
    app.write({ "app/given/classes.jar": classes.jar("Own", "Door") });
    await expectBuild(
      app.gradle(["check", ...STRICT]),
      1,
      /Reusing configuration cache/,
      /scanApacheLegacyRelease\n/,
    );
    expect(errorsIn(app.report("app", "release"))).toEqual(
      ["a/sdk.aar", "b/sdk.aar", "com.vendor:pay:1.0"].map((name) => `error missing-uses-library ${name}`),
    );
    expect(app.read("app/build/apache-legacy/release/annotations.txt")).toMatch(
      /^::error file=app\/src\/main\/AndroidManifest.xml,line=3,/,
    );
    const [run] = JSON.parse(app.read("app/build/reports/apache-legacy/release/report.sarif")).runs;
    expect(run.automationDetails.id).toBe("detect-apache-legacy/app/release/");
  });

  it("passes for code that nothing calls, unless the SDK keeps it or the settings assume it", async () => {
    const app = project(
      {
        app: [
          "application",
          `dependencies { implementation "com.vendor:$sdk:1.0" }\napacheLegacy { assumeReachable = project.hasProperty('all') }`,
        ],
      },
      {
        ...mavenModule("idle", "1.0", aar(["Pay", "Door"]), { packaging: "aar" }),
        ...mavenModule("kept", "1.0", aar(["Pay", "Door"], { "proguard.txt": "-keep class com.** { *; }" }), {
          packaging: "aar",
        }),
      },
    );
    const detect = (...args) => app.gradle(["detectApacheLegacyRelease", ...args]);
    await expectBuild(detect("-Psdk=idle"), 0, /Not reached[^]*apacheLegacy.assumeReachable/);
    await expectBuild(detect("-Psdk=idle", "-Pall"), 1, /error missing-uses-library/);
    await expectBuild(detect("-Psdk=kept"), 1, /kept by an SDK's rules/);
  });

  it("names the AAR that made the library required, and keeps a baseline for each variant", async () => {
    const app = project(
      { app: ["application", "dependencies { implementation 'com.vendor:pay:1.0' }"] },
      {
        ...mavenModule("pay", "1.0", aar(["Pay"], { "AndroidManifest.xml": manifest(REQUIRED) }), {
          packaging: "aar",
        }),
        "app/given/AndroidManifest.xml": manifest(REQUIRED, LEVELS),
      },
    );
    await expectBuild(app.gradle(["detectApacheLegacyRelease"]), 1);
    expect(errorsIn(app.report("app", "release"))).toEqual([
      "error required-uses-library com.vendor:pay:1.0",
    ]);
    app.append("apacheLegacy { baseline = file('known.json') }", "app/build.gradle");
    await expectBuild(app.detect(["updateApacheLegacyBaseline", ...STRICT]), 0);
    for (const variant of ["debug", "release"])
      expect(existsSync(app.path(`app/known-${variant}.json`))).toBe(true);
  });

  it("fails on an unresolved dependency", async () => {
    const app = project({ app: ["application", "dependencies { implementation 'com.vendor:absent:1.0' }"] });
    await expectBuild(app.detect(), 1, /com.vendor:absent:1.0/);
  });

  it("has tasks outside check for its APK, with the mapping, and for its bundle", async () => {
    const code = await dex(classes.jar("Pay"));
    const app = project(
      { app: ["application"] },
      {
        "app/given/app.apk": zip({ "AndroidManifest.xml": binaryXml(builtManifest()), "classes.dex": code }),
        "app/given/app.aab": zip({
          "base/manifest/AndroidManifest.xml": protoXml(builtManifest()),
          "base/dex/classes.dex": code,
        }),
        "app/given/mapping.txt": "com.real.Name -> com.vendor.pay.Pay:\n",
      },
    );
    expect(await expectBuild(app.gradle(["check", ...STRICT]), 0)).not.toMatch(/Apk|Bundle/);
    const tasks = ["ReleaseApk", "DebugApk", "ReleaseBundle"].map((name) => `detectApacheLegacy${name}`);
    await expectBuild(app.gradle([...tasks, "--continue", ...STRICT]), 1);
    expect(
      ["releaseApk", "debugApk", "releaseBundle"].map((name) => app.report("app", name).findings[0]),
    ).toMatchObject([
      { severity: "error", package: "com.real", artifact: "build/releaseapp-apk/app.apk" },
      { severity: "error", package: "com.vendor.pay" },
      { severity: "error", artifact: "build/releaseapp-aab/app.aab" },
    ]);
  });
});

it("a dynamic feature's code is judged by its app's manifest, and the base's findings are not repeated", async () => {
  const app = project(
    {
      app: [
        "application",
        "androidComponents.dynamicFeatures << ':feature'\ndependencies { implementation files('libs/pay.jar') }",
      ],
      feature: ["dynamic-feature", "dependencies { implementation project(':app'), 'com.vendor:ads:1.0' }"],
    },
    { "app/libs/pay.jar": classes.jar("Pay", "Door") },
  );
  const args = ["detectApacheLegacyRelease", "--continue", ISOLATED, ...STRICT];
  await expectBuild(
    app.gradle(args),
    1,
    /':app:detectApacheLegacyRelease'/,
    /':feature:detectApacheLegacyRelease'/,
  );
  expect(app.report("app", "release").findings.filter((it) => it.severity === "error")).toMatchObject([
    { rule: "missing-uses-library", dependencyPath: [":app", ":feature", "com.vendor:ads:1.0"] },
  ]);
  expect(summary(app.report("feature", "release"))).toEqual([
    "error missing-uses-library com.vendor:ads:1.0",
    "warning legacy-reference com.vendor:ads:1.0",
  ]);
  app.write({ "app/given/AndroidManifest.xml": manifest(OPTIONAL, LEVELS) });
  await expectBuild(app.gradle(args), 0, /Reusing configuration cache/);
});

it("a dynamic feature answers for its own jar in a folder that it shares with the app", async () => {
  const app = project(
    {
      app: ["application", "dependencies { implementation files('../libs/pay.jar') }"],
      feature: [
        "dynamic-feature",
        "dependencies { implementation project(':app'), files('../libs/ads.jar') }",
      ],
    },
    { "libs/pay.jar": classes.jar("Pay", "Door"), "libs/ads.jar": classes.jar("Ads") },
  );
  await expectBuild(app.gradle([":feature:detectApacheLegacyRelease"]), 1);
  expect(summary(app.report("feature", "release"))).toEqual([
    "error missing-uses-library ../libs/ads.jar",
    "warning legacy-reference ../libs/ads.jar",
  ]);
});

it("libraries get references without verdicts", async () => {
  const script = "dependencies { implementation 'com.vendor:pay:1.0' }";
  const app = project({ plain: ["library", script], common: ["kotlin.multiplatform.library", script] });
  await expectBuild(app.detect(STRICT), 0);
  for (const module of ["plain", "common"]) {
    expect(app.report(module, "release")).toMatchObject({
      apps: [],
      findings: [{ rule: "legacy-reference" }],
      notices: [expect.stringContaining("application module")],
    });
  }
});
