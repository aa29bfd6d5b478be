// Runs each app, and holds the scan and its plan to what happened.
import { expect, it } from "vitest";
import { APPS, proxying } from "./device/apps.js";
import { Build, errorsOn, needsDevices } from "./device/build.js";
import { JSON_AND_XML, PROBING_JJWT } from "./device/json-and-xml.js";

const ALL = { ...APPS, ...JSON_AND_XML };
needsDevices([...Object.values(ALL), PROBING_JJWT]);

it("JJWT 0.12.6 works, and passes because its probe counts", async () => {
  const build = await Build.of(PROBING_JJWT);
  for (const { outcome } of await build.runDebug()) expect(outcome).toMatch(/^works/);
  const report = await build.scan();
  const probed = report.findings.filter((it) => it.message.includes("new JSONTokener(Reader)"));
  expect(new Set(probed.map((it) => it.severity))).toEqual(new Set(["warning"]));
  expect(errorsOn(report, 30)).toEqual([]);
});

it.each(Object.entries(ALL))("%s", async (_, { crashesOn = [], plan = [], upgrade, ...app }) => {
  const build = await Build.of(app);
  const report = await build.scan();
  for (const { level, outcome } of await build.runDebug()) {
    const errors = errorsOn(report, level);
    expect(outcome).toMatch(crashesOn.includes(level) ? /^crashes/ : /^works/);
    if (!crashesOn.includes(level)) expect(errors.map((it) => it.message)).toEqual([]);
    else
      expect(
        errors.map((it) => it.exception),
        outcome,
      ).toContain(/\w+Error/.exec(outcome)[0]);
    if (crashesOn.includes(level)) {
      const [id] = await build.explain(outcome);
      // The JVM's NoSuchFieldError names no class.
      if (!app.onJvm || id)
        expect(
          errors.map((it) => it.rule),
          outcome,
        ).toContain(id);
    }
  }

  if (upgrade) expect(report.apps[0].plan.at(-1).text).toContain(upgrade);
  expect(report.apps[0].plan.map((step) => step.action)).toEqual(plan);
  if (plan.length === 0) return;
  for (const step of report.apps[0].plan) await build.follow(step);
  expect(await build.scan()).toMatchObject({ unreadable: [], apps: [{ plan: [] }] });
  for (const { outcome } of [...(await build.runDebug()), ...(await build.runRelease())])
    expect(outcome).toMatch(/^works/);
  expect(await build.scanApk({ mapping: "mapping.txt" })).toMatchObject({
    unreadable: [],
    apps: [{ plan: [] }],
  });
});

it.each([
  ["ClassCastException", "org.apache.http.conn.ssl.AllowAllHostnameVerifier.INSTANCE.hashCode();"],
  ["IllegalArgumentException", "HttpClients.createDefault().execute(new HttpGet(url));"],
])(
  "a release build that lacks the rule for a Proxy's interface throws %s, and fails the scan",
  async (exception, code) => {
    const build = await Build.of(proxying(code));
    for (const step of (await build.scan()).apps[0].plan) await build.follow(step);
    const [rule] = /-keep interface .*CloseableHttpResponse/.exec(build.rules);
    build.rules = build.rules.replace(rule, "");
    for (const { outcome } of await build.runRelease()) expect(outcome).toContain(exception);
    const report = await build.scanApk({ mapping: "mapping.txt" });
    expect(errorsOn(report, 30).map((it) => it.exception)).toEqual([exception]);
    expect(report.apps[0].plan).toMatchObject([
      { action: "keep", keepRules: [expect.stringMatching(/^-keep interface .*\.CloseableHttpResponse$/)] },
    ]);
  },
);
