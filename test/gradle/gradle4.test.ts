// Whole builds, on the Gradle that is on the PATH.
import { chmodSync, cpSync, existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import glob from "fast-glob";
import { describe, expect, it, vi } from "vitest";
import { CLEAN, compile, PAY } from "../support/java.js";
import { needs } from "../support/tools.js";
import { ROOT, summary, workspace } from "../support/workspace.js";
import { build, mavenModule, pluginJar, SOURCES_OF_PLUGIN } from "./tools/projects.js";

const PATH_TO_NET = ["root project", "com.vendor:pay:1.0", "com.vendor:net:1.0"];
let classes;
needs(["gradle"], async () => {
  classes = await compile([
    PAY,
    CLEAN,
    "package org.apache.http; public interface Header {}",
    "package org.apache.commons.codec.binary; public class Hex {}",
  ]);
});

/** A Java project that gets pay, which pulls in net. */
function project(
  script = "",
  files = {},
  plugins = "apply plugin: 'java'\napply plugin: 'apache.legacy.detect'",
) {
  const header = `buildscript { dependencies { classpath files('${pluginJar()}') } }
    allprojects { repositories { maven { url = rootProject.uri('repo') } } }`;
  return build(["gradle"], {
    "settings.gradle": "",
    "build.gradle": `${header}\n${plugins}\n${script}`,
    ...mavenModule("pay", "1.0", classes.jar("Clean"), { needs: ["net"] }),
    ...mavenModule("net", "1.0", classes.jar("Pay")),
    ...files,
  });
}

const NEEDS_PAY = "dependencies { runtimeOnly 'com.vendor:pay:1.0' }";
const outcome = (exitCode, text) => ({ exitCode, all: expect.stringMatching(text) });

describe("findings", () => {
  it("cover own classes, modules, local jars and projects, under check and the original's id", async () => {
    const app = project(
      `project(':lib') { apply plugin: 'java'; dependencies { compileOnly rootProject.files('api.jar') } }
       dependencies { compileOnly files('api.jar'); runtimeOnly 'com.vendor:pay:1.0', project(':lib'), files('libs/old sdk.jar', 'libs/native.so') }`,
      {
        "settings.gradle": "include 'lib'",
        "api.jar": classes.jar("Header"),
        "libs/old sdk.jar": classes.jar("Pay"),
        "libs/native.so": "no code",
        "src/main/java/app/Own.java": "package app; class Own { org.apache.http.Header header; }",
        "lib/src/main/java/lib/Lib.java": "package lib; class Lib { org.apache.http.Header header; }",
      },
      "apply plugin: 'apache.httpclient.detect'\napply plugin: 'java'",
    );
    expect(await app.gradle(["check"])).toMatchObject(
      outcome(0, /com\.vendor:pay:1\.0 (→|->) com\.vendor:net:1\.0/),
    );
    expect(app.report().findings.map((finding) => finding.dependencyPath)).toEqual([
      ["root project", ":lib"],
      PATH_TO_NET,
      ["libs/old sdk.jar"],
      ["root project"],
    ]);
    for (const name of ["report.sarif", "report.html"])
      expect(app.read(`build/reports/apache-legacy/${name}`)).toContain("com.vendor:net");
  });

  it("still print and still fail when the scan is up to date", async () => {
    const app = project(`${NEEDS_PAY}\napacheLegacy { failOn = 'warning' }`);
    expect(await app.detect()).toMatchObject(outcome(1, /HttpGet/));
    expect(await app.detect()).toMatchObject(outcome(1, /scanApacheLegacy UP-TO-DATE[^]*HttpGet/));
    expect(await app.detect(["--quiet"])).toMatchObject(outcome(1, /HttpGet/));
  });

  it("come from the build cache in another folder, with no absolute path", async () => {
    const settings = `buildCache { local { directory = '${workspace().folder}' } }`;
    const [first, second] = [1, 2].map(() =>
      project(`${NEEDS_PAY}\ndependencies { runtimeOnly files('a.jar') }`, {
        "settings.gradle": settings,
        "a.jar": classes.jar("Pay"),
      }),
    );
    await first.detect(["--build-cache"]);
    expect(await second.detect(["--build-cache"])).toMatchObject(
      outcome(0, /scanApacheLegacy FROM-CACHE[^]*HttpGet/),
    );
    const outputs = glob.sync("build/{reports/,}apache-legacy/*", { cwd: second.folder });
    expect(outputs).toHaveLength(9);
    for (const output of outputs) expect(second.read(output)).not.toContain(first.folder);
  });

  it("follow a change of coordinates that leaves the bytes and the script alone", async () => {
    const app = project(
      'dependencies { runtimeOnly "com.vendor:net:$net" }',
      mavenModule("net", "2.0", classes.jar("Pay")),
    );
    await app.detect(["-Pnet=1.0"]);
    await app.detect(["-Pnet=2.0"]);
    expect(summary(app.report())).toEqual(["warning legacy-reference com.vendor:net:2.0"]);
  });

  it("offer an exclude that works when pasted", async () => {
    const app = project(
      `${NEEDS_PAY}\napacheLegacy { minSdk = 21; targetSdk = 35 }`.replace("runtimeOnly", "implementation"),
      mavenModule("net", "1.0", classes.jar("Hex")),
    );
    await app.detect();
    const [finding] = app.report().findings;
    expect(finding.rule).toBe("shadowed-class");
    app.write({
      "build.gradle": app
        .read("build.gradle")
        .replace("implementation 'com.vendor:pay:1.0'", /implementation\(.*/.exec(finding.fix)[0]),
    });
    expect(await app.detect()).toMatchObject(outcome(0, /no findings/));
  });

  it("are annotations on GitHub Actions, on the line that declares the dependency", async () => {
    // Gradle 4 has no version catalogs, so the script spells the module in a way that is not found.
    const app = project("dependencies { runtimeOnly('com.vendor' + ':pay:1.0') }", {
      "gradle/libs.versions.toml": '[libraries]\npay = { module = "com.vendor:pay", version = "1.0" }',
    });
    expect((await app.detect()).all).not.toContain("::warning");
    const env = { GITHUB_ACTIONS: "true", GITHUB_STEP_SUMMARY: app.path("summary.md") };
    // On Java 17, a Gradle 4 daemon keeps the environment that it started with.
    expect(await app.detect(["--no-daemon"], env)).toMatchObject(
      outcome(0, /UP-TO-DATE[^]*^::warning file=gradle\/libs.versions.toml,line=2,/m),
    );
    expect(app.read("summary.md")).toContain("com.vendor:net:1.0");
  });

  it("can be logged as the original plugin did", async () => {
    expect(await project(`${NEEDS_PAY}\napacheLegacy { format = 'javassist' }`).detect()).toMatchObject(
      outcome(0, /Method Reference Start/),
    );
  });
});

describe("settings", () => {
  it("a baseline is written by its task, and is an input", async () => {
    const app = project(`${NEEDS_PAY}\napacheLegacy { failOn = 'warning'; baseline = file('known.json') }`);
    expect(await app.detect(["updateApacheLegacyBaseline"])).toMatchObject(
      outcome(0, /Suppressed 3 references/),
    );
    app.write({ "known.json": '{ "baselineVersion": 1, "entries": [] }' });
    expect(await app.detect()).toMatchObject(outcome(1, /HttpGet/));
  });

  it("a config file is an input, and the block adds to it", async () => {
    const app = project(NEEDS_PAY);
    expect(await app.detect()).toMatchObject({ exitCode: 0 });
    app.write({ "apache-legacy.config.json": '{ "failOn": "warning" }' });
    expect(await app.detect()).toMatchObject({ exitCode: 1 });
    app.append("apacheLegacy { ignore { artifact = 'com.vendor:net'; reason = 'Never runs.' } }");
    expect(await app.detect()).toMatchObject(outcome(0, /3 ignored references/));
  });

  it("choose the libraries to check, and the ways to ignore", async () => {
    const sdk = await compile([
      "package org.json; public class JSONArray { public void clear() {} }",
      "package com.vendor; public class Feed { public static void sync() { new org.json.JSONArray().clear(); } }",
    ]);
    const app = project(
      "dependencies { compile files('feed.jar') }\napacheLegacy { minSdk = 21; targetSdk = 35; checks('apache') }",
      {
        "feed.jar": sdk.jar(),
        "src/main/java/Main.java": "class Main { void run() { com.vendor.Feed.sync(); } }",
      },
    );
    expect(await app.detect()).toMatchObject(outcome(0, /apacheLegacy\.checks\("apache", "json"\)/));
    app.append("apacheLegacy { checks = ['all'] }");
    expect(await app.detect()).toMatchObject(outcome(1, /Main\.run\(Main\.java:1\) +NoSuchMethodError/));
    app.append("apacheLegacy { ignore { through = 'com.vendor.Feed.sync'; reason = 'Never runs.' } }");
    expect(await app.detect()).toMatchObject({ exitCode: 0 });
  });

  it("resolve nothing during configuration", async () => {
    const app = project(
      `${NEEDS_PAY}\ngradle.projectsEvaluated { tasks.each {}; println "States: " + configurations*.state.unique() }`,
    );
    expect(await app.gradle(["help"])).toMatchObject(outcome(0, /States: \[UNRESOLVED\]/));
  });
});

describe("the build fails clearly on", () => {
  it.each([
    [
      "a wrong setting",
      "apacheLegacy { failOn = 'warn' }",
      /"failOn" cannot be "warn". Did you mean "warning"/,
    ],
    [
      "an unresolved dependency",
      "dependencies { runtimeOnly 'com.vendor:absent:1.0' }",
      /com\.vendor:absent:1\.0/,
    ],
    ["an absent local jar", "dependencies { runtimeOnly files('gone.jar') }", /gone\.jar: no such file/],
    [
      "a corrupt jar, and reports the rest",
      `${NEEDS_PAY}\ndependencies { runtimeOnly files('bad.jar') }`,
      /HttpGet[^]*bad\.jar: not a zip/,
    ],
    [
      "a missing Node",
      "apacheLegacy { nodeExecutable = 'tools/node' }",
      /nodeExecutable is tools\/node, and there is no such file/,
    ],
  ])("%s", async (_, script, message) => {
    expect(await project(script, { "bad.jar": "text" }).detect()).toMatchObject(outcome(1, message));
  });

  it("a project without code", async () => {
    expect(await project("", {}, "apply plugin: 'apache.legacy.detect'").detect()).toMatchObject(
      outcome(1, /nothing to scan/),
    );
  });

  describe.skipIf(process.platform === "win32")("a Node that", () => {
    function withNode(version, body) {
      const app = project(NEEDS_PAY, {
        "my tools/node": `#!/bin/sh\n[ "$1" = --version ] && echo ${version} && exit\n${body}`,
      });
      chmodSync(app.path("my tools/node"), 0o755);
      return { ...app, args: ["-PapacheLegacy.nodeExecutable=my tools/node"] };
    }

    it.each([
      ["is too old", "v18.20.0", "", /v18\.20\.0, which is too old/],
      ["is killed", "v20.0.0", "kill -9 $$", /scanner died with exit code 137/],
      [
        "crashes with the code of a finding",
        "v20.0.0",
        "echo Boom; exit 1",
        /scanner died with exit code 1[^]*Boom/,
      ],
      ["exits without a report", "v20.0.0", "exit 0", /scanner died with exit code 0/],
    ])("%s", async (_, version, body, message) => {
      const app = withNode(version, body);
      expect(await app.detect(app.args)).toMatchObject(outcome(1, message));
    });

    it("is running when the build is cancelled, and stops it", async () => {
      const app = withNode(
        "v20.0.0",
        "echo $$ > ../../../pid.tmp; mv ../../../pid.tmp ../../../pid; exec sleep 280",
      );
      const build = app.detect(app.args);
      const patience = { timeout: 120_000, interval: 200 };
      await vi.waitUntil(() => existsSync(app.path("pid")), patience);
      build.kill("SIGINT");
      expect((await build).exitCode).not.toBe(0);
      await vi.waitFor(
        () => expect(() => process.kill(Number(app.read("pid")), 0)).toThrow("ESRCH"),
        patience,
      );
    });
  });
});

it("the init script works from a clone", async () => {
  const app = project(NEEDS_PAY, {}, "apply plugin: 'java'");
  app.write({ "build.gradle": app.read("build.gradle").replace(/^buildscript.*/, "") });
  // On a copy, since it builds the plugin where it lies, and other tests are reading that jar.
  for (const name of SOURCES_OF_PLUGIN)
    cpSync(join(ROOT, name), app.path(`clone/${name}`), { recursive: true });
  expect(await app.detect(["-I", "clone/gradle-plugin/init.gradle"])).toMatchObject(outcome(0, /HttpGet/));
});

it("the JVM sample runs as its README says", async () => {
  const copy = build(["gradle", "-p", "samples/jvm"], {
    "gradle-plugin/build/libs/plugin.jar": readFileSync(pluginJar()),
  });
  cpSync(join(ROOT, "samples"), copy.path("samples"), { recursive: true });
  for (const name of ["build", ".gradle"])
    rmSync(copy.path(`samples/jvm/${name}`), { recursive: true, force: true });
  const sample = (...args) => copy.detect(args);
  expect(await sample()).toMatchObject(outcome(0, /com\.example:upload-core:1\.0[^]*Passed with 2 warnings/));
  expect(await sample("-PasApp")).toMatchObject(outcome(1, /Failed: 1 error/));
});
