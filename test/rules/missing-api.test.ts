import { describe, expect, it } from "vitest";
import { FORMATS } from "../../src/formats/index.js";
import { apk } from "../support/apps.js";
import { dex } from "../support/dex.js";
import { compile } from "../support/java.js";
import { launcher, manifest } from "../support/manifests.js";
import { needs } from "../support/tools.js";
import { LEVEL_FLAGS, summary, workspace } from "../support/workspace.js";
import { zip } from "../support/zip.js";

const TO_PATH = 'new java.io.File("a").toPath();';
const BASE64 = "java.util.Base64.getEncoder();";
const STAX = "javax.xml.stream.XMLInputFactory.newInstance();";
const SDK_INT = "android.os.Build.VERSION.SDK_INT";
const FLAGS = ["classes", "sdk.jar", "--manifest", "m.xml", ...LEVEL_FLAGS, "--check", "java"];

/** The app runs `code`. Each of `sdk` is a class of the package sdk, unless it names another. */
async function appThat(code, sdk = []) {
  const inPackage = (it) => (it.startsWith("package") ? it : `package sdk; ${it}`);
  const classes = await compile(
    [
      `package shop; class Main { void run(int data) throws Exception { ${code} } }`,
      "package sdk; class Idle {}",
      ...sdk.map(inPackage),
    ],
    { flags: ["--release", "17"] },
  );
  const ofSdk = Object.entries(classes.all).filter(([name]) => !name.startsWith("shop/"));
  const folder = workspace({
    "m.xml": manifest(),
    "classes/Main.class": classes.bytes("Main"),
    "sdk.jar": zip(ofSdk),
  });
  const settings = { manifest: "m.xml", minSdk: 21, targetSdk: 35, checks: ["java"] };
  return {
    ...folder,
    classes,
    scan: (options) => folder.scan(["classes", "sdk.jar"], { ...settings, ...options }),
  };
}

const sdkThat = (body, more = []) =>
  appThat("sdk.Sdk.go(data);", [
    `public class Sdk { public static void go(int data) throws Exception { ${body} } }`,
    ...more,
  ]);
const severitiesIn = async (app, options) => (await app.scan(options)).findings.map((it) => it.severity);

it("names the member, its level, minSdk and the app's line", async () => {
  expect((await (await sdkThat(TO_PATH)).scan()).findings).toMatchObject([
    {
      rule: "missing-api",
      severity: "error",
      artifact: "sdk.jar",
      exception: "NoSuchMethodError",
      message: expect.stringContaining("java.io.File.toPath needs API 26, and the app's minSdk is 21."),
      apiLevels: { min: 21, max: 25 },
      ownCalls: [{ class: "shop.Main", line: 1 }],
    },
  ]);
});

it.each([
  [{ checks: undefined }, []],
  [{ checks: ["all"] }, ["error"]],
  [{ minSdk: 25 }, ["error"]],
  [{ minSdk: 26 }, []],
  [{ ignore: [{ rule: "missing-api", artifact: "sdk.jar", reason: "Not used" }] }, []],
])("with %j", async (options, severities) => {
  expect(await severitiesIn(await sdkThat(TO_PATH), options)).toEqual(severities);
});

it.each([
  ["a class", BASE64, "NoClassDefFoundError", 25],
  ["a class of no Android", "java.beans.Introspector.flushCaches();", "NoClassDefFoundError", 36],
  ["a field", "Object it = java.math.BigInteger.TWO;", "NoSuchFieldError", 32],
  [
    "an overload",
    'java.net.URLEncoder.encode("a", java.nio.charset.StandardCharsets.UTF_8);',
    "NoSuchMethodError",
    32,
  ],
  ["a lambda's interface", "java.util.function.Supplier<Object> it = () -> 1;", "NoClassDefFoundError", 23],
  [
    "a member through a subclass",
    "new Mine().trimToSize(); new Mine().spliterator();",
    "NoSuchMethodError",
    23,
  ],
  ["a field through a subclass", "Object it = Big.TWO;", "NoSuchFieldError", 32],
  ["a member of no Android through a subclass", "new Loader().lock();", "NoSuchMethodError", 36],
  ["a supertype", "new Job();", "NoClassDefFoundError", 23],
])("finds %s", async (_, body, exception, max) => {
  const app = await sdkThat(body, [
    "class Mine extends java.util.ArrayList<Object> {}",
    'class Big extends java.math.BigInteger { Big() { super("1"); } }',
    'class Loader extends ClassLoader { void lock() { getClassLoadingLock("a"); } }',
    "class Job extends java.util.concurrent.CompletableFuture<Object> {}",
  ]);
  const { findings } = await app.scan();
  expect(findings.map((it) => [it.severity, it.exception, it.apiLevels.max])).toEqual([
    ["error", exception, max],
  ]);
});

it.each([
  ["declares", "class Named extends ClassLoader { public String getName() { return null; } }"],
  ["inherits from another class of Java's", "class Named extends Thread {}"],
])("takes no member for the JDK's alone that a class %s", async (_, named) => {
  expect(await severitiesIn(await sdkThat("new Named().getName();", [named]))).toEqual([]);
});

it.each([
  ["behind a test of the level", `if (${SDK_INT} >= 26) ${TO_PATH}`, []],
  ["behind too low a test", `if (${SDK_INT} >= 24) ${TO_PATH}`, ["error"]],
  [
    "behind a probe",
    `try { Class.forName("java.nio.file.Path"); } catch (ClassNotFoundException e) { return; } ${TO_PATH}`,
    [],
  ],
  [
    "behind a probe for an older class",
    `try { Class.forName("java.util.Optional"); } catch (ClassNotFoundException e) { return; } ${TO_PATH}`,
    ["error"],
  ],
  [
    "behind a test of the VM's name",
    `if (!"Dalvik".equals(System.getProperty("java.vm.name"))) ${TO_PATH}`,
    [],
  ],
  ["under a catch of Throwable", `try { ${TO_PATH} } catch (Throwable e) {}`, []],
  ["under a catch of Exception", `try { ${TO_PATH} } catch (Exception e) {}`, ["error"]],
  ["on a branch of the SDK's", `if (data > 0) ${TO_PATH}`, ["warning"]],
  ["after another that fails there too", `${BASE64} ${TO_PATH}`, ["error"]],
  ["that D8 backports", 'java.util.List.of("a"); Integer.hashCode(1);', []],
  ["that D8 rewrites for Java 8", "java.nio.ByteBuffer.allocate(1).flip();", []],
  ["that every Android has", 'new StringBuilder("a" + data).setLength(0);', []],
])("a use %s", async (_, body, severities) => {
  expect(await severitiesIn(await sdkThat(body))).toEqual(severities);
});

it("a branch of the app's own is there to be taken", async () => {
  expect(await severitiesIn(await appThat(`if (data > 0) ${TO_PATH}`))).toEqual(["error"]);
});

it("code that is marked as needing a level gets no finding, nor does a class inside it", async () => {
  const marked = `@RequiresApi class New { static void go() { ${TO_PATH} } static class In { static void go() { ${BASE64} } } }`;
  expect(
    await severitiesIn(await sdkThat("New.In.go(); New.go();", ["@interface RequiresApi {}", marked])),
  ).toEqual([]);
});

it("a class's mark holds for an object that Kotlin has named after one of its members", async () => {
  const object = `class New$path$1 { static void go() { ${TO_PATH} } }`;
  const appWith = (outer) => sdkThat("New$path$1.go();", ["@interface RequiresApi {}", outer, object]);
  expect(await severitiesIn(await appWith("@RequiresApi class New {}"))).toEqual([]);
  expect(await severitiesIn(await appWith("class New {}"))).toEqual(["error"]);
});

it("an SDK that the app never mentions gets no finding", async () => {
  expect(await severitiesIn(await appThat("", [`public class Sdk { void go() { ${TO_PATH} } }`]))).toEqual(
    [],
  );
});

it("a javax class that the app bundles is there", async () => {
  const body = "javax.money.Money.of();";
  const app = await sdkThat(body, ["package javax.money; public class Money { public static void of() {} }"]);
  expect(await severitiesIn(app)).toEqual([]);
  app.write({ "sdk.jar": app.classes.jar("Sdk") });
  expect(await severitiesIn(app)).toEqual(["error"]);
});

it("a method of Apache's that is named as a later one of Java's is no finding", async () => {
  const buffer =
    "package org.apache.http.util; public class ByteArrayBuffer { public byte[] toByteArray() { return null; } }";
  const app = await sdkThat("new org.apache.http.util.ByteArrayBuffer().toByteArray();", [buffer]);
  app.write({ "sdk.jar": app.classes.jar("Sdk") });
  expect(summary(await app.scan())).toEqual([]);
});

it("core library desugaring supplies some APIs, and not others", async () => {
  expect(await severitiesIn(await sdkThat(BASE64), { desugared: true })).toEqual([]);
  expect(await severitiesIn(await sdkThat(TO_PATH), { desugared: true })).toEqual(["error"]);
});

it.each([
  [BASE64, [{ action: "desugar", text: expect.stringContaining("desugar_jdk_libs:2") }]],
  [TO_PATH, [{ action: "desugar", text: expect.stringContaining("desugar_jdk_libs_nio:2") }]],
  [STAX, [{ action: "add", artifacts: ["javax.xml.stream:stax-api:1.0-2"] }]],
  ["new java.util.concurrent.CompletableFuture<>();", [{ action: "raise-min-sdk", minSdk: 24 }]],
  ["java.beans.Introspector.flushCaches();", [{ action: "replace", artifacts: ["sdk.jar"] }]],
  [`${BASE64} ${STAX}`, [{ action: "add" }, { action: "desugar" }]],
])("plans the cure of %s", async (body, plan) => {
  expect((await (await sdkThat(body)).scan()).apps[0].plan).toMatchObject(plan);
});

it("plans to replace the app's own call, and not to raise minSdk for it", async () => {
  const { apps } = await (await appThat("new java.util.concurrent.CompletableFuture<>();")).scan();
  expect(apps[0].plan).toMatchObject([{ action: "replace", text: expect.stringContaining("SDK_INT >= 24") }]);
});

it("--fix leaves the cure to the user", async () => {
  const app = await sdkThat(BASE64);
  expect(await app.run([...FLAGS, "--fix"])).toMatchObject({ exitCode: 1 });
  expect(app.read("m.xml")).toBe(manifest());
});

it("a baseline hides the known call, and not a new one", async () => {
  const app = await sdkThat(TO_PATH);
  const flags = [...FLAGS, "--baseline", "known.json"];
  await app.run([...flags, "--update-baseline"]);
  expect(await app.run(flags)).toMatchObject({ exitCode: 0 });
  app.write({ "classes/Main.class": (await appThat(BASE64)).classes.bytes("Main") });
  expect(await app.run(flags)).toMatchObject({ exitCode: 1, stdout: expect.stringContaining("Base64") });
});

it("every format names the member", async () => {
  const app = await sdkThat(TO_PATH);
  for (const format of FORMATS.filter((it) => it !== "javassist"))
    expect((await app.run([...FLAGS, "--format", format])).stdout, format).toContain("toPath");
});

describe("dex code", () => {
  needs(["mvn"]);
  const scanApk = async (sources) => {
    const code = await dex((await compile(sources)).jar(), { minSdk: 21 });
    return workspace({
      "app.apk": apk({ "classes.dex": code }, { elements: [launcher("com.example.Main")] }),
    }).scan(["app.apk"], { checks: ["java"] });
  };
  const main = (code) => `package com.example; class Main { void run() { ${code} } }`;

  it("is judged as it is, so a call that was not backported fails", async () => {
    expect(summary(await scanApk([main("Integer.hashCode(1);")]))).toEqual(["error missing-api app.apk"]);
  });

  it.each([
    ["", ["com.example.Main"]],
    [`if (${SDK_INT} >= 26)`, []],
  ])("gives an outline's call to its caller: %s", async (guard, callers) => {
    const outline = "Main$$ExternalSyntheticApiModelOutline0";
    const { findings } = await scanApk([
      main(`${guard} ${outline}.m(null);`),
      `package com.example; class ${outline} { static Object m(java.io.File it) { return it.toPath(); } }`,
    ]);
    expect(findings.flatMap((it) => it.references.map(({ from }) => from))).toEqual(callers);
  });
});

describe("explain", () => {
  const explain = async (log, app) => {
    const folder = app ?? workspace();
    folder.write({ "log.txt": log });
    const inputs = app ? FLAGS.slice(0, -2) : [];
    return JSON.parse((await folder.run(["explain", "log.txt", ...inputs, "--format", "json"])).stdout)
      .diagnoses;
  };
  const NO_TO_PATH =
    "java.lang.NoSuchMethodError: No virtual method toPath()Ljava/nio/file/Path; in class Ljava/io/File; or its super classes\n\tat sdk.Sdk.go(Sdk.java:1)";
  const R8 = "R8: Missing class javax.xml.stream.XMLInputFactory (referenced from: void sdk.Sdk.go(int))";

  it.each([
    [NO_TO_PATH, "java.io.File.toPath needs API 26"],
    [
      "java.lang.NoClassDefFoundError: Failed resolution of: Ljava/time/Instant;",
      "java.time.Instant needs API 26",
    ],
    ['Didn\'t find class "java.beans.Introspector" on path: DexPathList[]', "is in no version of Android"],
    [
      "java.lang.NoClassDefFoundError: java.util.Objects\n\tat a.B.c(B.java:1)",
      "java.util.Objects needs API 19",
    ],
    [
      "No static field TWO of type Ljava/math/BigInteger; in class Ljava/math/BigInteger; or its superclasses",
      "TWO needs API 33",
    ],
  ])("knows %s", async (log, cause) => {
    expect(await explain(log)).toMatchObject([{ id: "missing-api", cause: expect.stringContaining(cause) }]);
  });

  it.each([
    "java.lang.NoClassDefFoundError: javax/xml/bind/JAXBException\nCaused by: java.lang.ClassNotFoundException: javax.xml.bind.JAXBException",
    "java.lang.NoSuchMethodError: java.nio.ByteBuffer.flip()Ljava/nio/ByteBuffer;",
    "Could not find method java.nio.file.Files.newOutputStream, referenced from method okio.Okio.sink",
    "R8: Missing class java.lang.invoke.StringConcatFactory (referenced from: void a.B.c())",
  ])("says nothing of %s", async (log) => {
    expect(await explain(log)).toEqual([]);
  });

  it("knows a DatatypeFactory that has no provider", async () => {
    const log =
      "javax.xml.datatype.DatatypeConfigurationException: Provider org.apache.xerces.jaxp.datatype.DatatypeFactoryImpl not found";
    expect(await explain(log)).toMatchObject([
      { id: "missing-provider", fix: expect.stringContaining("xercesImpl") },
    ]);
  });

  it("gives the plan and the call with the app", async () => {
    expect(await explain(NO_TO_PATH, await sdkThat(TO_PATH))).toMatchObject([
      {
        artifacts: ["sdk.jar"],
        plan: [{ action: "desugar" }],
        callSites: [{ member: "toPath", isOnStack: true }],
      },
    ]);
  });

  it.each([
    [STAX, /-dontwarn alone would ship a crash.*stax-api/s],
    [`if (data > 0) ${STAX}`, /-dontwarn alone would ship a crash.*stax-api/s],
    [
      `try { ${STAX} } catch (NoClassDefFoundError e) {}`,
      /this is safe.*-dontwarn javax.xml.stream.XMLInputFactory/s,
    ],
  ])("says whether -dontwarn is safe for %s", async (body, fix) => {
    expect((await explain(R8, await sdkThat(body)))[0].fix).toMatch(fix);
  });
});
