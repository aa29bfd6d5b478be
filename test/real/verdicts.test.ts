import { readFileSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { unzipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { mavenArtifact, mavenArtifacts } from "../../scripts/maven.js";
import { dex } from "../support/dex.js";
import { compile } from "../support/java.js";
import { manifest, OPTIONAL, REQUIRED } from "../support/manifests.js";
import { needs } from "../support/tools.js";
import { ofRule, ROOT, scanFiles, workspace } from "../support/workspace.js";
import { zip } from "../support/zip.js";

const VOLLEY = "com.android.volley:volley:1.2.1:aar";
const ASYNC_HTTP = "com.loopj.android:android-async-http:1.4.6";
const ANDROID_SDK = "com.google.android:android:4.1.1.4";
needs(["mvn"]);

async function app(coordinates, { declared = false, files = {} } = {}) {
  const folder = workspace({ "AndroidManifest.xml": manifest(declared ? OPTIONAL : ""), ...files });
  const paths = await mavenArtifacts(coordinates);
  const inputs = paths.map((path, index) => ({ path, name: coordinates[index].split(":")[1] }));
  const report = await folder.scan([...Object.keys(files), ...inputs], {
    manifest: "AndroidManifest.xml",
    minSdk: 21,
    targetSdk: 35,
  });
  expect(report.unreadable).toEqual([]);
  return report;
}

const rulesOf = (report) => report.findings.map((finding) => finding.rule);

it("Volley needs the library, and declaring it leaves only the warning", async () => {
  expect(rulesOf(await app([VOLLEY]))).toEqual(["missing-uses-library", "legacy-reference"]);
  expect(rulesOf(await app([VOLLEY], { declared: true }))).toEqual(["legacy-reference"]);
});

it("android-async-http is clean from the version that relocates HttpClient", async () => {
  expect(rulesOf(await app([ASYNC_HTTP]))).toContain("missing-uses-library");
  expect(
    rulesOf(await app(["com.loopj.android:android-async-http:1.4.9", "cz.msebera.android:httpclient:4.5.8"])),
  ).toEqual([]);
});

it.each([
  ["1.9.6", ["AndroidNClassLoader"]],
  ["1.9.14", []],
])("Tinker %s splits the library in %j", async (version, loaders) => {
  const report = await app([VOLLEY, `com.tencent.tinker:tinker-android-loader:${version}:aar`], {
    declared: true,
  });
  const splitting = ofRule(report, "split-class-loader").map((finding) =>
    finding.references[0].from.split(".").at(-1),
  );
  expect(splitting).toEqual(loaders);
});

describe("a bundled HttpClient 4.5", () => {
  const BUNDLE = [
    "org.apache.httpcomponents:httpclient:4.5.14",
    "org.apache.httpcomponents:httpcore:4.4.16",
    "commons-codec:commons-codec:1.15",
    "commons-logging:commons-logging:1.2",
  ];

  it("raises no error while nothing calls it", async () => {
    expect((await app(BUNDLE)).findings.filter((finding) => finding.severity === "error")).toEqual([]);
  });

  it("crashes on every level once something does", async () => {
    const source =
      "package app; class Main { Object f() { return org.apache.http.impl.client.HttpClients.createDefault(); } }";
    const classes = await compile([source], { flags: ["-classpath", await mavenArtifact(BUNDLE[0])] });
    const findings = ofRule(await app(BUNDLE, { files: { "app.jar": classes.jar() } }), "shadowed-member");
    const everywhere = findings.filter(
      ({ apiLevels }) => apiLevels.min === 21 && apiLevels.max === undefined,
    );
    expect(everywhere.flatMap((finding) => finding.references)).toContainEqual(
      expect.objectContaining({
        target: "org.apache.http.conn.ssl.AllowAllHostnameVerifier",
        member: "INSTANCE",
      }),
    );
  });
});

it("the SDK's own android.jar is taken for stubs", async () => {
  expect(rulesOf(await app([ANDROID_SDK]))).toContain("packaged-stubs");
});

it("a real library has the same references as dex", async () => {
  const jar = readFileSync(await mavenArtifact(ASYNC_HTTP));
  // dx moves, merges and drops instructions, so what agrees is who uses what.
  const uses = async (files) => {
    const references = (await scanFiles(files)).findings.flatMap((finding) => finding.references);
    return [
      ...new Set(
        references.map(({ from, fromMember, target, member }) => `${from}.${fromMember} ${target}.${member}`),
      ),
    ].sort();
  };
  expect(await uses({ "a.dex": await dex(jar) })).toEqual(await uses({ "a.jar": jar }));
});

describe("manifests from aapt2", () => {
  needs(["aapt2"]);

  it.each([
    ["app.apk", [], ""],
    ["sparse.apk", ["--enable-sparse-encoding"], ""],
    ["app.aab", ["--proto-format"], "base/"],
  ])("give %s its verdict, with values from its resources", async (name, flags, module) => {
    const values = (body) => `<resources>${body}</resources>`;
    const folder = workspace({
      "AndroidManifest.xml": manifest(
        REQUIRED.replace("/>", 'android:required="@bool/needed" />'),
        '<uses-sdk android:minSdkVersion="19" android:targetSdkVersion="@integer/target" />',
      ),
      "res/values/v.xml": values(
        '<bool name="needed">true</bool><integer name="other">30</integer><integer name="target">27</integer>',
      ),
      "res/values-v26/v.xml": values(
        '<bool name="needed">false</bool><integer name="target">@integer/other</integer>',
      ),
    });
    const aapt2 = (...args) => execa("aapt2", args, { cwd: folder.folder });
    await aapt2("compile", "--dir", "res", "-o", "res.zip");
    await aapt2(
      "link",
      ...flags,
      "--manifest",
      "AndroidManifest.xml",
      "-I",
      await mavenArtifact(ANDROID_SDK),
      "-o",
      "out.zip",
      "res.zip",
    );
    const { "AndroidManifest.xml": compiled, ...tables } = unzipSync(readFileSync(folder.path("out.zip")));
    const entries = {
      [module ? "base/manifest/AndroidManifest.xml" : "AndroidManifest.xml"]: compiled,
      [module ? "base/dex/classes.dex" : "classes.dex"]: await dex(
        readFileSync(join(ROOT, "samples/libs/pay-sdk-1.0.jar")),
      ),
      ...Object.fromEntries(Object.entries(tables).map(([entry, bytes]) => [module + entry, bytes])),
    };
    const report = await scanFiles({ [name]: zip(entries) });
    expect(report.apps).toMatchObject([{ source: name, minSdk: 19, targetSdk: 30, declaresLibrary: true }]);
    expect(rulesOf(report)).toEqual(["required-uses-library", "legacy-reference"]);
  });
});

describe("the samples", () => {
  needs(["aapt2"]);

  it("are what their sources build to", async () => {
    const rebuilt = workspace();
    await execa("tsx", ["scripts/build-samples.ts", rebuilt.folder], { cwd: ROOT, preferLocal: true });
    for (const [paths, patch] of [[["libs"]], [["shop.apk"], "patch.dex"]]) {
      const report = await rebuilt.scan(paths, { patch });
      expect(report.findings.length).toBeGreaterThan(1);
      expect(await rebuilt.scan(paths, { patch, cwd: join(ROOT, "samples") })).toEqual(report);
    }
  });
});
