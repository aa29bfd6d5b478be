// Whole builds of Java and Kotlin modules, on current versions of Gradle.
import { readdirSync } from "node:fs";
import { execa } from "execa";
import { describe, expect, it } from "vitest";
import { mavenClasspath } from "../../scripts/maven.js";
import { CLEAN, compile, PAY } from "../support/java.js";
import { manifest } from "../support/manifests.js";
import { needs } from "../support/tools.js";
import { ROOT, summary, workspace } from "../support/workspace.js";
import { gradleCommand, GRADLES, OLDER } from "./tools/distributions.js";
import { build, expectBuild, mavenModule, pluginJar, STRICT } from "./tools/projects.js";

let classes;
needs(["mvn"], async () => (classes = await compile([PAY, CLEAN])));

const REPOSITORY = "repositories { maven { url = uri('../repo') } }";
const NEEDS_PAY = `${REPOSITORY}\ndependencies { implementation 'com.vendor:pay:1.0' }`;

async function project(version, files, classPath = [pluginJar()]) {
  const modules = Object.keys(files).flatMap((name) => /^\w+(?=\/build\.gradle)/.exec(name) ?? []);
  return build(await gradleCommand(version), {
    "settings.gradle": modules.map((name) => `include '${name}'`).join("\n"),
    "build.gradle": `buildscript { dependencies { classpath files(${JSON.stringify(classPath)}) } }`,
    ...mavenModule("pay", "1.0", classes.jar("Clean"), { needs: ["net"] }),
    ...mavenModule("net", "1.0", classes.jar("Pay")),
    ...files,
  });
}
const module = (plugin, script = "") => `plugins { id 'apache.legacy.detect'; id '${plugin}' }\n${script}`;

describe.each(Object.keys(GRADLES))("on Gradle %s", (version) => {
  it("check scans a JVM module with Isolated Projects, and passes modules without code", async () => {
    const app = await project(version, {
      "app/build.gradle": module(
        "java",
        `${NEEDS_PAY}
       dependencies { constraints { implementation 'com.vendor:net:1.0' } }
       apacheLegacy { failOn = 'warning'; rules['legacy-reference'] = 'note' }`,
      ),
      "bom/build.gradle": module("java-platform"),
      "docs/build.gradle": module("base"),
    });
    const args = [
      "check",
      ":bom:detectApacheLegacy",
      "-Dorg.gradle.unsafe.isolated-projects=true",
      ...STRICT,
    ];
    await expectBuild(app.gradle(args), 0, /HttpGet/);
    await expectBuild(
      app.gradle(args),
      0,
      /Reusing configuration cache/,
      /scanApacheLegacy UP-TO-DATE[^]*HttpGet/,
    );
    // The constraint reaches net too, but is not what pulls it in.
    expect(app.report("app").findings).toMatchObject([
      { severity: "note", dependencyPath: [":app", "com.vendor:pay:1.0", "com.vendor:net:1.0"] },
    ]);
  });

  it("check fails for sources that it cannot scan", async () => {
    const app = await project(version, { "app/build.gradle": module("base"), "app/src/Main.scala": "" });
    await expectBuild(app.gradle(["check"]), 1, /nothing to scan in project ':app'/);
  });

  it("files in the settings are made by their tasks first, and are never stale", async () => {
    const app = await project(version, {
      "app/build.gradle": module(
        "java",
        `${NEEDS_PAY}
       abstract class Make extends DefaultTask {
         @InputFile abstract RegularFileProperty getSource()
         @OutputFile abstract RegularFileProperty getResult()
         @TaskAction void copy() { result.get().asFile.text = source.get().asFile.text }
       }
       def made = { String name ->
         tasks.register(name, Make) { source = file(name); result = layout.buildDirectory.file(name) }.flatMap { it.result }
       }
       apacheLegacy { manifest = made('manifest'); config = made('config'); baseline = made('baseline'); targetSdk = 35; assumeReachable = true }`,
      ),
      "app/manifest": manifest(),
      "app/config": "{}",
      "app/baseline": '{ "baselineVersion": 1, "entries": [] }',
    });
    await expectBuild(app.detect(STRICT), 1, /error missing-uses-library/);
    app.write({ "app/config": '{ "failOn": "never" }' });
    await expectBuild(app.detect(STRICT), 0, /Reusing configuration cache/);
  });

  describe("from an installed package", () => {
    const FOLDER = "node_modules/detect-apache-legacy/gradle-plugin";

    async function installedIn(files) {
      const app = await project(version, { "package.json": "{}", "build.gradle": "", ...files });
      const packed = workspace();
      await execa("npm", ["pack", "--ignore-scripts", "--pack-destination", packed.folder], { cwd: ROOT });
      await execa("npm", ["install", "--offline", packed.path(readdirSync(packed.folder)[0])], {
        cwd: app.folder,
      });
      return app;
    }

    it("the init script scans what it can, and fails if that is nothing", async () => {
      const app = await installedIn({
        "app/build.gradle": `plugins { id 'java' }\n${NEEDS_PAY}`,
        "docs/build.gradle": "plugins { id 'base' }",
      });
      await expectBuild(app.detect(["-I", `${FOLDER}/init.gradle`, ...STRICT]), 0, /com.vendor:net:1.0/);
      app.write({ "app/build.gradle": "" });
      await expectBuild(app.detect(["-I", `${FOLDER}/init.gradle`]), 1, /There is nothing to scan/);
    });

    it("the folder is an included build, beside another of the same name", async () => {
      const app = await installedIn({
        "settings.gradle": `pluginManagement {
        includeBuild('other/gradle-plugin')
        includeBuild('${FOLDER}') { name = 'detect-apache-legacy' }
      }
      include 'app'`,
        "other/gradle-plugin/settings.gradle": "",
        "app/build.gradle": module("java", NEEDS_PAY),
      });
      await expectBuild(app.detect(STRICT), 0, /com.vendor:net:1.0/);
    });
  });
});

it("a Kotlin Multiplatform module's JVM target is scanned", async () => {
  const kotlin = (name) => mavenClasspath(`org.jetbrains.kotlin:kotlin-${name}:2.0.20`);
  // These two are for the local Maven repository, from which the Kotlin plugin takes its compiler.
  await Promise.all(["build-tools-impl", "scripting-compiler-embeddable"].map(kotlin));
  const app = await project(
    OLDER,
    {
      "gradle.properties": "kotlin.compiler.execution.strategy=in-process",
      "shared/build.gradle": module(
        "org.jetbrains.kotlin.multiplatform",
        `${REPOSITORY}\nrepositories { mavenLocal() }
         kotlin { jvm('desktop'); sourceSets.desktopMain.dependencies { implementation 'com.vendor:pay:1.0'; compileOnly files('api.jar') } }`,
      ),
      "shared/api.jar": (await compile(["package org.apache.http; public interface Header {}"])).jar(),
      "shared/src/desktopMain/kotlin/Own.kt": "class Own(val header: org.apache.http.Header)",
    },
    [pluginJar(), ...(await kotlin("gradle-plugin"))],
  );
  await expectBuild(app.detect(["--configuration-cache"]), 0, /detectApacheLegacyDesktop/);
  expect(summary(app.report("shared", "desktop"))).toEqual([
    "warning legacy-reference :shared",
    "warning legacy-reference com.vendor:net:1.0",
  ]);
});
