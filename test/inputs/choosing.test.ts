import { beforeAll, describe, expect, it } from "vitest";
import { compile, PAY } from "../support/java.js";
import { binaryXml, builtManifest, manifest } from "../support/manifests.js";
import { workspace } from "../support/workspace.js";
import { zip } from "../support/zip.js";

let classes;
beforeAll(async () => (classes = await compile([PAY])));
const blamed = (report) => [...new Set(report.findings.map((finding) => finding.artifact))];

describe("exclude", () => {
  const ALL = ["libs/all.zip!/in/c.jar", "libs/new/a.jar", "libs/old/b.jar"];
  const folder = (more = {}) =>
    workspace({
      "libs/new/a.jar": classes.jar(),
      "libs/old/b.jar": classes.jar(),
      "libs/all.zip": zip({ "in/c.jar": classes.jar() }),
      ...more,
    });

  it.each([
    ["**/old/**", "libs/old/b.jar"],
    ["libs/old", "libs/old/b.jar"],
    ["./libs/old/", "libs/old/b.jar"],
    ["old", "libs/old/b.jar"],
    ["b.*", "libs/old/b.jar"],
    ["*.zip", "libs/all.zip!/in/c.jar"],
    ["libs/all.zip!/in/*", "libs/all.zip!/in/c.jar"],
  ])("%s leaves out %s, and says so", async (glob, left) => {
    const report = await folder().scan(["libs"], { exclude: [glob] });
    expect(blamed(report)).toEqual(ALL.filter((name) => name !== left));
    expect(report.notices.at(-1)).toMatch(/^Excluded: libs/);
  });

  it("adds the flags to the config file's, whose globs start at its folder", async () => {
    const { run } = folder({ "libs/old/broken.jar": "text", "libs/c.json": '{ "exclude": ["old/*"] }' });
    const { exitCode, stdout } = await run([
      "libs",
      "--config",
      "libs/c.json",
      "--exclude",
      "a.jar",
      "--format",
      "json",
    ]);
    expect(exitCode).toBe(0);
    expect(blamed(JSON.parse(stdout))).toEqual([ALL[0]]);
  });

  it("does not pass when it leaves nothing", async () => {
    expect((await folder().run(["libs", "--exclude", "*"])).exitCode).toBe(2);
  });
});

describe("an Android project's root", () => {
  const project = (more = {}) =>
    workspace({
      "settings.gradle.kts": "",
      "app/src/main/AndroidManifest.xml": manifest(),
      ...Object.fromEntries(
        [
          "app/libs",
          "gradle/wrapper",
          "tools",
          "buildSrc/libs",
          ".gradle/cache",
          "node_modules/x",
          "app/src/test/resources",
          "app/build/intermediates/jars/debug",
        ].map((path) => [`${path}/a.jar`, classes.jar()]),
      ),
      ...Object.fromEntries(
        ["debug", "release", "releaseUnitTest"].map((variant) => [
          `app/build/intermediates/javac/${variant}/classes/Pay.class`,
          classes.bytes("Pay"),
        ]),
      ),
      ...more,
    });

  it("gives its libraries and one variant's classes, and says what it left", async () => {
    const report = await project().scan(["."]);
    expect(report.scanned.classes).toBe(2);
    expect(blamed(report)).toEqual([".", "app/libs/a.jar"]);
    expect(report.notices.at(-2)).toMatch(
      /Taken: app\/build\/intermediates\/javac\/release and app\/libs\/a.jar\. Left out: /,
    );
  });

  it("gives its built apps, each on its own", async () => {
    const apk = zip({ "AndroidManifest.xml": binaryXml(builtManifest()), "assets/p.jar": zip({}) });
    const built = ["debug", "release"].map((variant) => `app/build/outputs/apk/${variant}/app.apk`);
    const folder = project({
      ...Object.fromEntries(built.map((path) => [path, apk])),
      "app/build/intermediates/apk/debug/app.apk": apk,
    });
    const report = await folder.scan(["."]);
    expect(report.apps.map((app) => app.source)).toEqual(built);
    expect(report.findings).toEqual([]);
  });

  it("is any other folder without an Android module", async () => {
    const folder = workspace({ "build.gradle": "", "build/libs/a.jar": classes.jar() });
    expect(blamed(await folder.scan(["."]))).toEqual(["build/libs/a.jar"]);
  });
});
