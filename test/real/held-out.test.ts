// Measures the README's count for libraries that did not shape the analysis.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { ROOT } from "../support/workspace.js";
import { Build, errorsOn, needsDevices } from "./device/build.js";
import { HELD_OUT } from "./device/held-out.js";

needsDevices([]);

it("the README has the count as it comes out", { timeout: 1_800_000 }, async () => {
  const results = [];
  for (const [name, app] of Object.entries(HELD_OUT)) {
    const build = await Build.of({ minSdk: 26, ...app });
    const runs = await build.runDebug();
    const report = await build.scan();
    const crashesOn = runs.flatMap(({ level, outcome }) => (outcome.startsWith("crashes") ? level : []));
    const failsOn = runs.flatMap(({ level }) => (errorsOn(report, level).length > 0 ? level : []));
    const isRight =
      crashesOn.length > 0 ? crashesOn.every((it) => failsOn.includes(it)) : failsOn.length === 0;
    results.push({
      name,
      crashes: crashesOn.length > 0,
      isRight,
      failsOn,
      runs: runs.map((it) => it.outcome.slice(0, 120)),
    });
  }
  const count = (all) => `${all.filter((it) => it.isRight).length} of ${all.length}`;
  const [crashing, working] = [results.filter((it) => it.crashes), results.filter((it) => !it.crashes)];
  expect(
    readFileSync(join(ROOT, "README.md"), "utf8"),
    results.map((it) => JSON.stringify(it)).join("\n"),
  ).toContain(`catches ${count(crashing)} crashes and passes ${count(working)} working apps`);
});
