import { distinct, groupBy } from "../collections.js";
import { type Finding, SEVERITIES, type Severity } from "../report-types.js";
import { counted } from "../wording.js";
import {
  describeDependencyPath,
  describePlace,
  describeReference,
  describeSubject,
  highlightsOf,
  stepsOf,
} from "./describe.js";
import type { Rendering } from "./rendering.js";
import { type Paint, TextLayout } from "./text-layout.js";
import { type Outcome, verdictOf } from "./verdict.js";

// What keeps a typical app's report to one screen. An artifact with an error is never left unnamed.
const ARTIFACTS_IN_DETAIL = 5;
const ARTIFACTS_IN_BRIEF = 15;
const HIGHLIGHTS = 3;

const PAINTS: Record<Severity | Outcome, Paint> = {
  error: "red",
  warning: "yellow",
  note: "cyan",
  passed: "green",
  failed: "red",
  incomplete: "red",
};

/** The findings about one artifact, the most severe first. */
type Group = [Finding, ...Finding[]];

export function renderText({ report, failOn, verbose, verboseOption, style }: Rendering): string {
  const out = new TextLayout(style);
  const groups = [...groupBy(report.findings, describeSubject).values()].sort(byUrgency);
  const detailed = verbose ? groups : groups.slice(0, ARTIFACTS_IN_DETAIL);
  for (const group of detailed) writeGroup(out, group, verbose);
  writeBriefs(out, groups.slice(detailed.length));

  const advised = groups.flatMap((group) =>
    group.filter((it) => it.severity === "error" || detailed.includes(group)),
  );
  writeAdvice(out, advised);

  out.gap();
  for (const notice of report.notices) out.paragraph(0, notice);
  for (const { path, reason } of report.unreadable) out.line(0, ["Not read: ", "red"], `${path}: ${reason}`);
  out.gap();
  const { outcome, headline, details } = verdictOf(report, failOn);
  out.line(0, [headline, PAINTS[outcome]]);
  const isAbridged = !verbose && report.findings.some((it) => it.references.length > 1 || it.classes);
  const hint = isAbridged || detailed.length < groups.length ? [`${verboseOption} lists everything.`] : [];
  out.paragraph(0, [...details, ...hint].join(" "));
  return out.toString();
}

function byUrgency(a: Group, b: Group): number {
  return (
    SEVERITIES.indexOf(a[0].severity) - SEVERITIES.indexOf(b[0].severity) || referencesIn(b) - referencesIn(a)
  );
}

/** The rules overlap, so the largest finding is the count that a reader can check. */
function referencesIn(group: Group): number {
  return Math.max(...group.map((finding) => finding.references.length));
}

function writeGroup(out: TextLayout, group: Group, verbose: boolean): void {
  out.gap();
  out.line(0, [describeSubject(group[0]), "bold"]);
  const path = describeDependencyPath(group[0]);
  if (path) out.line(2, [path, "dim"]);
  const hasVerdict = group.some((finding) => finding.rule === "missing-uses-library");
  for (const finding of group) {
    out.line(2, [finding.severity, PAINTS[finding.severity]], ` ${finding.rule}`);
    out.paragraph(4, finding.message);
    if (verbose) {
      for (const reference of finding.references) out.line(6, describeReference(reference));
      for (const name of finding.classes ?? []) out.line(6, name);
    } else if (!hasVerdict || finding.rule !== "legacy-reference") {
      writeHighlights(out, finding);
    }
  }
}

function writeHighlights(out: TextLayout, finding: Finding): void {
  const all = highlightsOf(finding);
  const shown = all.length > HIGHLIGHTS + 1 ? all.slice(0, HIGHLIGHTS) : all;
  const digits = String(shown[0]?.count).length;
  const column = Math.max(...shown.map(({ target }) => target.length));
  for (const { target, count, example } of shown) {
    const place = `  ${count > 1 ? "as in" : "in"} ${describePlace(example)}`;
    out.line(6, `${String(count).padStart(digits)}× ${target.padEnd(column)}`, [place, "dim"]);
  }
  if (shown.length < all.length) out.line(6, [`and ${all.length - shown.length} more`, "dim"]);
}

function writeBriefs(out: TextLayout, groups: readonly Group[]): void {
  if (groups.length === 0) return;
  const shown = groups.filter(([worst], index) => index < ARTIFACTS_IN_BRIEF || worst.severity === "error");
  out.gap();
  out.line(0, ["Also", "bold"]);
  for (const group of shown) {
    const [worst] = group;
    const count = referencesIn(group) > 0 ? [counted(referencesIn(group), "reference")] : [];
    const summary = [...distinct(group.map((finding) => finding.rule)), ...count].join(", ");
    const subject = worst.package === undefined && describeDependencyPath(worst);
    out.line(2, [worst.severity, PAINTS[worst.severity]], ` ${subject || describeSubject(worst)}`, [
      `  ${summary}`,
      "dim",
    ]);
  }
  if (shown.length < groups.length) out.line(2, [`and ${groups.length - shown.length} more`, "dim"]);
}

function writeAdvice(out: TextLayout, findings: readonly Finding[]): void {
  if (findings.length === 0) return;
  out.gap();
  out.line(0, ["What to do", "bold"]);
  const bySeverity = findings.toSorted(
    (a, b) => SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity),
  );
  for (const [rule, ofRule] of groupBy(bySeverity, (finding) => finding.rule)) {
    out.line(2, rule);
    out.steps(4, stepsOf(ofRule.map((finding) => finding.fix)));
  }
}
