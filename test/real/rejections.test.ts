// Classes that fail to link or verify, on Android's own runtime.
import { expect, it } from "vitest";
import { Build, errorsOn, needsDevices } from "./device/build.js";

const CORE = "org.apache.httpcomponents:httpcore:4.4.16";
const CODEC = "commons-codec:commons-codec:1.17.1";
const HTTP = "org.apache.http";
const sdk = (members, more = {}) => ({
  sdk: [`public class Sdk { public static Object idle() { return 1; } ${members} }`],
  code: "return sdk.Sdk.idle();",
  ...more,
});
const returning = (type) => `static ${type} make(${HTTP}.client.ClientProtocolException it) { return it; }`;

const STACKS = `public static class Base { public int timeout; }
  public static class Old extends Base implements ${HTTP}.HttpRequestInterceptor { public void process(${HTTP}.HttpRequest r, ${HTTP}.protocol.HttpContext c) {} }`;

/** Each app, with the level on which it throws and what. */
const APPS = {
  "an absent class that is returned as another": [sdk(returning("Exception")), 30, "VerifyError"],
  "the same below targetSdk 30": [sdk(returning("Exception"), { targetSdk: 29 })],
  "an absent class that is returned as Object": [sdk(returning("Object"))],
  "an array of an absent class that is returned as another": [
    sdk(`static ${HTTP}.Header[] widen(${HTTP}.message.BasicHeader[] all) { return all; }`),
    30,
    "VerifyError",
  ],
  "an absent class out of an array": [
    sdk(`static ${HTTP}.Header first(${HTTP}.message.BasicHeader[] all) { return all[0]; }`),
    30,
    "VerifyError",
  ],
  "an absent class that is passed on before it is returned": [
    sdk(
      `static void take(${HTTP}.Header it) {} static ${HTTP}.Header pass(${HTTP}.message.BasicHeader it) { take(it); return it; }`,
    ),
  ],
  "a class that cannot load, returned as its superclass": [
    sdk(`${STACKS} static Old old; static Base stack() { return old; }`),
    30,
    "VerifyError",
  ],
  "a field that is used through a class that cannot load": [
    sdk(`${STACKS} static void set(Old old) { Base it = old; it.timeout = 5; }`, { targetSdk: 29 }),
    30,
    "VerifyError",
  ],
  "a package-private member of Android's, used from the same package": [
    {
      libraries: ["commons-codec:commons-codec:1.3"],
      sdkPackage: "org.apache.commons.codec.binary",
      sdk: [
        "public class Peek { public static Object trim() { return Base64.discardWhitespace(new byte[1]); } }",
      ],

      code: "return org.apache.commons.codec.binary.Peek.trim();",
    },
    27,
    "IllegalAccessError",
  ],
  "a superclass that Android's copy lacks": [
    sdk(
      "static org.apache.commons.codec.binary.BaseNCodec make() { return new org.apache.commons.codec.binary.Base64(); }",
      { libraries: [CODEC] },
    ),
    27,
    "VerifyError",
  ],
  "a superclass that is final on Android": [
    {
      libraries: [CORE],
      sdk: [`public class Params extends ${HTTP}.params.BasicHttpParams {}`],
      code: "return new sdk.Params() != null;",
    },
    27,
    "VerifyError",
  ],
  "a JDK interface that Android's copy lacks": [
    {
      libraries: [CORE],
      code: `Object it = new ${HTTP}.message.BasicHeader("a", "b"); return (java.io.Serializable) it != null;`,
    },
    27,
    "ClassCastException",
  ],
  "a lookup without a catch": [
    { code: `return Class.forName("${HTTP}.HttpHost");` },
    30,
    "ClassNotFoundException",
  ],
};

needsDevices(Object.values(APPS).map(([app]) => app));

it.each(Object.entries(APPS))("%s", async (_, [app, crashesOn, exception]) => {
  const build = await Build.of(app);
  const runs = await build.runDebug();
  for (const report of [await build.scan(), await build.scanApk()]) {
    for (const { level, outcome } of runs) {
      expect(outcome).toMatch(level === crashesOn ? `crashes: java.lang.${exception}` : "works");
      expect(errorsOn(report, level).map((it) => it.exception)).toEqual(
        level === crashesOn ? [exception] : [],
      );
      // A log that names only the SDK's own classes cannot be told from any other rejection.
      if (level === crashesOn && !outcome.includes("Unresolved Reference: sdk."))
        expect(await build.explain(outcome), outcome).toContain(errorsOn(report, level)[0].rule);
    }
  }
});
