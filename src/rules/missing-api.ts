// The Java APIs that running code uses, and that some of the app's API levels lack.
import { groupsOf, type NonEmpty } from "../collections.js";
import type { Crash } from "../diagnose/failure.js";
import { impactWhereRunning } from "./crashes.js";
import type { Diagnostic, Rule, RuleContext } from "./diagnostic.js";
import { blameOf, byBlame, type Referenced } from "./references.js";

export const missingApi: Rule = (context) =>
  groupsOf(context.diagnoser.missingApis(), (it) =>
    [it.isIndirect, it.since, it.exception, JSON.stringify(it.impact)].join(),
  )
    .flatMap((alike) => byBlame(alike, context))
    .map((it) => diagnosticOf(it, context));

function diagnosticOf(crashes: NonEmpty<Referenced<Crash>>, { diagnoser }: RuleContext): Diagnostic {
  const [{ site, reference, exception, isIndirect = false }] = crashes;
  return {
    rule: "missing-api",
    ...blameOf(site.owner.artifact, reference.from),
    exception,
    crashes,
    references: crashes.map((it) => it.reference),
    severity: isIndirect ? "warning" : "error",
    impact: impactWhereRunning(crashes),
    reach: "reached",
    hasOwnLines: !isIndirect && diagnoser.runningCode.knowsOwnCalls,
  };
}
