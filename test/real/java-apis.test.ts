// Holds the check for Java APIs to Android's runtime, which has the java.* of API 29, and to D8.
import { describe, expect, it } from "vitest";
import { mavenArtifact } from "../../scripts/maven.js";
import { binaryName } from "../../src/code/names.js";
import { JAVA_MODULES } from "../../src/platform/java.js";
import { d8, entriesOf } from "../support/r8.js";
import { runOnArt } from "./art/run.js";
import { Build, needsDevices } from "./device/build.js";
import { JAVA_APPS } from "./device/java-apis.js";

needsDevices(Object.values(JAVA_APPS));

/** Its crash lies behind a branch of the library's. */
const WARNED = ["JXPath"];

const dexed = (build) => d8(build.code, ["--min-api", String(build.minSdk)]);

it.each(Object.entries(JAVA_APPS))("%s", async (name, { lacks, ...app }) => {
  const build = await Build.of(app);
  build.writeApk(await dexed(build));
  const outcome = await runOnArt(build.folder.path("app.apk"), { level: 29 });
  expect(outcome).toMatch(lacks ? new RegExp(`^crashes.*${lacks}`, "s") : /^works/);
  for (const report of [await build.scan(), await build.scanApk()]) {
    const [worst] = report.findings;
    expect(worst?.severity).toBe(lacks && (WARNED.includes(name) ? "warning" : "error"));
    if (lacks) expect(worst.message).toContain(lacks);
  }
});

it("a member that only the JDK has crashes through a subclass too", async () => {
  const code = 'return new ClassLoader() { Object lock() { return getClassLoadingLock("a"); } }.lock();';
  const build = await Build.of({ checks: ["java"], minSdk: 29, code });
  build.writeApk(await dexed(build));
  const outcome = await runOnArt(build.folder.path("app.apk"), { level: 29 });
  expect(outcome).toMatch(/^crashes.*NoSuchMethodError.*getClassLoadingLock/s);
  for (const { findings } of [await build.scan(), await build.scanApk()])
    expect(findings).toMatchObject([{ severity: "error", exception: "NoSuchMethodError" }]);
});

describe("class files get the errors that D8's output gets", () => {
  it.each([
    ["try (java.io.StringReader it = new java.io.StringReader(url)) { return it.read(); }", 16, 0],
    ["return Long.hashCode(1) + java.util.Objects.hash(url);", 16, 0],
    ["return ThreadLocal.withInitial(() -> 1);", 24, 0],
    ["return new java.io.File(url).toPath();", 21, 1],
  ])("%s at minSdk %d", async (code, minSdk, count) => {
    const build = await Build.of({ checks: ["java"], minSdk, code });
    build.writeApk(await dexed(build));
    for (const { findings } of [await build.scan(), await build.scanApk()])
      expect(findings.map((it) => it.severity)).toEqual(Array(count).fill("error"));
  });
});

it.each(JAVA_MODULES)("%s stands for the classes of %s", async (pattern, module) => {
  const files = Object.keys(entriesOf(await mavenArtifact(module), /^javax\/.*\.class$/));
  expect(files.length).toBeGreaterThan(0);
  expect(files.map(binaryName).filter((it) => !pattern.test(it))).toEqual([]);
});
