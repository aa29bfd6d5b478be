// Runs each app, and holds the scan and its plan to what happened.
import { expect, it } from "vitest";
import { APPS, PROXYING } from "./device/apps.js";
import { Build, errorsOn, needsDevices } from "./device/build.js";
import { JSON_AND_XML } from "./device/json-and-xml.js";

const ALL = { ...APPS, ...JSON_AND_XML };
needsDevices(Object.values(ALL));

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

it("a release build that lacks the rule for a Proxy's interface crashes, and fails the scan", async () => {
  const build = await Build.of(PROXYING);
  for (const step of (await build.scan()).apps[0].plan) await build.follow(step);
  const [rule] = /-keep interface .*CloseableHttpResponse/.exec(build.rules);
  build.rules = build.rules.replace(rule, "");
  for (const { outcome } of await build.runRelease()) expect(outcome).toMatch(/^crashes.*ClassCastException/);
  expect((await build.scanApk({ mapping: "mapping.txt" })).apps[0].plan).toMatchObject([
    { action: "keep", keepRules: [rule] },
  ]);
});
