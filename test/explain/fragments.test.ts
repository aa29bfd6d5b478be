import { expect, it } from "vitest";
import { diagnose } from "../../src/explain/diagnose.js";
import { Matcher } from "../../src/explain/matcher.js";
import { compile } from "../support/java.js";
import { manifest } from "../support/manifests.js";
import { LEVEL_FLAGS, workspace } from "../support/workspace.js";

const BOTH_JARS = `> 2 files found with path 'META-INF/DEPENDENCIES' from inputs:
 - C:\\caches\\httpclient-4.5.13.jar
 - C:\\caches\\httpcore-4.4.15.jar`;
const lint = (module) =>
  `Error: ${module} defines classes that conflict with classes now provided by Android.`;

function diagnosesOf(log) {
  const matcher = new Matcher();
  for (const line of log.split("\n")) matcher.feed(line);
  return matcher.finish().map((crash) => diagnose(crash, undefined));
}

it.each([
  [
    "No static field INSTANCE of type Lorg/apache/http/conn/ssl/AllowAllHostnameVerifier；",
    "shadowed-member",
    /relocate/,
  ],
  [
    "(declaration of 'org.apache.commons.codec.binary.Hex' appears in /system/framework/ext.jar)",
    "shadowed-member",
    /relocate/,
  ],
  [
    "No virtual method a([B)[B in class Lorg/apache/commons/codec/binary/Base64;",
    "shadowed-member",
    /-keep class org.apache.commons.codec/,
  ],
  [
    "No virtual method iterator()Ljava/util/Iterator; in class Lorg/json/JSONArray;",
    "shadowed-member",
    /relocate/,
  ],
  ["No virtual method a()I in class Lorg/json/JSONArray;", "shadowed-member", /-keep class org.json/],
  [
    "Class 'android.content.res.XmlBlock$Parser' does not implement interface 'q.a.b'",
    "shadowed-supertype",
    /-keep class org.xmlpull/,
  ],
  [
    "R8: Library class android.content.res.XmlResourceParser implements program class org.xmlpull.v1.XmlPullParser",
    "shadowed-class",
    /^(?![^]*relocate)[^]*module: "xpp3"[^]*-keep class org.xmlpull/,
  ],
  [lint("commons-logging"), "shadowed-class", /^(?![^]*httpcomponents)[^]*group: "commons-logging"/],
  [lint("`json`"), "shadowed-class", /module: "json"/],
  [BOTH_JARS, "duplicate-file", /httpclient-4.5.13 and httpcore-4.4.15[^]*"META-INF\/DEPENDENCIES"/],
  [
    "More than one file was found with OS independent path 'META-INF/DEPENDENCIES'",
    "duplicate-file",
    /drop only the file/,
  ],
])("answers %s", (log, id, fix) => {
  expect(diagnosesOf(log)).toMatchObject([{ id, fix: expect.stringMatching(fix) }]);
});

it.each([
  "java.lang.ClassCastException: java.lang.String cannot be cast to org.json.JSONObject",
  "java.lang.ClassCastException: org.json.JSONArray cannot be cast to org.json.JSONObject",
  "Missing class org.w3c.dom.bootstrap.DOMImplementationRegistry (referenced from: void a.b())",
  BOTH_JARS.replaceAll("http", "mime4j-"),
])("blames no hidden library for %s", (log) => {
  expect(diagnosesOf(log)).toEqual([]);
});

it.each([
  ["", /drop them\.\nRemove httpcore.jar/],
  ["new org.apache.http.Extra();", /needs the jars\.\n.*drop only the file/],
])("with the app, says whether the jars or only their file can go: %s", async (code, advice) => {
  const classes = await compile([
    "package org.apache.http; public class HttpHost { public HttpHost() { toString(); } }",
    "package org.apache.http; public class Extra { public Extra() { toString(); } }",
    `package com.example; public class Main { void run() { ${code} } }`,
  ]);
  const folder = workspace({
    "log.txt": BOTH_JARS,
    "m.xml": manifest(),
    "classes/Main.class": classes.bytes("Main"),
    "httpcore.jar": classes.jar("HttpHost", "Extra"),
  });
  const { stdout } = await folder.run([
    "explain",
    "log.txt",
    "classes",
    "httpcore.jar",
    "--manifest",
    "m.xml",
    ...LEVEL_FLAGS,
    "--format",
    "json",
  ]);
  expect(JSON.parse(stdout).diagnoses[0].fix).toMatch(advice);
});
