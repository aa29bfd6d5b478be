// fixApacheLegacy on the real Android plugin. The APKs run on Android's runtime.
import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { mavenArtifact, mavenClasspath } from "../../scripts/maven.js";
import { needsArt, runOnArt } from "../real/art/run.js";
import { compile } from "../support/java.js";
import { OPTIONAL } from "../support/manifests.js";
import { ANDROID_5, entriesOf } from "../support/r8.js";
import { needs } from "../support/tools.js";
import { ROOT } from "../support/workspace.js";
import { zip } from "../support/zip.js";
import { androidBuilds, manifestOf } from "./tools/agp.js";
import { NEWEST, OLDER } from "./tools/distributions.js";
import { expectBuild, mavenModule } from "./tools/projects.js";
import { appThat, MAIN, ON_DEMAND, shop } from "./tools/shop.js";

const FILE = "app/apache-legacy-relocations.json";
const MANIFEST = "app/src/main/AndroidManifest.xml";
const HEX = "org.apache.commons.codec.binary.Hex.encodeHexString(new byte[] { 26 })";
const ENCODER = "org.apache.commons.codec.Encoder";
const CODEC = "commons-codec:commons-codec:1.15";
const helper = (name) =>
  `package com.shop; public class ${name} { public static String sign() { return ${HEX}; } }`;
let library;

needsArt();
needs(["mvn"], async () => {
  const codec = await mavenArtifact(CODEC);
  const signer = (name) =>
    `package com.vendor; public class ${name} { public static String sign() { return ${HEX}; } }`;
  const classes = await compile([signer("InAar"), signer("InJar")], { classPath: [codec] });
  const aar = zip({
    "AndroidManifest.xml": '<manifest package="com.vendor"/>',
    "classes.jar": classes.jar("InAar"),
    "proguard.txt": "-keep class org.apache.commons.codec.language.Soundex\n",
  });
  library = {
    "repo/commons-codec/commons-codec/1.15/commons-codec-1.15.jar": readFileSync(codec),
    ...mavenModule("pay", "1.0", aar, { packaging: "aar" }),
    "app/libs/local.jar": classes.jar("InJar"),
  };
});

const apkOf = (app, module, variant) =>
  app.path(
    `${module}/build/outputs/apk/${variant}/${module}-${variant}${variant === "release" ? "-unsigned" : ""}.apk`,
  );
const dexOf = (apk) =>
  Object.values(entriesOf(apk, /\.dex$/))
    .map((it) => Buffer.from(it).toString("latin1"))
    .join();

it.each([
  ["7.4.2", OLDER],
  ["9.0.0", NEWEST],
])("on %s, one command cures an app wherever its code is", async (version, gradle) => {
  const app = (await androidBuilds(version, gradle))(
    {
      app: [
        "application",
        `dependencies { implementation 'com.vendor:pay:1.0', files('libs/local.jar'), project(':net'), project(':core') }
         android.buildTypes.release { minifyEnabled = true; proguardFiles android.getDefaultProguardFile('proguard-android-optimize.txt'), 'app.pro' }`,
      ],
      net: [
        "library",
        `dependencies { api '${CODEC}' }\nandroid.defaultConfig.consumerProguardFiles 'net.pro'`,
      ],
      core: [
        undefined,
        `apply plugin: 'java-library'\njava.sourceCompatibility = '1.8'\njava.targetCompatibility = '1.8'\ndependencies { api '${CODEC}' }`,
      ],
    },
    {
      ...library,
      [MANIFEST]: manifestOf(MAIN.replace(".Main", "app.Main")),
      // The tests' aapt2 is too old for what the newest plugin asks of it there.
      "gradle.properties": "android.enableResourceOptimizations=false",
      "app/app.pro": "-keepclassmembers class app.Main { public *; }",
      "app/src/main/java/Main.java": `package app;
        public class Main extends android.app.Activity implements java.util.concurrent.Callable<Object> {
          public Object call() { return ${HEX} + com.vendor.InAar.sign() + com.vendor.InJar.sign() + com.shop.Net.sign() + com.shop.Core.sign(); } }`,
      "net/net.pro": "-keep class org.apache.commons.codec.language.Nysiis",
      "net/src/main/java/Net.java": helper("Net"),
      "core/src/main/java/Core.java": helper("Core"),
      [`net/src/main/resources/META-INF/services/${ENCODER}`]:
        "org.apache.commons.codec.language.Metaphone\n",
      "app/src/main/resources/org/apache/commons/codec/own.txt": "",
      "core/src/main/resources/org/apache/commons/codec/core.txt": "",
    },
  );
  const run = (variant) =>
    runOnArt(apkOf(app, "app", variant), { level: 27, isDeclared: false, targetSdk: 35 });
  await expectBuild(
    app.gradle([":app:detectApacheLegacy"]),
    1,
    /the debug variant/,
    /the release variant/,
    /run \.\/gradlew :app:fixApacheLegacy/,
  );

  await expectBuild(
    app.gradle([":app:fixApacheLegacy", "--configuration-cache"]),
    0,
    /Wrote app\/apache-legacy-relocations\.json/,
  );
  const recorded = app.read(FILE);
  expect(JSON.parse(recorded)).toEqual({
    relocationsVersion: 1,
    packages: ["org.apache.commons.codec"],
    keepRules: [],
  });
  await expectBuild(app.gradle([":app:fixApacheLegacy", "--configuration-cache"]), 0, /Nothing was changed/);
  expect(app.read(FILE)).toBe(recorded);

  const tasks = [
    ":app:assembleDebug",
    ":app:assembleRelease",
    ":app:detectApacheLegacy",
    ":app:detectApacheLegacyReleaseApk",
  ];
  await expectBuild(app.gradle([...tasks, "--configuration-cache", "--build-cache"]), 0);
  for (const variant of ["debug", "release"]) expect(await run(variant)).toMatch(/^works.*(1a){5}/);
  const packaged = entriesOf(apkOf(app, "app", "debug"));
  expect(Object.keys(packaged).filter((it) => it.startsWith("org/apache"))).toEqual([]);
  for (const name of ["own.txt", "core.txt", "language/dmrules.txt"])
    expect(packaged).toHaveProperty([`shaded/org/apache/commons/codec/${name}`]);
  expect(Buffer.from(packaged[`META-INF/services/shaded.${ENCODER}`]).toString()).toMatch(/^shaded\.org/);
  for (const kept of ["Soundex", "Nysiis"])
    expect(dexOf(apkOf(app, "app", "release"))).toContain(
      `Lshaded/org/apache/commons/codec/language/${kept};`,
    );

  rmSync(app.path(FILE));
  await expectBuild(app.gradle([":app:assembleDebug", "--configuration-cache"]), 0);
  expect(await run("debug")).toMatch(/^crashes.*NoSuchMethodError/);
});

it("relocates dynamic features and tests along with the app", async () => {
  const junit = await mavenClasspath("junit:junit:4.13.2");
  const app = (await androidBuilds("8.7.3", NEWEST))(
    {
      app: [
        "application",
        `android.dynamicFeatures += ':camera'\ndependencies { api project(':net'); testImplementation files(${JSON.stringify(junit)}) }
         // Android's plugin cannot make a mockable jar of the tests' android.jar, which has real code.
         afterEvaluate { configurations.androidApis.withDependencies { it.clear(); it.add(project.dependencies.create(files('android.jar'))) } }`,
      ],
      net: ["library", `dependencies { api '${CODEC}' }`],
      camera: ["dynamic-feature", "dependencies { implementation project(':app'), 'com.vendor:pay:1.0' }"],
    },
    {
      ...library,
      ...appThat(`${HEX};`),
      "app/android.jar": zip(entriesOf(await mavenArtifact(ANDROID_5), /^android\/R\$attr\.class$/)),
      "app/src/main/java/Codecs.java": `package com.shop; public class Codecs { public static ${ENCODER} hex() { return new org.apache.commons.codec.binary.Hex(); } }`,
      "app/src/test/java/CodecsTest.java": `package com.shop; public class CodecsTest extends junit.framework.TestCase {
        public void testHex() { ${ENCODER} hex = Codecs.hex(); assertTrue(hex instanceof org.apache.commons.codec.binary.Hex); assertEquals(Net.sign(), ${HEX}); } }`,
      "net/src/main/java/Net.java": helper("Net"),
      "app/src/androidTest/java/OnDevice.java": `package com.shop; public class OnDevice { String sign() { return ${HEX}; } }`,
      "camera/src/main/AndroidManifest.xml": ON_DEMAND,
      "camera/src/main/java/Camera.java": `package com.shop.camera; public class Camera { String sign() { return ${HEX} + com.vendor.InAar.sign(); } }`,
    },
  );
  await expectBuild(app.gradle([":app:fixApacheLegacy"]), 0, /Wrote camera\/apache-legacy/);
  await expectBuild(
    app.gradle([
      ":camera:assembleDebug",
      ":app:assembleDebugAndroidTest",
      ":app:testDebugUnitTest",
      ":app:detectApacheLegacyDebug",
    ]),
    0,
  );
  expect(app.read("app/build/test-results/testDebugUnitTest/TEST-com.shop.CodecsTest.xml")).toContain(
    'tests="1" skipped="0" failures="0"',
  );
  for (const apk of [
    apkOf(app, "camera", "debug"),
    app.path("app/build/outputs/apk/androidTest/debug/app-debug-androidTest.apk"),
  ]) {
    expect(dexOf(apk)).toContain("Lshaded/org/apache/commons/codec/binary/Hex;");
    expect(dexOf(apk)).not.toContain("Lorg/apache/commons");
  }
});

it("with only the init script, declares the library and leaves relocating to the user", async () => {
  const { module } = await shop();
  const app = (await androidBuilds("8.7.3", NEWEST))(
    { app: ["application", `dependencies { implementation 'com.vendor:old:1.0', '${CODEC}' }`] },
    {
      ...library,
      ...module("old", ["Upload"]),
      ...appThat("new com.vendor.pay.Upload(); new org.apache.commons.codec.binary.Base64(true);"),
    },
    [],
  );
  const before = app.read(MANIFEST);
  const init = ["-I", join(ROOT, "gradle-plugin/init.gradle")];
  await expectBuild(
    app.gradle([...init, "fixApacheLegacy"]),
    1,
    /Changed app\/src\/main/,
    /cannot relocate/,
    /Left to do/,
  );
  expect(app.read(MANIFEST).replace(OPTIONAL, "")).toBe(before);
  expect(existsSync(app.path(FILE))).toBe(false);
});
