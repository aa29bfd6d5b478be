// Builds apps with R8, and holds the scan of the APK, and every rule that it prints, to Android's runtime.
import { expect, it } from "vitest";
import { OVERRIDE_RULE } from "../../src/platform/apache.js";
import { Build, errorsOn, needsDevices } from "./device/build.js";

const LOGGING = "org.apache.commons.logging";
const logging = (version, rules = "") => ({
  libraries: [`commons-logging:commons-logging:${version}`],
  code: `${LOGGING}.LogFactory.getLog("app").trace("started"); return "logged";`,
  rules: `-dontwarn **\n${rules}`,
});
const BROKEN = {
  "commons-logging 1.1.1 without a rule": logging("1.1.1"),
  "commons-logging 1.2 without a rule": logging("1.2"),
  "commons-logging 1.3 without a rule": logging("1.3.5"),
  "commons-logging kept whole": logging("1.2", `-keep class ${LOGGING}.** { *; }`),
  "a relocated commons-logging": { ...logging("1.2"), moved: [LOGGING] },
  "a relocated commons-logging kept whole": {
    ...logging("1.2", `-keep class shaded.${LOGGING}.** { *; }`),
    moved: [LOGGING],
  },
  "half of httpcore renamed": {
    libraries: ["org.apache.httpcomponents:httpcore:4.4.16"],
    code: `org.apache.http.Header header = new org.apache.http.message.BasicHeader("a", "b"); return header.getElements().length;`,
    rules: "-dontwarn **\n-dontoptimize\n-keepnames class org.apache.http.message.BasicHeader",
  },
  "commons-codec's members renamed": {
    libraries: ["commons-codec:commons-codec:1.11"],
    code: "return org.apache.commons.codec.binary.Hex.encodeHex(new byte[2]).length;",
    rules: "-dontoptimize\n-keep class org.apache.commons.codec.binary.Hex",
  },
  "commons-codec optimised under its own names": {
    libraries: ["commons-codec:commons-codec:1.15"],
    code: "return org.apache.commons.codec.binary.Base64.encodeBase64(new byte[2]).length;",
    rules: "-dontobfuscate",
  },
};

needsDevices(Object.values(BROKEN));

it.each(Object.entries(BROKEN))("%s", async (_, app) => {
  const build = await Build.of(app);
  if (app.moved) await build.relocate([...build.jars.keys()], app.moved);
  const runs = await build.runRelease();
  expect(runs.map((it) => it.outcome).join()).toContain("crashes");
  const report = await build.scanApk();
  for (const { level, outcome } of runs) {
    for (const it of [report, await build.scanApk({ mapping: "mapping.txt" })])
      expect(errorsOn(it, level).length > 0, `${level}: ${outcome}`).toBe(outcome.startsWith("crashes"));
    if (outcome.startsWith("crashes"))
      expect(await build.explain(outcome), outcome).toContain(errorsOn(report, level)[0].rule);
  }

  const { plan } = report.apps[0];
  expect(plan.map((step) => step.action)).toEqual(["keep"]);
  await build.follow(plan[0]);
  for (const { outcome } of await build.runRelease()) expect(outcome).toMatch(/^works/);
  expect((await build.scanApk()).apps[0].plan).toEqual([]);
});

it("an idle library can be excluded, with the rule that R8 then needs", async () => {
  const build = await Build.of({
    libraries: ["commons-codec:commons-codec:1.11"],
    sdk: [
      'public class Sdk { public static String name() { return "sdk"; } }',
      'public class Idle { public static String hash() { return org.apache.commons.codec.digest.DigestUtils.md5Hex(""); } }',
    ],
    code: "return sdk.Sdk.name();",
    rules: "-keep class sdk.** { *; }",
  });
  const { fix } = (await build.scan()).findings.find((it) => it.rule === "shadowed-class");
  expect(fix).toMatch(/^Remove commons-codec/);
  build.jars.delete("commons-codec:commons-codec:1.11");
  await expect(build.runRelease()).rejects.toThrow(/Missing class/);
  await build.follow({ action: "keep", text: fix });
  for (const { outcome } of await build.runRelease()) expect(outcome).toMatch(/^works/);
});

it("the rule for overrides keeps what Android's library calls", async () => {
  const build = await Build.of({
    isDeclared: true,
    imports: ["org.apache.http", "org.apache.http.protocol"],
    sdk: [
      'public class Stamp implements HttpRequestInterceptor { public void process(HttpRequest request, HttpContext context) { request.addHeader("a", "b"); } }',
    ],
    code: `BasicHttpProcessor chain = new BasicHttpProcessor(); chain.addInterceptor(new sdk.Stamp());
      HttpRequest request = new org.apache.http.message.BasicHttpRequest("GET", "/");
      chain.process(request, null); return request.getAllHeaders()[0].getValue();`,
    rules: `-dontwarn **\n${OVERRIDE_RULE}`,
  });
  for (const { outcome } of await build.runRelease()) expect(outcome).toMatch(/^works/);
});
