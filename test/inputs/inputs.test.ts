import { symlinkSync } from "node:fs";
import { beforeAll, describe, expect, it } from "vitest";
import { CLEAN, compile, PAY } from "../support/java.js";
import { manifest } from "../support/manifests.js";
import { brief, scanFiles, workspace } from "../support/workspace.js";
import { zip } from "../support/zip.js";

const ENTRY = "com/vendor/pay/Pay.class";
const REFERENCES = [
  "new HttpGet in send:4",
  "call HttpGet.<init> in send:4",
  "call HttpGet.getMethod in send:4",
];
let classes, pay, jar;
beforeAll(async () => {
  classes = await compile([PAY, CLEAN]);
  pay = classes.bytes("Pay");
  jar = classes.jar("Pay");
});

const artifactsOf = (report) => report.findings.map((finding) => finding.artifact);

describe("an odd archive gives the clean one's result", () => {
  const future = () => Buffer.concat([pay.subarray(0, 6), Buffer.of(0, 200), pay.subarray(8)]);
  it.each(
    Object.entries({
      clean: () => jar,
      stored: () => zip({ [ENTRY]: pay }, { stored: true }),
      zip64: () => zip({ [ENTRY]: pay }, { zip64: true }),
      "sizes after the data": () => zip({ [ENTRY]: pay }, { streamed: true }),
      "a comment": () => zip({ [ENTRY]: pay }, { comment: "PK\x05\x06 built by a vendor".repeat(3) }),
      "a script before it": () => Buffer.concat([Buffer.from('#!/bin/sh\nexec java -jar "$0"\n'), jar]),
      "padding after an entry's data": () => zip([[ENTRY, pay, { padding: 3 }]]),
      "a duplicate entry": () =>
        zip([
          [ENTRY, pay],
          [ENTRY, pay],
        ]),
      "a name in GBK": () => zip([[Buffer.from("d6a7b8b62e636c617373", "hex"), pay]]),
      "backslashes in names": () => zip({ [ENTRY.replaceAll("/", "\\")]: pay }),
      "a class version from the future": () => zip({ [ENTRY]: future() }),
      "the encryption flag on plain data": () => zip([[ENTRY, pay, { flags: 1 }]]),
      "module-info": () => zip({ [ENTRY]: pay, "module-info.class": "ignored" }),
      "macOS side files": () => zip({ [ENTRY]: pay, "__MACOSX/a/Pay.class": "x", "com/._Pay.class": "x" }),
      "multi-release versions": () => zip({ [ENTRY]: pay, [`META-INF/versions/11/${ENTRY}`]: future() }),
    }),
  )("%s", async (_, make) => {
    const report = await scanFiles({ "sdk.jar": make() });
    expect(report.unreadable).toEqual([]);
    expect(report.scanned).toEqual({ artifacts: 1, classes: 1 });
    expect(report.findings.flatMap((finding) => finding.references.map(brief))).toEqual(REFERENCES);
  });
});

describe("containers", () => {
  it("names what is nested by the way to it", async () => {
    const aar = zip({
      "AndroidManifest.xml": manifest(),
      "classes.jar": jar,
      "libs/net.jar": jar,
      "lint.jar": jar,
    });
    const report = await scanFiles({
      "sdk.aar": aar,
      "all.zip": zip({ "web.war": zip({ "WEB-INF/lib/a.jar": jar }) }),
    });
    expect(artifactsOf(report)).toEqual([
      "all.zip!/web.war!/WEB-INF/lib/a.jar",
      "sdk.aar!/classes.jar",
      "sdk.aar!/libs/net.jar",
    ]);
  });

  it("reads repeated entries once each when they have the same contents", async () => {
    const report = await scanFiles({ "all.zip": zip([..."abab"].map((name) => [`${name}.jar`, jar])) });
    expect(report.scanned).toEqual({ artifacts: 2, classes: 2 });
  });

  it("goes by contents when a file is misnamed", async () => {
    const report = await scanFiles({ "sdk.bin": jar, "Pay.jar": pay, "SDK.JAR": jar });
    expect(artifactsOf(report)).toEqual(["Pay.jar", "SDK.JAR", "sdk.bin"]);
  });
});

describe("finding inputs", () => {
  it("takes a folder's loose classes for one artifact, and skips what is no code", async () => {
    const folder = workspace({
      [`out/${ENTRY}`]: pay,
      "out/Clean.class": classes.bytes("Clean"),
      "out/lib/a.jar": jar,
      "out/a.txt": "",
    });
    const report = await folder.scan(["out/"]);
    expect(artifactsOf(report)).toEqual(["out", "out/lib/a.jar"]);
    expect(report.scanned).toEqual({ artifacts: 2, classes: 3 });
  });

  it("expands a glob, unless a file has that very name", async () => {
    const folder = workspace({ "libs/a.jar": jar, "libs/deep/b.jar": jar, "libs/[a].jar": jar });
    expect(artifactsOf(await folder.scan(["libs/**/?.jar"]))).toEqual(["libs/a.jar", "libs/deep/b.jar"]);
    expect(artifactsOf(await folder.scan(["libs/[a].jar"]))).toEqual(["libs/[a].jar"]);
  });

  it("follows links, reads a file once and survives a loop", async () => {
    const folder = workspace({ "libs/real.jar": jar, "elsewhere/far.jar": jar });
    symlinkSync("real.jar", folder.path("libs/alias.jar"));
    symlinkSync("../elsewhere", folder.path("libs/linked"));
    symlinkSync("..", folder.path("libs/loop"));
    for (const paths of [["libs", "libs/real.jar"], ["libs/**/{real,far}.jar"]]) {
      expect(artifactsOf(await folder.scan(paths))).toEqual(["libs/linked/far.jar", "libs/real.jar"]);
    }
  });

  it.each([
    ["empty", /nothing to scan/],
    ["absent.jar", /no such file/],
    ["*.aar", /no file matches/],
    ["resources.jar", /nothing to scan/],
  ])("never passes on %s", async (path, reason) => {
    const folder = workspace({ "empty/notes.txt": "", "resources.jar": zip({ "a.txt": "" }) });
    expect((await folder.scan([path])).unreadable).toEqual([{ path, reason: expect.stringMatching(reason) }]);
  });
});

describe("bad input is named with its cause, and loses no other result", () => {
  const nested = (depth) => (depth === 0 ? jar : zip({ "a.jar": nested(depth - 1) }));
  const zeros = Buffer.alloc(30 * 1024 * 1024);
  it.each([
    ["a cut-off jar", () => jar.subarray(0, -30), "bad.jar", /cut off/],
    [
      "a cut-off jar that stores another",
      () => zip({ "a.jar": jar }, { stored: true }).subarray(0, -30),
      "bad.jar",
      /cut off/,
    ],
    ["an empty file", () => "", "bad.jar", /empty/],
    [
      "a Git LFS pointer",
      () => "version https://git-lfs.github.com/spec/v1\noid sha256:0\n",
      "bad.jar",
      /git lfs pull/,
    ],
    ["a web page", () => "<!DOCTYPE html><title>404</title>", "bad.jar", /failed download/],
    [
      "a cut-off class",
      () => zip({ "A.class": pay.subarray(0, -5) }),
      "bad.jar!/A.class",
      /corrupt class file/,
    ],
    [
      "a cut-off class without Apache",
      () => zip({ "A.class": classes.bytes("Clean").subarray(0, -5) }),
      "bad.jar!/A.class",
      /corrupt class file/,
    ],
    ["a wrong checksum", () => zip([["A.class", pay, { crc: 1 }]]), "bad.jar!/A.class", /corrupt zip entry/],
    [
      "a wrong checksum on stored data",
      () => zip([["A.class", pay, { crc: 1, method: 0 }]]),
      "bad.jar!/A.class",
      /corrupt zip entry/,
    ],
    [
      "a wrong checksum and padding",
      () => zip([["A.class", pay, { crc: 1, padding: 3 }]]),
      "bad.jar!/A.class",
      /corrupt zip entry/,
    ],
    [
      "an encrypted entry",
      () => zip([["A.class", pay, { crc: 1, flags: 1 }]]),
      "bad.jar!/A.class",
      /encrypted/,
    ],
    ["bzip2", () => zip([["A.class", pay, { method: 12 }]]), "bad.jar!/A.class", /method 12/],
    [
      "a size that lies",
      () => zip([["A.class", zeros, { size: 100 }]]),
      "bad.jar!/A.class",
      /past its declared size/,
    ],
    [
      "a huge class",
      () => zip([["A.class", pay, { size: 2 ** 31 }]]),
      "bad.jar!/A.class",
      /size limit of 32 MiB/,
    ],
    [
      "too much expansion",
      () => zip([..."abcdef"].map((name) => [`${name}.class`, zeros])),
      "bad.jar",
      /expands past the limit/,
    ],
    ["deep nesting", () => nested(20), `bad.jar${"!/a.jar".repeat(17)}`, /nest more than 16/],
  ])("%s", async (_, make, path, reason) => {
    const report = await scanFiles({ "bad.jar": make(), "good.jar": jar });
    expect(report.unreadable).toEqual([{ path, reason: expect.stringMatching(reason) }]);
    expect(artifactsOf(report)).toEqual(["good.jar"]);
  });

  it("keeps the other entries of a damaged jar", async () => {
    const report = await scanFiles({
      "sdk.jar": zip([
        ["A.class", pay, { crc: 1 }],
        ["B.class", "text"],
        [ENTRY, pay],
      ]),
    });
    expect(report.unreadable.map((it) => it.path)).toEqual(["sdk.jar!/A.class", "sdk.jar!/B.class"]);
    expect(report.findings[0].references.map(brief)).toEqual(REFERENCES);
  });

  it("names a damaged class in any part of a large folder", async () => {
    const names = Array.from({ length: 1100 }, (_, n) => `out/C${1000 + n}.class`);
    const damaged = [0, 499, 500, 1099].map((index) => names[index]);
    const files = names.map((name) => [name, damaged.includes(name) ? "text" : classes.bytes("Clean")]);
    const report = await workspace(Object.fromEntries(files)).scan(["out"]);
    expect(report.unreadable.map((it) => it.path)).toEqual(damaged);
  });

  it("names a corrupt loose class and a dangling link", async () => {
    const folder = workspace({ "out/Bad.class": pay.subarray(0, 50), "out/Pay.class": pay });
    symlinkSync("gone.jar", folder.path("out/link.jar"));
    const report = await folder.scan(["out"]);
    expect(report.unreadable.map((it) => it.path)).toEqual(["out/Bad.class", "out/link.jar"]);
    expect(artifactsOf(report)).toEqual(["out"]);
  });
});
