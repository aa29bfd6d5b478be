import { chmodSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { execa } from "execa";
import { afterAll, describe, expect, it } from "vitest";
import { CLEAN, compile, PAY, sourcesIn } from "../support/java.js";
import { manifest, OPTIONAL, REQUIRED } from "../support/manifests.js";
import { needs, onPath } from "../support/tools.js";
import { ROOT, summary, workspace, writeFiles } from "../support/workspace.js";
import { zip } from "../support/zip.js";
import { compilePluginOnGradle8, gradle8, mavenModule, readAll } from "./support.js";

const built = mkdtempSync(join(tmpdir(), "plugin-"));
afterAll(() => rmSync(built, { recursive: true }));
const SCRIPTS = readdirSync(join(ROOT, "dist")).filter((name) => name.endsWith(".cjs"));
let classpath, classes;
needs(["mvn"], async () => {
  classpath = built + delimiter + (await gradle8());
  const descriptor = (id, type) => ({
    [`META-INF/gradle-plugins/${id}.properties`]: `implementation-class=${type}`,
  });
  writeFiles(built, {
    ...(await compilePluginOnGradle8()).all,
    "apache/legacy/detect/worker.zip": readFileSync(join(ROOT, "dist/worker.zip")),
    ...descriptor("apache.legacy.detect", "apache.legacy.detect.ApacheLegacyPlugin"),
    ...descriptor("com.android.application", "agp.FakeAndroidPlugin$Application"),
    ...descriptor("com.android.library", "agp.FakeAndroidPlugin$Library"),
  });
  const double = [...sourcesIn("test/gradle/double/agp-api.txt"), ...readAll("test/gradle/double/*.java")];
  writeFiles(built, (await compile(double, { flags: ["-proc:none", "-classpath", classpath] })).all);
  classes = await compile([PAY, CLEAN, "package app; class Own { org.apache.http.Header header; }"]);
});

function project(script, files = {}) {
  const folder = workspace({
    "build.gradle": `${script}\nrepositories { maven { url = uri('repo') } }`,
    ...files,
  });
  const java = ["--add-opens=java.base/java.lang=ALL-UNNAMED", "-XX:TieredStopAtLevel=1", "-cp", classpath];
  return {
    ...folder,
    tasks: (...names) =>
      execa("java", [...java, "apache.legacy.detect.RunTasks", ...names], {
        cwd: folder.folder,
        reject: false,
        all: true,
      }),
    report: (variant = "") => JSON.parse(folder.read(`build/reports/apache-legacy/${variant}/report.json`)),
  };
}

const ran = ({ stdout }) => stdout.match(/(?<=^TASK ).*/gm);

describe("a JVM project", () => {
  it("is scanned under check, by the path that pulls a module in and not by a constraint", async () => {
    const app = project(
      `apply plugin: 'apache.legacy.detect'
       apply plugin: 'java'
       dependencies { constraints { implementation 'com.vendor:net:1.0' }; runtimeOnly 'com.vendor:pay:1.0' }
       apacheLegacy {
         failOn = 'warning'
         rules['legacy-reference'] = 'note'
         ignore { className = 'app.*'; reason = 'Ours.' }
       }`,
      {
        ...mavenModule("pay", "1.0", classes.jar("Clean"), { needs: ["net"] }),
        ...mavenModule("net", "1.0", classes.jar("Pay")),
        "build/classes/java/main/Own.class": classes.bytes("Own"),
      },
    );
    const result = await app.tasks("check");
    expect(result.exitCode, result.all).toBe(0);
    expect(ran(result)).toEqual(["scanApacheLegacy", "detectApacheLegacy"]);
    expect(result.stdout.match(/^INPUT .*/gm).join()).toContain("com.vendor:net:1.0");
    expect(result.stdout.match(/^INPUT .*/gm).join()).not.toContain(app.folder);
    expect(readdirSync(app.path("build/tmp/scanApacheLegacy"))).toEqual(expect.arrayContaining(SCRIPTS));
    expect(app.report()).toMatchObject({
      findings: [
        { severity: "note", dependencyPath: ["root project", "com.vendor:pay:1.0", "com.vendor:net:1.0"] },
      ],
      suppressed: { ignored: 1 },
    });
  });
});

describe("an Android module", () => {
  const SDK = '<uses-sdk android:minSdkVersion="21" android:targetSdkVersion="35" />';
  const aar = (inApplication) =>
    zip({
      "AndroidManifest.xml": manifest(inApplication),
      "classes.jar": classes.jar("Clean"),
      "libs/net.jar": classes.jar("Pay"),
    });
  const android = (kind, script, merged = {}) =>
    project(`apply plugin: 'apache.legacy.detect'\napply plugin: 'com.android.${kind}'\n${script}`, {
      ...mavenModule("pay", "1.0", aar(""), { packaging: "aar" }),
      ...mavenModule("strict", "1.0", aar(REQUIRED), { packaging: "aar" }),
      "libs/local.jar": classes.jar("Pay"),
      "libs/local.aar": aar(""),
      "src/main/AndroidManifest.xml": manifest(),
      ...Object.fromEntries(
        ["debug", "release"].flatMap((variant) => [
          [`built/${variant}/AndroidManifest.xml`, manifest(merged[variant], SDK)],
          [`built/${variant}/R.jar`, classes.jar("Clean")],
          [`built/${variant}/classes/Own.class`, classes.bytes("Own")],
        ]),
      ),
    });

  it("judges each variant of an application by its own dependencies and merged manifest", async () => {
    const script =
      "dependencies { implementation 'com.vendor:pay:1.0'; releaseImplementation files('libs/local.jar', 'libs/local.aar') }";
    const app = android("application", script, { debug: OPTIONAL });
    expect(await app.tasks("detectApacheLegacyDebug")).toMatchObject({ exitCode: 0 });
    expect(summary(app.report("debug"))).toEqual([
      "warning legacy-reference com.vendor:pay:1.0",
      "warning legacy-reference root project",
    ]);

    expect(await app.tasks("check")).toMatchObject({
      exitCode: 1,
      all: expect.stringContaining("FAILED org.gradle.api.GradleException: The check"),
    });
    expect(summary(app.report("release")).slice(0, 4)).toEqual(
      ["com.vendor:pay:1.0", "libs/local.jar", "local.aar", "root project"].map(
        (name) => `error missing-uses-library ${name}`,
      ),
    );
    expect(app.report("release").scanned.classes).toBe(7);
    expect(app.read("build/apache-legacy/release/annotations.txt")).toMatch(
      /^::error file=src\/main\/AndroidManifest.xml,line=3,/,
    );
    expect(
      JSON.parse(app.read("build/reports/apache-legacy/release/report.sarif")).runs[0].automationDetails.id,
    ).toBe("detect-apache-legacy/release/");
  });

  it("names the AAR that made the library required", async () => {
    const app = android("application", "dependencies { implementation 'com.vendor:strict:1.0' }", {
      release: REQUIRED,
    });
    await app.tasks("detectApacheLegacyRelease");
    expect(summary(app.report("release"))[0]).toBe("error required-uses-library com.vendor:strict:1.0");
  });

  it("keeps a baseline for each variant", async () => {
    const app = android("application", "apacheLegacy { baseline = file('known.json') }");
    const result = await app.tasks("updateApacheLegacyBaseline", "detectApacheLegacy");
    expect(result.exitCode, result.all).toBe(0);
    expect(["known-debug.json", "known-release.json"].map((name) => existsSync(app.path(name)))).toEqual([
      true,
      true,
    ]);
    expect(app.report("release").suppressed.baseline).toBe(2);
  });

  it("gives a library references without verdicts", async () => {
    const library = android("library", "");
    expect(await library.tasks("detectApacheLegacy")).toMatchObject({ exitCode: 0 });
    expect(library.report("release")).toMatchObject({
      apps: [],
      findings: [{ rule: "legacy-reference" }],
      notices: [expect.stringContaining("application module")],
    });
  });

  it("fails on an unresolved dependency", async () => {
    const result = await android(
      "application",
      "dependencies { implementation 'com.vendor:absent:1.0' }",
    ).tasks("detectApacheLegacy");
    expect(result).toMatchObject({ exitCode: 1, all: expect.stringContaining("com.vendor:absent:1.0") });
  });

  it("points to the command line under an older Android plugin", async () => {
    const old = project(
      "extensions.extraProperties.set('oldAgp', true)\napply plugin: 'com.android.application'\napply plugin: 'apache.legacy.detect'",
    );
    expect(await old.tasks("detectApacheLegacy")).toMatchObject({
      exitCode: 1,
      all: expect.stringMatching(/7\.4 or later.*npx detect-apache-legacy/),
    });
  });
});

describe.skipIf(process.platform === "win32")("finding Node", () => {
  async function find(versions) {
    const folder = workspace(
      Object.fromEntries(
        Object.entries(versions).map(([path, version]) => [path, `#!/bin/sh\necho ${version}`]),
      ),
    );
    for (const path of Object.keys(versions)) chmodSync(folder.path(path), 0o755);
    const env = { PATH: folder.path("path"), HOME: folder.folder };
    const usual = ["$UNSET/bin", "$HOME/.nvm/*/bin"];
    const { stdout } = await execa(
      onPath("java"),
      ["-cp", classpath, "apache.legacy.detect.FindNode", ...usual],
      { env, extendEnv: false },
    );
    return stdout.replaceAll(`${folder.folder}/`, "");
  }

  it("takes the PATH's first, and else looks in the usual places", async () => {
    const managed = { ".nvm/v9/bin/node": "v9.11.2", ".nvm/v22/bin/node": "v22.1.0" };
    expect(await find({ "path/node": "v20.0.0", ...managed })).toBe("path/node");
    expect(await find({ "path/node": "v18.20.0", ...managed })).toBe(".nvm/v22/bin/node");
  });

  it("says what is wrong, and how to set nodeExecutable", async () => {
    expect(await find({})).toMatch(/^Node is not on the Gradle daemon's PATH.*nodeExecutable/);
    expect(await find({ "path/node": "v18.20.0" })).toMatch(
      /^path\/node is v18.20.0, which is too old.*nodeExecutable/,
    );
  });
});
