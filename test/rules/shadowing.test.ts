import { beforeAll, describe, expect, it } from "vitest";
import { compile, PAY } from "../support/java.js";
import { manifest, OPTIONAL } from "../support/manifests.js";
import { brief, ofRule, scanFiles, summary, workspace } from "../support/workspace.js";

const CODEC = "org.apache.commons.codec";
const user = (name, body) => `package app; class ${name} { ${body} }`;
let classes;
beforeAll(async () => {
  classes = await compile([
    PAY,
    user("NewMethod", `Object f() { return ${CODEC}.binary.Base64.encodeBase64String(null); }`),
    user("OldMethod", `Object f() { return ${CODEC}.binary.Base64.encodeBase64(null); }`),
    user("NewConstructor", `Object f() { return new ${CODEC}.binary.Base64(76); }`),
    user("Verifier", "Object f() { return org.apache.http.conn.ssl.AllowAllHostnameVerifier.INSTANCE; }"),
    user("Inherited", "void f(org.apache.http.client.methods.HttpGet get) { get.abort(); }"),
    user("FromJdk", "Object f(org.apache.http.HttpException e) { return e.getMessage(); }"),
    "package app; public abstract class Heir extends org.apache.http.client.methods.HttpRequestBase {}",
    user("ThroughHeir", "void f(Heir heir) { heir.abort(); heir.releaseConnection(); }"),
    user("Private", "boolean f(org.apache.http.client.methods.HttpRequestBase r) { return r.aborted; }"),
    user("Generic", `java.util.List<${CODEC}.net.Unused> list;`),
    user("App", `Object f() { return ${CODEC}.digest.DigestUtils.md5Hex(null); }`),
    user("Upload", "Object f() { return new org.apache.http.entity.mime.MultipartEntity(); }"),
    user("Future", "Object f() { return new android.net.http.FromAFutureAndroid(); }"),
    "package app; @org.apache.http.annotation.Contract class Annotated {}",
    `package ${CODEC}.binary; public class Base64 { public Base64(int n) {} public static byte[] encodeBase64(byte[] b) { return b; } public static String encodeBase64String(byte[] b) { return ""; } }`,
    `package ${CODEC}.binary; public class Hex { public static String encodeHexString(byte[] b) { return ""; } }`,
    `package ${CODEC}.digest; public class DigestUtils { public static String md5Hex(byte[] b) { return ${CODEC}.binary.Hex.encodeHexString(b); } }`,
    `package ${CODEC}.net; public class Unused { Object f() { return new org.apache.http.entity.mime.MultipartEntity(); } }`,
  ]);
});

function app(names, { minSdk = 21, targetSdk = 35, declared = false, bundled = true } = {}) {
  const codec = bundled ? { "codec.jar": classes.jar("Base64", "Hex", "DigestUtils", "Unused") } : {};
  const files = {
    "AndroidManifest.xml": manifest(declared ? OPTIONAL : ""),
    "app.jar": classes.jar(...names),
    ...codec,
  };
  return scanFiles(files, { minSdk, targetSdk });
}

const brokenIn = (report) =>
  ofRule(report, "shadowed-member").flatMap((finding) => finding.references.map(brief));

describe("shadowed-member", () => {
  it.each([
    [{}, [{ min: 21, max: 27 }]],
    [{ declared: true }, [{ min: 21 }]],
    [{ targetSdk: 27 }, [{ min: 21 }]],
    [{ minSdk: 28 }, []],
    [{ minSdk: 28, declared: true }, [{ min: 28 }]],
  ])("hits the levels where Android's copy wins: %j", async (options, levels) => {
    const findings = ofRule(await app(["NewMethod"], options), "shadowed-member");
    expect(findings.map((finding) => finding.apiLevels)).toEqual(levels);
  });

  it.each([
    ["NewMethod", ["call Base64.encodeBase64String in f:1"]],
    ["NewConstructor", ["call Base64.<init> in f:1"]],
    ["OldMethod", []],
    ["Inherited", []],
    ["FromJdk", []],
  ])("resolves %s by descriptor and through supertypes", async (name, expected) => {
    expect(brokenIn(await app([name], { declared: true }))).toEqual(expected);
  });

  it("sees a call through the app's own subclass, from a jar that names no Apache class", async () => {
    const report = await scanFiles(
      { "a.jar": classes.jar("Heir"), "b.jar": classes.jar("ThroughHeir") },
      { minSdk: 21, targetSdk: 27 },
    );
    expect(brokenIn(report)).toEqual(["call Heir.releaseConnection in f:1"]);
    expect(ofRule(report, "shadowed-member")[0].artifact).toBe("b.jar");
  });

  it("hits every level for a framework class", async () => {
    expect(ofRule(await app(["Verifier"], { minSdk: 30 }), "shadowed-member")).toMatchObject([
      { severity: "error", apiLevels: { min: 30 }, exception: "NoSuchFieldError" },
    ]);
  });

  it("is an IllegalAccessError for a member that is private in Android's copy", async () => {
    expect(ofRule(await app(["Private"], { declared: true }), "shadowed-member")).toMatchObject([
      { exception: "IllegalAccessError", references: [{ member: "aborted" }] },
    ]);
  });

  it.each([
    ["IllegalAccessError", "guarded"],
    ["IncompatibleClassChangeError", "guarded"],
    ["AbstractMethodError", "reached"],
  ])("an IllegalAccessError under a catch of %s is %s", async (caught, reach) => {
    const code = `boolean f(org.apache.http.client.methods.HttpRequestBase r) { try { return r.aborted; } catch (${caught} e) { return false; } }`;
    const files = {
      "AndroidManifest.xml": manifest(OPTIONAL),
      "classes/Careful.class": (await compile([user("Careful", code)])).bytes("Careful"),
    };
    const options = { manifest: "AndroidManifest.xml", minSdk: 21, targetSdk: 35 };
    const report = await workspace(files).scan(["classes"], options);
    expect(ofRule(report, "shadowed-member")).toMatchObject([{ exception: "IllegalAccessError", reach }]);
  });

  it("shows the chain into a bundled library", async () => {
    const [finding] = ofRule(await app(["App"]), "shadowed-member");
    expect(finding.message).toMatch(/^App.f calls DigestUtils.md5Hex, .* lacks Hex.encodeHexString/);
    expect(finding.references[0].chain).toEqual(["app.App", `${CODEC}.digest.DigestUtils`]);
  });

  it("is a condition without an app", async () => {
    const [finding] = ofRule(await scanFiles({ "a.jar": classes.jar("NewMethod") }), "shadowed-member");
    expect(finding).toMatchObject({
      severity: "warning",
      conditional: true,
      message: expect.stringContaining("if the app"),
    });
  });
});

describe("shadowed-class", () => {
  it("is one warning for an artifact, whose unreached code raises nothing", async () => {
    const report = await app(["OldMethod"]);
    expect(summary(report)).toEqual(["warning legacy-reference app.jar", "warning shadowed-class codec.jar"]);
    expect(report.findings[1]).toMatchObject({
      apiLevels: { min: 21, max: 27 },
      classes: [`${CODEC}.binary.Base64`, `${CODEC}.binary.Hex`],
    });
  });

  it("is all that a generic signature leads to, since that loads no class", async () => {
    expect(summary(await app(["Generic"]))).toEqual(["warning shadowed-class codec.jar"]);
  });

  it("is silent where the bundled copy always loads", async () => {
    expect(ofRule(await app(["OldMethod"], { minSdk: 28 }), "shadowed-class")).toEqual([]);
  });
});

describe("missing-class", () => {
  it("names the dependency to add, whether or not the library is declared", async () => {
    const [finding] = ofRule(await app(["Upload"], { declared: true, bundled: false }), "missing-class");
    expect(finding).toMatchObject({ severity: "error", artifact: "app.jar", apiLevels: { min: 21 } });
    expect(finding.fix).toContain("org.apache.httpcomponents:httpmime");
  });

  it("is a condition without an app", async () => {
    expect((await scanFiles({ "a.jar": classes.jar("Upload") })).findings).toMatchObject([
      { rule: "missing-class", severity: "warning", conditional: true },
    ]);
  });

  it("is no error for a class that a newer Android may have, and nothing for an annotation", async () => {
    expect(summary(await app(["Future", "Annotated"], { bundled: false }))).toEqual([
      "warning missing-class app.jar",
    ]);
  });
});
