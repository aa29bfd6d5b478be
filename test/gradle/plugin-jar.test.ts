// The jar is built on Gradle 4.4.1 where that is on the PATH, and must be right for current versions too.
import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { unzipSync } from "fflate";
import { expect, it } from "vitest";
import { ROOT, workspace } from "../support/workspace.js";
import { gradleCommand, NEWEST } from "./tools/distributions.js";
import { build, expectBuild, pluginJar, SOURCES_OF_PLUGIN } from "./tools/projects.js";

async function gradleCallsIn(jar) {
  const classes = unzipSync(readFileSync(jar), { filter: ({ name }) => name.endsWith(".class") });
  const { stdout } = await execa("javap", ["-v", "-p", ...Object.keys(classes)], {
    cwd: workspace(classes).folder,
  });
  expect(new Set(stdout.match(/major version: \d+/g))).toEqual(new Set(["major version: 52"]));
  return [...new Set(stdout.match(/(?<=ref +\S+ +\/\/ )org\/gradle\/.*/g))].sort();
}

it("is valid, uses nothing deprecated, and is Java 8 bytecode that calls what a current build of it calls", async () => {
  const copy = build([...(await gradleCommand(NEWEST)), "-p", "gradle-plugin"], {});
  for (const name of SOURCES_OF_PLUGIN) cpSync(join(ROOT, name), copy.path(name), { recursive: true });
  copy.append(
    `validatePlugins { enableStricterValidation = true }
     compileJava.options.compilerArgs += ['-Xlint:cast,deprecation,fallthrough,finally,rawtypes,removal,static,try,unchecked', '-Werror']
     jar.archiveFileName = 'plugin.jar'`,
    "gradle-plugin/build.gradle",
  );
  await expectBuild(copy.gradle(["validatePlugins", "jar", "--warning-mode=fail"]), 0);
  const calls = await gradleCallsIn(pluginJar());
  expect(calls.length).toBeGreaterThan(40);
  expect(calls).toEqual(await gradleCallsIn(copy.path("gradle-plugin/build/libs/plugin.jar")));
});
