import { describe, expect, it } from "vitest";
import { readBundleManifest, readManifest } from "../../src/readers/manifest/index.js";
import { binaryXml, builtManifest, element, manifest, OPTIONAL, protoXml } from "../support/manifests.js";

const TEXT = manifest(OPTIONAL, '<uses-sdk android:minSdkVersion="21" android:targetSdkVersion="35" />');
const FACTS = {
  minSdk: 21,
  targetSdk: 35,
  usesLibraries: [{ name: "org.apache.http.legacy", required: false, parent: "application" }],
};

describe("a source manifest", () => {
  const gbk = Buffer.from("d6a7b8b6", "hex");
  it.each([
    ["plain", Buffer.from(TEXT)],
    ["with a byte-order mark and CRLF", Buffer.from(`\ufeff${TEXT.replaceAll("\n", "\r\n")}`)],
    ["in UTF-16LE", Buffer.from(`\ufeff<?xml version="1.0" encoding="utf-16"?>${TEXT}`, "utf16le")],
    ["in UTF-16BE", Buffer.from(`\ufeff${TEXT}`, "utf16le").swap16()],
    [
      "in GBK",
      Buffer.concat([
        Buffer.from('<?xml version="1.0" encoding="GBK"?><!-- '),
        gbk,
        Buffer.from(` -->${TEXT}`),
      ]),
    ],
    [
      "in GBK that it does not declare",
      Buffer.concat([Buffer.from("<!-- "), gbk, Buffer.from(` -->${TEXT}`)]),
    ],
    [
      "with another prefix",
      Buffer.from(TEXT.replaceAll("android:", "a:").replace("xmlns:android", "xmlns:a")),
    ],
    ["with placeholders", Buffer.from(TEXT.replace("<application", '<application android:label="${name}"'))],
  ])("reads the same %s", (_, bytes) => {
    expect(readManifest(bytes)).toMatchObject(FACTS);
  });

  it("leaves absent levels unknown", () => {
    expect(readManifest(Buffer.from(manifest()))).toMatchObject({ minSdk: undefined, targetSdk: undefined });
  });

  it("gives the line of an error", () => {
    expect(() => readManifest(Buffer.from(manifest("<activity>")))).toThrow(/malformed XML at line 5/);
    expect(() => readManifest(Buffer.from("<resources />"))).toThrow(/not an Android manifest/);
  });

  it("never expands an external entity", () => {
    const text = `<!DOCTYPE manifest [<!ENTITY outside SYSTEM "other.xml">]>${manifest("&outside;")}`;
    expect(() => readManifest(Buffer.from(text))).toThrow(/undefined entity/);
  });
});

describe.each([
  ["binary XML in UTF-16", (tree) => readManifest(binaryXml(tree))],
  ["binary XML in UTF-8", (tree) => readManifest(binaryXml(tree, { utf8: true }))],
  ["binary XML with only resource ids", (tree) => readManifest(binaryXml(tree, { blankNames: true }))],
  ["protobuf", (tree) => readBundleManifest(protoXml(tree))],
])("%s", (_, read) => {
  it("gives the levels and the declaration", () => {
    expect(read(builtManifest({ required: false }))).toMatchObject(FACTS);
    expect(read(builtManifest({ required: true })).usesLibraries[0].required).toBe(true);
  });

  it("takes a preview's code name for 10000", () => {
    expect(read(builtManifest({ targetSdk: "Baklava" }))).toMatchObject({ minSdk: 21, targetSdk: 10000 });
  });

  it("lets the last <uses-sdk> set both levels", () => {
    const outside = [element("uses-sdk", { minSdkVersion: 29 })];
    expect(read(builtManifest({ targetSdk: 27, outside }))).toMatchObject({ minSdk: 29, targetSdk: 29 });
  });

  it("applies Android's defaults", () => {
    expect(read(builtManifest({ minSdk: null }))).toMatchObject({
      minSdk: 1,
      targetSdk: 1,
      usesLibraries: [],
    });
  });
});
