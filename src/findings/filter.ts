import type { Program } from "../program/program.js";
import type { Reach, Reference, Report, Severity } from "../report-types.js";
import type { Diagnostic } from "../rules/diagnostic.js";
import { crashesBehind, keyOfCall, type OwnLine, ownLinesOf } from "../rules/own-lines.js";
import type { Retraced } from "../rules/references.js";
import { DEFAULT_SEVERITIES } from "../rules/severities.js";
import { type Baseline, baselineKey } from "./baseline.js";
import { numberedFingerprints } from "./identity.js";
import { ignoreTestFor, type Policy } from "./ignores.js";

/** A diagnostic with only the references, crashes and lines that the user's settings leave in the report. */
export interface Kept extends Diagnostic {
  severity: Severity;
  /** Whether it is an error only because the settings say so. */
  isPromoted: boolean;
  fingerprint: string;
  /** The lines of the app's own code that end in it, the surest first. */
  ownLines: OwnLine[];
}

type Standing = "ignored" | "baseline" | "new";

/** By reference. A diagnostic without any has one entry. */
type Standings = Map<Reference | undefined, Standing>;

/** Applies the user's severities, ignores and baseline, and counts what those leave out. */
export class Filter {
  private readonly suppressed = { ignored: 0, baseline: 0 };
  private readonly knownCrashes = new Set<string>();
  private readonly nextFingerprint = numberedFingerprints();

  constructor(private readonly policy: Policy) {}

  apply(diagnostics: readonly Diagnostic[], program: Program): Kept[] {
    return diagnostics.flatMap((it) => this.keep(it, program) ?? []);
  }

  /** For all diagnostics so far. */
  leftOut(): Pick<Report, "suppressed" | "baseline"> {
    const left = this.policy.baseline?.left();
    const suppressed = { ...this.suppressed, staleBaseline: left?.size ?? 0 };
    if (!left) return { suppressed };
    return { suppressed, baseline: { knownCrashes: this.knownCrashes.size, fixedIn: left.methods } };
  }

  private keep(diagnostic: Diagnostic, program: Program): Kept | undefined {
    const { rule, reach, exception, crashes } = diagnostic;
    const ownSeverity = diagnostic.severity ?? DEFAULT_SEVERITIES[rule];
    const level = this.policy.rules?.[rule] ?? ownSeverity;
    if (level === "off") return undefined;
    const severity = cappedBy(reach, level);
    const identity = this.policy.identityOf(diagnostic.artifact);
    // Before anything is dropped, so that suppressing one finding does not rename the next.
    const fingerprint = this.nextFingerprint(
      [rule, identity, diagnostic.package, exception, crashes?.[0]?.fault].join("\0"),
    );

    const standings = standingsOf(diagnostic, identity, this.policy);
    const hasKnownReference = [...standings.values()].includes("baseline");
    const { knownLines, newLines } = sortLines(diagnostic, standings, this.policy.baseline, program);
    for (const it of standings.values()) if (it !== "new") this.suppressed[it]++;
    if (severity === "error" && exception && hasKnownReference) {
      const hasLines = knownLines.length + newLines.length > 0;
      const places = hasLines ? knownLines.map((it) => keyOfCall(it.call)) : [identity];
      for (const it of places) this.knownCrashes.add(it);
    }

    if (![...standings.values()].includes("new")) return undefined;
    const isNew = (it: Reference): boolean => standings.get(it) === "new";
    return {
      ...diagnostic,
      references: diagnostic.references.filter(isNew),
      crashes: crashes?.filter((it) => isNew(it.reference)),
      ownLines: newLines,
      severity,
      isPromoted: severity === "error" && ownSeverity !== "error",
      fingerprint,
    };
  }
}

function standingsOf(diagnostic: Diagnostic, identity: string, { ignore = [], baseline }: Policy): Standings {
  const { rule, references } = diagnostic;
  // So that its entry does not hide a plain way to it later.
  const reach = diagnostic.crashes?.[0]?.isIndirect ? "guarded" : diagnostic.reach;
  const isIgnored = ignoreTestFor(ignore, diagnostic, identity);
  const standingOf = (it: Retraced | undefined): Standing => {
    const asMapped = it?.asMapped;
    if (isIgnored(it) || (asMapped && isIgnored(asMapped))) return "ignored";
    const isKnown =
      baseline?.take(baselineKey(rule, identity, it), reach) ||
      (asMapped && baseline?.share(baselineKey(rule, identity, asMapped)));
    return isKnown ? "baseline" : "new";
  };
  return new Map((references.length > 0 ? references : [undefined]).map((it) => [it, standingOf(it)]));
}

/** A new way to a known failure is a new crash, so its references become new too. */
function sortLines(
  { crashes = [], hasOwnLines }: Diagnostic,
  standings: Standings,
  baseline: Baseline | undefined,
  program: Program,
): Record<"knownLines" | "newLines", OwnLine[]> {
  if (!hasOwnLines) return { knownLines: [], newLines: [] };
  const counting = crashes.filter((it) => standings.get(it.reference) !== "ignored");
  const lines = ownLinesOf(counting, program);
  if (!baseline) return { knownLines: [], newLines: lines };

  const unknown = baseline.takeOwnLines(lines);
  const behindUnknown = new Set(crashesBehind(unknown, counting));
  for (const it of behindUnknown) standings.set(it.reference, "new");
  // A known line is to blame only for a new crash to which no new line leads.
  const unexplained = counting.filter(
    (it) => standings.get(it.reference) === "new" && !behindUnknown.has(it),
  );
  const newLines = [...unknown, ...ownLinesOf(unexplained, program)];
  const blamed = new Set(newLines.map((it) => keyOfCall(it.call)));
  return { knownLines: lines.filter((it) => !blamed.has(keyOfCall(it.call))), newLines };
}

/** A severity that the user sets for a rule is for code that runs. */
function cappedBy(reach: Reach | undefined, severity: Severity): Severity {
  if (reach === "unreached") return "note";
  return (reach === "guarded" || reach === "possible") && severity === "error" ? "warning" : severity;
}
