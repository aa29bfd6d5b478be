// From all that was read to a report.
import { type Checked, checkProgram, type CheckSettings } from "./check-program.js";
import { distinct, sumOf } from "./collections.js";
import { Filter } from "./findings/filter.js";
import { artifactIdentity } from "./findings/identity.js";
import type { Policy } from "./findings/ignores.js";
import { classReader } from "./inputs/reopen.js";
import type { Notice } from "./notices.js";
import { librariesFor } from "./platform/libraries.js";
import type { RuleContext } from "./rules/diagnostic.js";
import { type Hints } from "./words/hints.js";
import { type Results, wordReport } from "./words/report.js";
import type { WordedReport } from "./words/worded-report.js";

import { artifactsWithCode, type Facts, type Subject } from "./subject.js";

export interface Judgement {
  report: WordedReport;
  programs: RuleContext[];
  policy: Policy;
}

export function judge({ processes, mappings, looseTexts, facts }: Subject, hints: Hints): Judgement {
  const { cwd, rules, ignore, baseline, unreadable } = facts;
  const byName = new Map(processes.flatMap((it) => it.artifacts).map((it) => [it.name, it]));
  const identityOf = (name: string): string => artifactIdentity(name, byName.get(name), cwd);
  const policy = { rules, ignore, baseline, identityOf };
  const settings: CheckSettings = {
    mappings,
    looseTexts,
    holes: facts.holes,
    isComplete: unreadable.length === 0 && !facts.hasOpaqueAssets,
    assumeReachable: facts.assumeReachable,
    hasMentions: facts.hasMentions,
    hasAllResources: facts.hasAllResources,
    build: facts.build,
    dexing: facts.dexing,
    libraries: librariesFor(facts.checks),
    readClass: classReader(),
    policy,
    filter: new Filter(policy),
    fixer: facts.fixer,
    reported: facts.reported,
  };
  const programs = processes.map((it) => checkProgram(it, settings));

  const withCode = artifactsWithCode(processes);
  const results: Results = {
    scanned: {
      artifacts: distinct(withCode.map((it) => it.name)).length,
      classes: sumOf(withCode, (it) => it.classCount),
    },
    programs,
    variant: facts.variant || undefined,
    unreadable: [...unreadable, ...programs.flatMap((it) => it.refusals)],
    notices: [...noticesOn(programs, facts), ...facts.notices, ...mappings.notices],
    ...settings.filter.leftOut(),
  };
  return { report: wordReport(results, hints), programs: programs.map((it) => it.context), policy };
}

function noticesOn(programs: readonly Checked[], { manifest, apkTask }: Facts): Notice[] {
  const notices = programs.flatMap((it) => it.notices);
  const areAllBuilt = programs.length > 0 && programs.every((it) => it.context.built);
  if (manifest !== undefined && areAllBuilt) notices.push({ kind: "unused-manifest", path: manifest });
  const hasError = programs.some(({ findings }) => findings.some((it) => it.severity === "error"));
  if (apkTask !== undefined && hasError) notices.push({ kind: "before-r8", apkTask });
  return notices;
}
