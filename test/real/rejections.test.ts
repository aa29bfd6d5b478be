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

/** Each app, with the level on which it throws and what. */
const APPS = {
  "an absent class that is returned as another": [sdk(returning("Exception")), 30, "VerifyError"],
  "the same below targetSdk 30": [sdk(returning("Exception"), { targetSdk: 29 })],
  "an absent class that is returned as Object": [sdk(returning("Object"))],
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
      if (level === crashesOn)
        expect(await build.explain(outcome), outcome).toContain(errorsOn(report, level)[0].rule);
    }
  }
});
