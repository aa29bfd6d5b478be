import { createHash } from "node:crypto";
import { compareText, getOrAdd } from "../collections.js";
import type { Failure } from "../diagnose/failure.js";
import type { ScanOptions } from "../options.js";
import {
  type Finding,
  type OwnCall,
  type Reach,
  type Reference,
  type Report,
  RULE_IDS,
  SEVERITIES,
  type Severity,
} from "../report-types.js";
import type { Diagnostic } from "../rules/diagnostic.js";
import { keyOfCall, type Way } from "../rules/own-calls.js";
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
  ownCalls: OwnCall[];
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

/** Applies the user's severities, ignores and baseline to the diagnostics. */
export function filterDiagnostics(
  diagnostics: readonly Diagnostic[],
  policy: Policy,
): { kept: Kept[] } & Pick<Report, "suppressed" | "baseline"> {
  const { baseline, isUpdatingBaseline } = policy;
  const suppressed = { ignored: 0, baseline: 0, staleBaseline: 0 };
  const kept: Kept[] = [];
  const repeats = new Map<string, number>();
  const knownCalls = new Map<string, boolean>();
  const isKnownCall = ({ call }: Way): boolean =>
    getOrAdd(knownCalls, keyOfCall(call), () => {
      if (isUpdatingBaseline) baseline?.addOwnCall(call);
      return isUpdatingBaseline || (baseline?.takeOwnCall(call) ?? false);
    });
  const knownCrashes = new Set<string>();

  for (const diagnostic of diagnostics) {
    const { rule, reach, failures = [] } = diagnostic;
    const level = policy.rules?.[rule];
    if (level === "off") continue;
    const identity = policy.identityOf(diagnostic.artifact);
    const isIgnored = ignoreTestFor(policy.ignore ?? [], diagnostic, identity);
    const isKnown = (reference: Reference | undefined, former: Reference | undefined): boolean => {
      if (!baseline) return false;
      const key = { ...baselineKey(rule, identity, reference), reach: reach && STORED_REACH[reach] };
      if (isUpdatingBaseline) baseline.add(key);
      return (
        isUpdatingBaseline ||
        baseline.take(key) ||
        (!!former && baseline.share(baselineKey(rule, identity, former)))
      );
    };
    const standings = (diagnostic.references.length > 0 ? diagnostic.references : [undefined]).map((it) => {
      const former = it && unretraced(it);
      if (isIgnored && (isIgnored(it) || (former && isIgnored(former)))) return "ignored";
      return isKnown(it, former) ? "baseline" : "new";
    });

    // A new way to a known failure is a new crash.
    if (isUpdatingBaseline && baseline && reach === "reached") baseline.ownCalls ??= new Map();
    const standingOf = new Map(failures.map((it, at) => [it, standings[at]]));
    const leadsTo = (way: Way, standing: string): boolean =>
      [...way.failures].some((it) => standingOf.get(it) === standing);
    const ways = (diagnostic.ways?.() ?? []).filter((it) => leadsTo(it, "new") || leadsTo(it, "baseline"));
    const newWays = ways.filter((it) => !isKnownCall(it) || leadsTo(it, "new"));
    const onNewWay = new Set(newWays.flatMap((it) => (isKnownCall(it) ? [] : [...it.failures])));
    const isKept = standings.map((standing, at) => {
      if (standing === "new" || (standing === "baseline" && onNewWay.has(failures[at] as Failure)))
        return true;
      suppressed[standing]++;
      return false;
    });
    const severity = cappedBy(reach, level ?? diagnostic.severity ?? RULES[rule].severity);
    if (severity === "error" && diagnostic.exception && standings.includes("baseline")) {
      for (const way of ways) if (!newWays.includes(way)) knownCrashes.add(keyOfCall(way.call));
      if (ways.length === 0) knownCrashes.add(identity);
    }

    // Counted before anything is dropped, so that suppressing one finding does not rename the next.
    const subject = [rule, identity, diagnostic.package, diagnostic.exception].join("\0");
    const count = (repeats.get(subject) ?? 0) + (diagnostic.isOffshoot ? 0 : 1);
    repeats.set(subject, count);
    if (!isKept.includes(true)) continue;
    const repeat = `${count - 1}${diagnostic.isOffshoot ? `\0${reach ?? ""}` : ""}`;
    const fingerprint = createHash("sha256").update(`${subject}\0${repeat}`).digest("hex").slice(0, 32);
    const references = diagnostic.references.filter((_, at) => isKept[at]);
    kept.push({ diagnostic, references, ownCalls: newWays.map((it) => it.call), severity, fingerprint });
  }
  if (!baseline) return { kept, suppressed };
  if (!isUpdatingBaseline) suppressed.staleBaseline = baseline.size;
  const fixedIn = isUpdatingBaseline ? [] : [...(baseline.ownCalls?.keys() ?? [])];
  return { kept, suppressed, baseline: { knownCrashes: knownCrashes.size, fixedIn } };
}

/** `checkedFix` takes the place of the rule's own. */
export function findingOf(
  { diagnostic, references, ownCalls, severity, fingerprint }: Kept,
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
    ...(ownCalls.length > 0 && { ownCalls }),
    ...(classes && { classes: references.length > 0 ? references.map((it) => it.from) : classes }),
    fingerprint,
    references,
  };
}

/** A severity that the user sets for a rule is for code that runs. */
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
