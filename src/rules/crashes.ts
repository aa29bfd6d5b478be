// missing-uses-library, missing-class, shadowed-member and shadowed-supertype: the sites that throw when they run.
import { groupsOf, memoised, type NonEmpty } from "../collections.js";
import { type Changes, jarsOf } from "../diagnose/changes.js";
import type { Crash } from "../diagnose/failure.js";
import type { Impact } from "../diagnose/impact.js";
import { levelsOf, narrowed } from "../platform/levels.js";
import type { Program } from "../program/program.js";
import { REACHES, type Severity } from "../report-types.js";
import type { Diagnostic, Rule, RuleContext } from "./diagnostic.js";
import { blameOf, byBlame, type Referenced } from "./references.js";

export const crashes: Rule = (context) => {
  const keyOfImpact = memoised((it: Impact) => JSON.stringify(it));
  const keyOf = ({ rule, fault, exception, impact, reach, isForeseen, isDoubtful }: Crash): string =>
    [rule, fault, exception, keyOfImpact(impact), reach, isForeseen, isDoubtful].join();
  // Findings that differ only in their reach are numbered, and the worst keeps its number.
  const worstFirst = context.diagnoser
    .diagnose()
    .toSorted((a, b) => REACHES.indexOf(a.reach) - REACHES.indexOf(b.reach));
  return groupsOf(worstFirst, keyOf)
    .flatMap((alike) => byBlame(alike, context))
    .map((it) => diagnosticOf(it, context));
};

function diagnosticOf(crashes: NonEmpty<Referenced<Crash>>, context: RuleContext): Diagnostic {
  const [first] = crashes;
  const { rule, reach, impact, exception, isAssumed, isDoubtful, site, reference } = first;
  const isCertain = !impact.isConditional && !isDoubtful;
  return {
    rule,
    ...blameOf(site.owner.artifact, reference.from),
    exception,
    crashes,
    references: crashes.map((it) => it.reference),
    severity: isCertain ? "error" : severityOfUncertain(first),
    impact: impactWhereRunning(crashes),
    reach: reach === "reached" && isAssumed ? undefined : reach,
    options: optionsFor(first, context),
    hasOwnLines: isCertain && reach === "reached" && context.diagnoser.runningCode.knowsOwnCalls,
  };
}

/** Nobody can act on an object that may be created and may then be asked for a method. */
function severityOfUncertain({ fault, isDoubtful, reach }: Crash): Severity {
  return fault === "abstract-method" && isDoubtful && reach !== "reached" ? "note" : "warning";
}

export function impactWhereRunning(crashes: NonEmpty<Crash>): Impact {
  const [{ impact, reach }] = crashes;
  if (reach === "unreached" || impact.isConditional) return impact;
  return { ...impact, levels: narrowed(impact.levels, levelsOf(crashes.flatMap((it) => it.paths))) };
}

/** What may be advised for a finding that is no error. */
function optionsFor({ rule, reach, site: { owner } }: Crash, program: Program): Changes[] | undefined {
  if (reach === "possible" && rule === "missing-uses-library") return [{ manifest: "declare" }];
  const jars =
    reach === "unreached" && program.bundled.has(owner)
      ? jarsOf(program, program.libraries.bundledPackagesOf([owner.name]))
      : [];
  return jars.includes(owner.artifact) ? [{ excluded: jars }] : undefined;
}
