// Follows docs/relocating.md, with its own scripts and the real Shadow plugin.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { mavenArtifact, mavenClasspath } from "../../scripts/maven.js";
import { CLEAN, compile } from "../support/java.js";
import { needs } from "../support/tools.js";
import { ROOT } from "../support/workspace.js";
import { gradle8 } from "./tools/gradle8.js";
import { build, expectBuild, mavenModule, pluginJar } from "./tools/projects.js";

needs(["mvn"]);

const PAGE = readFileSync(join(ROOT, "docs/relocating.md"), "utf8");
const scriptOf = (module) => new RegExp(`// ${module}/build.gradle\n(.*?)\`\`\``, "s").exec(PAGE)[1];

it("the recipe turns the plan into an app that passes and runs", async () => {
  const [, shadowVersion] = /version '(.*)'/.exec(PAGE);
  const shadow = await mavenClasspath(`com.gradleup.shadow:shadow-gradle-plugin:${shadowVersion}`);
  const codec = await mavenArtifact(/commons-codec:[^']*/.exec(PAGE)[0]);
  const sdk = await compile(
    [
      CLEAN,
      `package com.vendor; public class Signer { public static String sign() {
         return new com.vendor.clean.Clean().getClass().getSimpleName() + org.apache.commons.codec.binary.Hex.encodeHexString(new byte[] { 26 }); } }`,
    ],
    { classPath: [codec] },
  );
  const start = `plugins { id 'application'; id 'apache.legacy.detect' }
    application { mainClass = 'Main' }
    apacheLegacy { minSdk = 21; targetSdk = 35 }\n`;
  const app = build(await gradle8(), {
    "settings.gradle": "include ':app', ':shaded'",
    "build.gradle": `buildscript { dependencies { classpath files(${JSON.stringify([pluginJar(), ...shadow])}) } }
      subprojects { repositories { maven { url = uri('../repo'); metadataSources { mavenPom(); artifact() } } } }`,
    ...mavenModule("pay", "1.0", sdk.jar("Signer"), { needs: ["net"] }),
    ...mavenModule("net", "1.0", sdk.jar("Clean")),
    "repo/commons-codec/commons-codec/1.17.1/commons-codec-1.17.1.jar": readFileSync(codec),
    "shaded/build.gradle": scriptOf("shaded").replace(/ version '.*'/, ""),
    "app/build.gradle": `${start}dependencies { implementation 'com.vendor:pay:1.0', 'commons-codec:commons-codec:1.17.1' }`,
    "app/src/main/java/Main.java":
      "class Main { public static void main(String[] args) { System.out.println(com.vendor.Signer.sign()); } }",
  });
  await expectBuild(app.detect(), 1);
  const [step] = app.report("app").apps[0].plan;
  expect(step.artifacts).toEqual(["com.vendor:pay:1.0", "commons-codec:commons-codec:1.17.1"]);
  expect(scriptOf("shaded")).toContain(/relocate\(.*/.exec(step.text)[0]);

  app.write({ "app/build.gradle": start + scriptOf("app") });
  await expectBuild(app.detect(["run"]), 0, /Passed: no findings/, /Clean1a/);
});
