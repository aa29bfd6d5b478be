import { beforeAll, expect, it } from "vitest";
import { compile } from "../support/java.js";
import { manifest } from "../support/manifests.js";
import { workspace } from "../support/workspace.js";

const CODEC = "org.apache.commons.codec";
const DIGEST = `${CODEC}.digest.DigestUtils.md5Hex(null);`;
const own = (name, code) => `package app; class ${name} { void run() { ${code} } }`;
let classes;
beforeAll(async () => {
  classes = await compile([
    own("One", `com.vendor.Sdk.idle(); ${DIGEST}`),
    own("Many", `com.vendor.Sdk.idle(); ${DIGEST.repeat(6).replaceAll(";", ";\n")}`),
    own("WithSdk", `${DIGEST} com.vendor.Sdk.sign();`),
    own("Unknown", `com.vendor.Sdk.idle(); ${DIGEST} ${CODEC}.binary.Hex.other();`),
    `package com.vendor; public class Sdk { public static void idle() {} public static void sign() { ${DIGEST} } }`,
    `package ${CODEC}.binary; public class Hex { public static void other() {} public static String encodeHexString(byte[] b) { return ""; } }`,
    `package ${CODEC}.digest; public class DigestUtils { public static String md5Hex(byte[] b) { return ${CODEC}.binary.Hex.encodeHexString(b); } }`,
  ]);
});

async function planOf(name) {
  const folder = workspace({
    "m.xml": manifest(),
    "classes/Own.class": classes.bytes(name),
    "sdk.jar": classes.jar("Sdk"),
    "codec.jar": classes.jar("Hex", "DigestUtils"),
  });
  const report = await folder.scan(["classes", "sdk.jar", "codec.jar"], {
    manifest: "m.xml",
    minSdk: 21,
    targetSdk: 35,
  });
  return report.apps[0].plan;
}

it("one call of the app's own gets the code to write, and relocating as the other way", async () => {
  const text =
    /^In app.One.run\(One.java:1\).*\n {2}new String\(Hex.encodeHex\(DigestUtils.md5\(data\)\)\)\n.*relocate/;
  expect(await planOf("One")).toMatchObject([{ action: "replace", text: expect.stringMatching(text) }]);
});

it.each(["Many", "WithSdk", "Unknown"])("%s still has to relocate", async (name) => {
  expect(await planOf(name)).toMatchObject([{ action: "relocate" }]);
});
