// Whole builds on the real Android Gradle plugin.
import { existsSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { mavenArtifact } from "../../scripts/maven.js";
import { OPTIONAL, REQUIRED } from "../support/manifests.js";
import { needs } from "../support/tools.js";
import { ROOT, summary } from "../support/workspace.js";
import { androidBuilds, manifestOf } from "./tools/agp.js";
import { NEWEST } from "./tools/distributions.js";
import { expectBuild } from "./tools/projects.js";
import { appThat, errorsIn, failingClasses, ON_DEMAND, shop } from "./tools/shop.js";

const CACHED = "--configuration-cache";
const ISOLATED = "-Dorg.gradle.unsafe.isolated-projects=true";
const UPLOAD = "new com.vendor.pay.Upload();";
const USES_PAY = "dependencies { implementation 'com.vendor:pay:1.0' }";
let project, sdks;
needs(["mvn"], async () => {
  project = await androidBuilds("8.7.3", NEWEST);
  sdks = await shop();
});

describe("an application", () => {
  it("has each variant judged by its own dependencies and merged manifest, from the configuration cache too", async () => {
    const script = `${USES_PAY}\ndependencies { releaseImplementation files('a/sdk.aar') }`;
    const app = project(
      { app: ["application", script] },
      {
        ...appThat(UPLOAD),
        ...sdks.module("pay", ["Upload", "Door"]),
        "app/src/debug/AndroidManifest.xml": manifestOf(OPTIONAL),
        "app/a/sdk.aar": sdks.aar(["Ads"]),
      },
    );
    // The first build on a new SDK writes files into it, which would void the cache.
    await expectBuild(app.gradle(["detectApacheLegacyDebug"]), 0);
    const detect = () => app.detect([CACHED]);
    await expectBuild(detect(), 1, /Passed/, /See the findings above, or \S*release\/report.html$/m);
    expect(errorsIn(app.report("app", "debug"))).toEqual([]);
    expect(errorsIn(app.report("app", "release")).map((it) => it.artifact)).toEqual([
      "a/sdk.aar",
      "com.vendor:pay:1.0",
    ]);
    expect(app.read("app/build/apache-legacy/release/annotations.txt")).toMatch(
      /^::error file=app\/src\/main\/java\/Main.java,line=1,.*\n::error file=app\/src\/main\/AndroidManifest.xml,line=3,/,
    );
    app.write(appThat());
    await expectBuild(detect(), 1, /Reusing configuration cache/);
    expect(failingClasses(app.report("app", "release"))).toEqual(["Ads"]);
  });

  it("has its Java APIs judged by its own R8 and its desugaring, from the configuration cache too", async () => {
    const desugaring = await mavenArtifact("com.android.tools:desugar_jdk_libs_configuration:2.1.5");
    const checks = "apacheLegacy { checks('java') }";
    const desugared = `${checks}
      android.compileOptions.coreLibraryDesugaringEnabled = true
      dependencies { coreLibraryDesugaring files('${desugaring}') }`;
    const sources = appThat("Integer.hashCode(1); java.util.Base64.getEncoder();");
    const detect = (it) => it.gradle(["detectApacheLegacyDebug", CACHED]);
    const plain = project({ app: ["application", checks] }, sources);
    await expectBuild(detect(plain), 1, /java.util.Base64.getEncoder needs API 26/);
    expect(errorsIn(plain.report("app", "debug"))).toHaveLength(1);

    const app = project({ app: ["application", desugared] }, sources);
    await expectBuild(detect(app), 0);
    app.write(appThat('new java.io.File("a").toPath();'));
    await expectBuild(detect(app), 1, /Reusing configuration cache/, /toPath needs API 26/);
  });

  it("passes for code that nothing calls, in a wrapped AAR too, unless the SDK keeps it", async () => {
    const app = project(
      {
        app: [
          "application",
          "dependencies { debugImplementation project(':wrapped'); releaseImplementation 'com.vendor:kept:1.0' }",
        ],
        wrapped: [
          undefined,
          "configurations.maybeCreate('default')\nartifacts.add('default', file('sdk.aar'))",
        ],
      },
      {
        ...appThat(),
        "wrapped/sdk.aar": sdks.aar(["Pay", "Door"]),
        ...sdks.module("kept", ["Pay", "Door"], { "proguard.txt": "-keep class com.** { *; }" }),
      },
    );
    await expectBuild(app.detect(["--continue"]), 1, /kept by an SDK's rules/);
    expect(app.report("app", "debug").findings[0]).toMatchObject({
      artifact: ":wrapped",
      severity: "warning",
    });
  });

  it("names the AAR that made the library required, and each task's baseline can be written as it advises", async () => {
    const app = project(
      {
        app: [
          "application",
          `${USES_PAY}\nif (project.hasProperty('known')) apacheLegacy { baseline = file('known.json') }`,
        ],
      },
      {
        ...appThat(),
        ...sdks.module("pay", ["Door"], {
          "AndroidManifest.xml": manifestOf(REQUIRED).replace("<manifest", '<manifest package="com.vendor"'),
        }),
      },
    );
    await expectBuild(app.gradle(["detectApacheLegacyDebug"]), 1);
    expect(summary(app.report("app", "debug"))).toContain("error required-uses-library com.vendor:pay:1.0");
    const log = await expectBuild(app.gradle(["detectApacheLegacyDebugApk", "-Pknown"]), 1);
    const [advised] = /updateApacheLegacyBaseline\w*/.exec(log);
    await expectBuild(
      app.gradle([
        advised,
        "updateApacheLegacyBaselineDebug",
        "detectApacheLegacyDebugApk",
        "-Pknown",
        CACHED,
      ]),
      0,
    );
    expect(existsSync(app.path("app/known-debug.json"))).toBe(true);
  });

  it("fails on an unresolved dependency", async () => {
    const app = project({ app: ["application", "dependencies { runtimeOnly 'com.vendor:absent:1.0' }"] });
    await expectBuild(app.gradle(["scanApacheLegacyDebug"]), 1, /com.vendor:absent:1.0/);
  });

  it("has tasks for one of its minified split APKs, with the mapping, and for its bundle", async () => {
    const script = `${USES_PAY}
      android {
        buildTypes.release { minifyEnabled = true; proguardFiles 'rules.pro' }
        splits.abi { enable = true; reset(); include 'x86', 'arm64-v8a' }
      }`;
    const app = project(
      { app: ["application", script] },
      {
        ...appThat(UPLOAD),
        ...sdks.module("pay", ["Upload"]),
        "app/rules.pro": "-dontwarn **\n-dontoptimize",
      },
    );
    const tasks = ["", "Apk", "Bundle"].map((name) => `detectApacheLegacyRelease${name}`);
    await expectBuild(app.gradle([...tasks, "--continue", CACHED]), 1, /detectApacheLegacyReleaseApk scans/);
    for (const name of ["releaseApk", "releaseBundle"]) {
      expect(errorsIn(app.report("app", name))).toMatchObject([
        { package: "com.vendor.pay", references: [{ from: "com.vendor.pay.Upload" }, {}] },
      ]);
      expect(app.report("app", name).apps).toHaveLength(1);
    }
  });
});

it("a dynamic feature's error is found once by its app, and by the feature in a build that leaves the app out", async () => {
  const app = project(
    {
      app: [
        "application",
        "android.dynamicFeatures = [':feature']\ndependencies { implementation files('../libs/pay.jar') }",
      ],
      feature: [
        "dynamic-feature",
        "dependencies { implementation project(':app'), files('../libs/ads.jar') }",
      ],
    },
    {
      ...appThat(UPLOAD),
      "feature/src/main/AndroidManifest.xml": ON_DEMAND,
      "libs/pay.jar": sdks.classes.jar("Upload"),
      "libs/ads.jar": sdks.classes.jar("Ads"),
    },
  );
  const args = ["detectApacheLegacyDebug", ":feature:detectApacheLegacyDebug", "--continue", ISOLATED];
  await expectBuild(app.gradle(args), 1, /:feature:detectApacheLegacyDebug SKIPPED/);
  expect(failingClasses(app.report("app", "debug"))).toEqual(["Ads", "Upload"]);
  await expectBuild(app.gradle([":feature:detectApacheLegacyDebug", ISOLATED]), 1);
  expect(failingClasses(app.report("feature", "debug"))).toEqual(["Ads"]);
  app.write(appThat(UPLOAD, OPTIONAL));
  await expectBuild(
    app.gradle(args),
    0,
    /Reusing configuration cache/,
    /:feature:scanApacheLegacyDebug SKIPPED/,
  );
});

it("a library gets references without a verdict, and a test module is passed over", async () => {
  const app = project(
    {
      plain: ["library", USES_PAY],
      app: ["application"],
      checks: ["test", "android.targetProjectPath = ':app'"],
    },
    sdks.module("pay", ["Pay"]),
  );
  await expectBuild(app.gradle([":plain:detectApacheLegacyDebug", ":checks:detectApacheLegacy"]), 0);
  expect(app.report("plain", "debug")).toMatchObject({
    apps: [],
    findings: [{ rule: "legacy-reference" }],
    notices: [expect.stringContaining("application module")],
  });
});

it("the init script builds nothing again", async () => {
  const app = project(
    { app: ["application", USES_PAY] },
    { ...appThat(), ...sdks.module("pay", ["Door"]) },
    [],
  );
  await expectBuild(app.gradle(["compileDebugJavaWithJavac"]), 0);
  const init = ["-I", join(ROOT, "gradle-plugin/init.gradle"), "detectApacheLegacyDebug", ISOLATED];
  await expectBuild(app.gradle(init), 0, /compileDebugJavaWithJavac UP-TO-DATE/, /Passed/);
});
