import { readFileSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import glob from "fast-glob";
import { expect } from "vitest";
import { ROOT, workspace } from "../../support/workspace.js";
import { GRADLE_HOME } from "./daemons.js";

export const HOME = ["--gradle-user-home", GRADLE_HOME];
/** One set of options, so that builds share their daemons. Builds are over before the optimising compiler pays off. */
const DAEMON = [
  "-Dorg.gradle.jvmargs=-Xms512m -Xmx2g -XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:ReservedCodeCacheSize=300m -XX:MetaspaceSize=800m -XX:MaxMetaspaceSize=1500m -Dfile.encoding=UTF-8",
  "-Dorg.gradle.daemon.idletimeout=600000",
];
const CLIENT = { GRADLE_OPTS: "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC" };
export const SOURCES_OF_PLUGIN = [
  "gradle-plugin/src",
  "dist/worker.zip",
  "package.json",
  ...glob.sync("gradle-plugin/*.gradle", { cwd: ROOT }),
];
export const STRICT = ["--configuration-cache", "--warning-mode=fail"];

export function pluginJar() {
  return glob.sync("gradle-plugin/build/libs/*.jar", { cwd: ROOT, absolute: true })[0];
}

export function readAll(pattern) {
  return glob.sync(pattern, { cwd: ROOT }).map((path) => readFileSync(join(ROOT, path), "utf8"));
}

/** A build in a folder of its own. `command` starts a Gradle. */
export function build([program, ...launch], files, machine = {}) {
  const folder = workspace(files);
  const gradle = (args = [], env = {}) =>
    execa(program, [...launch, ...HOME, ...DAEMON, "--offline", "--console=plain", ...args], {
      cwd: folder.folder,
      env: { ...CLIENT, ...machine, ...env },
      reject: false,
      all: true,
    });
  return {
    ...folder,
    gradle,
    detect: (args = [], env = {}) => gradle(["detectApacheLegacy", ...args], env),
    append: (more, script = "build.gradle") => folder.write({ [script]: `${folder.read(script)}\n${more}` }),
    report: (module = ".", variant = "") =>
      JSON.parse(folder.read(`${module}/build/reports/apache-legacy/${variant}/report.json`)),
  };
}

/** Shows the whole log when it fails. */
export async function expectBuild(running, exitCode, ...patterns) {
  const result = await running;
  expect(result.exitCode, result.all).toBe(exitCode);
  for (const pattern of patterns) expect(result.all, result.all).toMatch(pattern);
  return result.all;
}

/** The files of a module in a Maven repository at repo/. */
export function mavenModule(name, version, bytes, { needs = [], packaging = "jar" } = {}) {
  const id = (module, at) =>
    `<groupId>com.vendor</groupId><artifactId>${module}</artifactId><version>${at}</version>`;
  const dependencies = needs.map((module) => `<dependency>${id(module, "1.0")}</dependency>`).join("");
  const base = `repo/com/vendor/${name}/${version}/${name}-${version}`;
  return {
    [`${base}.pom`]: `<project><modelVersion>4.0.0</modelVersion>${id(name, version)}<packaging>${packaging}</packaging><dependencies>${dependencies}</dependencies></project>`,
    [`${base}.${packaging}`]: bytes,
  };
}
