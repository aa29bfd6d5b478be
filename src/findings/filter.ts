import { createHash } from "node:crypto";
import { compareText } from "../collections.js";
import type { ScanOptions } from "../options.js";
import {
  type Finding,
  type Reach,
  type Reference,
  type Report,
  RULE_IDS,
  SEVERITIES,
  type Severity,
} from "../report-types.js";
import type { Diagnostic } from "../rules/diagnostic.js";
import { unretraced } from "../rules/references.js";
import { RULES } from "../rules/words/catalog.js";
import { type Baseline, baselineKey } from "./baseline.js";
import { ignoreTestFor } from "./ignores.js";

export interface Policy extends Pick<ScanOptions, "rules" | "ignore"> {
  baseline: Baseline | undefined;
  /** Adds everything found to `baseline` first. */
  isUpdatingBaseline: boolean;
  identityOf: (artifact: string) => string;
}

/** A diagnostic that the user's settings leave in the report, with the references that they leave it. */
export interface Kept {
  diagnostic: Diagnostic;
  references: Reference[];
  severity: Severity;
  fingerprint: string;
}

/** A baseline does not tell the two answers apart for which no call path was found. */
const STORED_REACH = {
  reached: undefined,
  guarded: "guarded",
  possible: "unreached",
  unreached: "unreached",
} as const;

/** Applies the user's levels, ignores and baseline to the diagnostics. */
export function filterDiagnostics(
  diagnostics: readonly Diagnostic[],
  policy: Policy,
): { kept: Kept[]; suppressed: Report["suppressed"] } {
  const { baseline, isUpdatingBaseline } = policy;
  const suppressed = { ignored: 0, baseline: 0, staleBaseline: 0 };
  const kept: Kept[] = [];
  const repeats = new Map<string, number>();

  for (const diagnostic of diagnostics) {
    const level = policy.rules?.[diagnostic.rule];
    if (level === "off") continue;
    const identity = policy.identityOf(diagnostic.artifact);
    const isIgnored = ignoreTestFor(policy.ignore ?? [], diagnostic, identity);
    const isKept = (reference: Reference | undefined): boolean => {
      const former = reference && unretraced(reference);
      if (isIgnored && (isIgnored(reference) || (former && isIgnored(former)))) {
        suppressed.ignored++;
        return false;
      }
      if (!baseline) return true;
      const key = baselineKey(diagnostic.rule, identity, reference);
      const reach = diagnostic.reach && STORED_REACH[diagnostic.reach];
      if (isUpdatingBaseline) baseline.add({ ...key, reach });
      else if (
        !baseline.take({ ...key, reach }) &&
        !(former && baseline.share(baselineKey(diagnostic.rule, identity, former)))
      )
        return true;
      suppressed.baseline++;
      return false;
    };

    // Counted before anything is dropped, so that suppressing one finding does not rename the next.
    const subject = [diagnostic.rule, identity, diagnostic.package, diagnostic.exception].join("\0");
    const count = (repeats.get(subject) ?? 0) + (diagnostic.isOffshoot ? 0 : 1);
    repeats.set(subject, count);
    const repeat = `${count - 1}${diagnostic.isOffshoot ? `\0${diagnostic.reach ?? ""}` : ""}`;
    const references = isIgnored || baseline ? diagnostic.references.filter(isKept) : diagnostic.references;
    if (diagnostic.references.length > 0 ? references.length === 0 : !isKept(undefined)) continue;
    const fingerprint = createHash("sha256").update(`${subject}\0${repeat}`).digest("hex").slice(0, 32);
    const severity = cappedBy(
      diagnostic.reach,
      level ?? diagnostic.severity ?? RULES[diagnostic.rule].severity,
    );
    kept.push({ diagnostic, references, severity, fingerprint });
  }
  if (baseline && !isUpdatingBaseline) suppressed.staleBaseline = baseline.size;
  return { kept, suppressed };
}

/** `checkedFix` takes the place of the rule's own. */
export function findingOf(
  { diagnostic, references, severity, fingerprint }: Kept,
  checkedFix: string | undefined,
): Finding {
  const { rule, artifact, dependencyPath, impact, exception, classes, reach } = diagnostic;
  const { message, fix = RULES[rule].fix, doubt, callPath } = diagnostic.describe(references);
  return {
    rule,
    severity,
    artifact,
    ...(diagnostic.package !== undefined && { package: diagnostic.package }),
    ...(dependencyPath && { dependencyPath }),
    message,
    fix: checkedFix ?? fix,
    ...(impact && { apiLevels: impact.levels }),
    ...(exception !== undefined && { exception }),
    ...(impact?.isConditional && { conditional: true }),
    ...(reach && { reach }),
    ...(doubt !== undefined && { doubt }),
    ...(callPath && { callPath }),
    ...(classes && { classes: references.length > 0 ? references.map((it) => it.from) : classes }),
    fingerprint,
    references,
  };
}

/** A level that the user sets for a rule is for code that runs. */
function cappedBy(reach: Reach | undefined, severity: Severity): Severity {
  if (reach === "unreached") return "note";
  return (reach === "guarded" || reach === "possible") && severity === "error" ? "warning" : severity;
}

export function compareFindings(a: Finding, b: Finding): number {
  return (
    SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity) ||
    compareText(a.artifact, b.artifact) ||
    compareText(a.package ?? "", b.package ?? "") ||
    RULE_IDS.indexOf(a.rule) - RULE_IDS.indexOf(b.rule)
  );
}
