import { readFileSync } from "node:fs";
import { beforeAll, expect, it } from "vitest";
import { compile, PAY } from "../support/java.js";
import { binaryXml, builtManifest, OPTIONAL, REQUIRED } from "../support/manifests.js";
import { LEVEL_FLAGS, workspace } from "../support/workspace.js";

const FIX = ["pay.jar", "--manifest", "m.xml", ...LEVEL_FLAGS, "--fix"];
const around = (body, prefix = "android") =>
  `<manifest xmlns:${prefix}="http://schemas.android.com/apk/res/android">${body}</manifest>`;
let jar;
beforeAll(async () => (jar = (await compile([PAY])).jar()));

it.each([
  [
    "lines that end in CRLF",
    "\r\n\t<application>\r\n\t</application>\r\n",
    `\r\n\t<application>\r\n\t\t${OPTIONAL}\r\n\t</application>\r\n`,
  ],
  [
    "an empty element",
    '<application android:label="a/>b"/>',
    `<application android:label="a/>b">${OPTIONAL}</application>`,
  ],
  ["no application", "", `<application>${OPTIONAL}</application>`],
  [
    "comments",
    `<!-- ${OPTIONAL}</application> --><application></application>`,
    `<!-- ${OPTIONAL}</application> --><application>${OPTIONAL}</application>`,
  ],
  [
    "a required library",
    `<application>${REQUIRED}<!-- 支付 --></application>`,
    `<application>${OPTIONAL}<!-- 支付 --></application>`,
  ],
  [
    "a misplaced declaration",
    `${OPTIONAL}<application></application>`,
    `<application>${OPTIONAL}</application>`,
  ],
])("changes only the declaration in a manifest with %s, and only once", async (_, before, after) => {
  const folder = workspace({ "pay.jar": jar, "m.xml": around(before) });
  expect(await folder.run(FIX)).toMatchObject({
    exitCode: 0,
    stdout: expect.stringContaining("Changed m.xml"),
  });
  expect(folder.read("m.xml")).toBe(around(after));
  expect((await folder.run(FIX)).stdout).toContain("Nothing was changed");
  expect(folder.read("m.xml")).toBe(around(after));
});

it("keeps a manifest's encoding and its prefix for Android's namespace", async () => {
  const encoded = (body) =>
    Buffer.from(`\ufeff${around(`<application>${body}</application>`, "a")}`, "utf16le");
  const folder = workspace({ "pay.jar": jar, "m.xml": encoded("") });
  expect(await folder.run(FIX)).toMatchObject({ exitCode: 0 });
  expect(readFileSync(folder.path("m.xml"))).toEqual(encoded(OPTIONAL.replaceAll("android:", "a:")));
});

it("changes nothing without a text manifest, or after an incomplete scan", async () => {
  const folder = workspace({ "pay.jar": jar, "bad.jar": "", "m.xml": around("") });
  expect(await folder.run(["bad.jar", ...FIX])).toMatchObject({ exitCode: 2 });
  expect(folder.read("m.xml")).toBe(around(""));
  expect(await folder.run(["pay.jar", "--fix"])).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining("--manifest"),
  });
  folder.write({ "m.xml": binaryXml(builtManifest()) });
  expect(await folder.run(FIX)).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining("m.xml: it is compiled"),
  });
});
