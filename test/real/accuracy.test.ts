// The verdicts that the README counts.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { APACHE } from "../../src/platform/apache.js";
import { ROOT } from "../support/workspace.js";
import { Build, errorsOn, needsDevices } from "./device/build.js";
import { COUNTED_APPS } from "./device/counted-apps.js";
import { JSON_AND_XML, PROBING_JJWT } from "./device/json-and-xml.js";

needsDevices(COUNTED_APPS.map((it) => it.app));

it.each(COUNTED_APPS)("$name", async ({ app, crashesOn, isFalseError }) => {
  const build = await Build.of(app);
  const runs = await build.runDebug();
  const report = await build.scan();
  const levelsWhere = (holds) => runs.filter(holds).map((it) => it.level);
  expect(levelsWhere(({ outcome }) => outcome.startsWith("crashes"))).toEqual(crashesOn);
  const failsOn = levelsWhere(({ level }) => errorsOn(report, level).length > 0);
  if (isFalseError) expect(failsOn).not.toEqual([]);
  else expect(failsOn).toEqual(crashesOn);

  // One check does not change another's findings.
  const ofApache = ({ findings }) =>
    findings
      .flatMap(({ rule, reach, references }) => references.map((it) => ({ rule, reach, ...it })))
      .filter((it) => APACHE.packages.some((name) => it.target.startsWith(name)));
  for (const checks of [["apache"], ["apache", "json"], ["apache", "xml"], ["all"]])
    expect(ofApache(await build.scan({ checks })), checks.join()).toEqual(ofApache(report));
});

it("the README counts them, with the apps on org.json and XML", () => {
  const all = [...COUNTED_APPS, ...Object.values(JSON_AND_XML), PROBING_JJWT];
  const working = all.filter(({ crashesOn = [] }) => crashesOn.length === 0);
  const crashing = all.length - working.length;
  const passed = working.filter((it) => !it.isFalseError).length;
  expect(readFileSync(join(ROOT, "README.md"), "utf8")).toContain(
    `catches ${crashing} of ${crashing} crashes and passes ${passed} of ${working.length} working apps`,
  );
});
