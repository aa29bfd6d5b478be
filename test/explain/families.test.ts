import { expect, it } from "vitest";
import { workspace } from "../support/workspace.js";

const HTTP = "org.apache.http";
const CASES = [
  [
    `java.lang.LinkageError: Method void a.B.setParams() overrides final method in class L${HTTP.replaceAll(".", "/")}/params/A;`,
    "shadowed-member",
  ],
  [
    `Class a.B method void a.B.f(${HTTP}.HttpHost) resolves differently in superclass a.C`,
    "split-class-loader",
  ],
  [`java.lang.ClassCastException: ${HTTP}.HttpHost cannot be cast to ${HTTP}.HttpHost`, "split-class-loader"],
  [
    `java.lang.ClassCastException: ${HTTP}.HttpHost cannot be cast to java.io.Serializable`,
    "shadowed-supertype",
  ],
  [
    `java.lang.VerifyError: Superclass ${HTTP}.params.BasicHttpParams of a.B is declared final`,
    "shadowed-supertype",
  ],
  [
    `Verifier rejected class a.B: [0x0] can't resolve returned type 'Unresolved Reference: ${HTTP}.HttpException'`,
    "missing-uses-library",
  ],
  [
    `java.lang.VerifyError: can't resolve returned type 'Unresolved Reference: ${HTTP}.entity.mime.Header'`,
    "missing-class",
  ],
  [`Method 'void ${HTTP}.impl.A.f()' is inaccessible to class 'a.B'`, "shadowed-member"],
  [
    `java.lang.AbstractMethodError: abstract method "void ${HTTP}.HttpRequestInterceptor.process()"`,
    "shadowed-member",
    /-keepclassmembers/,
  ],
  [
    "a.b: No suitable Log implementation",
    "missing-class",
    /-keep class org.apache.commons.logging.impl.LogFactoryImpl/,
  ],
  [
    'java.lang.ClassNotFoundException: Didn\'t find class "my.logging.impl.LogFactoryImpl"',
    "missing-class",
    /-keep class my.logging.Log /,
  ],
  [
    `R8: Missing class javax.naming.Name (referenced from: void my.${HTTP}.conn.ssl.A.f())`,
    "shrinker-missing-class",
    /-dontwarn javax.naming/,
  ],
  [
    `D8: Type \`${HTTP}.HttpHost\` was not found, it is required for desugaring`,
    "shrinker-missing-class",
    /^Scan the app(?![^]*dontwarn)/,
  ],
  [
    `java.lang.RuntimeException: Stub!\n at ${HTTP}.HttpHost.<init>(A.java:1)\n at org.robolectric.Runner.run(A.java:1)`,
    "unit-test-stubs",
    /shadows-httpclient/,
  ],
  [
    `java.lang.RuntimeException: Stub!\n at ${HTTP}.HttpHost.<init>(A.java:1)`,
    "packaged-stubs",
    /<uses-library/,
  ],
  ["java.lang.ClassCastException: a.B cannot be cast to a.C"],
  ["java.lang.VerifyError: Verifier rejected class a.B"],
  [
    "R8: Missing class javax.naming.Name (referenced from: void a.B.f())",
    "shrinker-missing-class",
    /^Give explain/,
  ],
];

it.each(CASES)("%s", async (log, id = undefined, fix = /./) => {
  const { stdout } = await workspace({ log }).run(["explain", "log", "--format", "json"]);
  expect(JSON.parse(stdout).diagnoses).toMatchObject(id ? [{ id, fix: expect.stringMatching(fix) }] : []);
});
