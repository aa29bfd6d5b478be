import { distinct, groupBy, groupsOf, type NonEmpty, sumOf } from "../collections.js";
import type { Hints } from "../findings/notices.js";
import { type Finding, SEVERITIES, type Severity } from "../report-types.js";
import { counted, listed, UNBUILT_PROJECT } from "../wording.js";
import { type Cause, causesOf, describeRest } from "./causes.js";
import { type CrashPlace, crashPlacesOf } from "./crash-places.js";
import {
  describeDependencyPath,
  describePlace,
  describeReference,
  describeStep,
  describeSubject,
  highlightsOf,
  isPlanned,
  plansOf,
  stackOf,
  stepsOf,
} from "./describe.js";
import { isPassedApp, writePassed } from "./passed.js";
import type { Rendering } from "./rendering.js";
import { type Paint, type Painted, TextLayout } from "./text-layout.js";
import { type Status, verdictOf } from "./verdict.js";

// What keeps a typical app's report to one screen. An artifact with an error is never left unnamed.
const ARTIFACTS_IN_DETAIL = 5;
const ARTIFACTS_IN_BRIEF = 15;
const HIGHLIGHTS = 3;
const CALLERS_SHOWN = 20;
const FRAMES_AT_EACH_END = 5;

const PAINTS: Record<Severity | Status, Paint> = {
  error: "red",
  warning: "yellow",
  note: "cyan",
  passed: "green",
  failed: "red",
  incomplete: "red",
};

/** The causes that one artifact leads, the most severe first. */
type Group = NonEmpty<Cause>;

export function renderText(rendering: Rendering): string {
  const out = new TextLayout(rendering.style);
  if (isPassedApp(rendering)) writePassed(out, rendering);
  else writeReport(out, rendering);
  return out.toString();
}

function writeReport(out: TextLayout, { report, failOn, verbose, hints }: Rendering): void {
  const all = verbose ? report.findings.map((finding): Cause => [finding]) : causesOf(report.findings);
  // Beside the errors of an app, the rest can wait until the plan has been followed.
  const isFolding = !verbose && failOn === "error" && report.apps.some((it) => it.plan.length > 0);
  const shown = all.filter(([lead]) => !isFolding || lead.severity === "error");
  const isBrief = ([lead]: Cause): boolean => !verbose && lead.reach === "unreached";
  const [unreached, causes] = [shown.filter(isBrief).flat(), shown.filter((it) => !isBrief(it))];
  writeCrashPlaces(out, crashPlacesOf(report.findings));
  const groups = groupsOf(causes, ([lead]) => describeSubject(lead)).sort(byUrgency);
  const detailed = verbose ? groups : groups.slice(0, ARTIFACTS_IN_DETAIL);
  for (const group of detailed) writeGroup(out, group, verbose);
  writeBriefs(out, groups.slice(detailed.length));
  writeUnreached(out, unreached, hints.assumeReachable);

  const plans = plansOf(report);
  const advised = groups.flatMap((group) =>
    group
      .flat()
      .filter((it) =>
        it.severity === "error" ? !isPlanned(it, report) : plans.length === 0 && detailed.includes(group),
      ),
  );
  writeAdvice(out, advised);
  for (const plan of plans) out.plan(plan);
  out.gap();
  for (const it of report.apps) if (it.through !== undefined) writeIgnore(out, it.through, hints);

  out.gap();
  const folded = all.filter((it) => !shown.includes(it)).map(([lead]) => lead.rule);
  if (folded.length > 0)
    out.paragraph(0, `${counted(folded.length, "more finding")} can wait: ${listed(distinct(folded), 5)}.`);
  for (const notice of report.notices.filter((it) => it !== UNBUILT_PROJECT)) out.paragraph(0, notice);
  for (const { path, reason } of report.unreadable) out.line(0, ["Not read: ", "red"], `${path}: ${reason}`);
  out.gap();
  const { status, headline, details } = verdictOf(report, failOn);
  out.line(0, [headline, PAINTS[status]]);
  const isAbridged = !verbose && report.findings.some((it) => it.references.length > 1 || it.classes);
  const hint =
    isAbridged || folded.length > 0 || detailed.length < groups.length
      ? [`${hints.verbose} lists everything.`]
      : [];
  out.paragraph(0, [...details, ...hint].join(" "));
  if (report.notices.includes(UNBUILT_PROJECT)) out.line(0, UNBUILT_PROJECT);
}

/** For errors that only some data brings about: the entry that ignores them, ready to paste. */
function writeIgnore(out: TextLayout, through: string, { ignores }: Hints): void {
  const text = `The scan could not decide the branches marked [conditional]. Only if you know that the app never takes them, put this in ${ignores.place}:`;
  const entry = ignores.entry(JSON.stringify(through), '"Say why the app never goes this way."');
  out.step(0, { text, code: [entry] });
}

function writeCrashPlaces(out: TextLayout, places: readonly CrashPlace[]): void {
  if (places.length > 0) out.heading("Where the app's own code crashes");
  for (const { call, outcome } of places) out.line(2, [describeStep(call), "red"], `  ${outcome}`);
}

function byUrgency(a: Group, b: Group): number {
  const rankOf = ([[worst]]: Group): number => SEVERITIES.indexOf(worst.severity);
  return rankOf(a) - rankOf(b) || referencesIn(b) - referencesIn(a);
}

/** The rules overlap, so the largest finding is the count that a reader can check. */
function referencesIn(group: Group): number {
  return Math.max(...group.map(([lead]) => lead.references.length));
}

function writeGroup(out: TextLayout, group: Group, verbose: boolean): void {
  const [[worst]] = group;
  out.heading(describeSubject(worst));
  const path = describeDependencyPath(worst);
  if (path) out.line(2, [path, "dim"]);
  const hasVerdict = group.some(
    ([lead]) => lead.rule === "missing-uses-library" || lead.severity === "error",
  );
  for (const cause of group) {
    const [finding] = cause;
    const { callPath = [] } = finding;
    out.line(2, [finding.severity, PAINTS[finding.severity]], ` ${finding.rule}`);
    out.paragraph(4, finding.message);
    if (finding.reach ?? callPath.length > 1) writeStack(out, stackOf(callPath), verbose);
    const isEcho = hasVerdict && finding.rule === "legacy-reference";
    if (verbose || finding.rule === "inlined-patch") writeReferences(out, finding, verbose);
    else if (!finding.reach && callPath.length <= 1 && !isEcho) writeHighlights(out, finding);
    if (cause.length > 1) out.paragraph(4, describeRest(cause));
  }
}

function writeReferences(out: TextLayout, { references, classes = [] }: Finding, verbose: boolean): void {
  out.list(6, references, verbose ? Infinity : CALLERS_SHOWN, (it) => [describeReference(it)]);
  if (references.length === 0) for (const name of classes) out.line(6, name);
}

function writeStack(out: TextLayout, stack: readonly string[], verbose: boolean): void {
  const leftOut = stack.length - 2 * FRAMES_AT_EACH_END;
  const shown =
    verbose || leftOut < 2
      ? stack
      : stack.toSpliced(FRAMES_AT_EACH_END, leftOut, `... ${counted(leftOut, "more call")}`);
  for (const frame of shown) out.line(6, frame);
}

function writeUnreached(out: TextLayout, findings: readonly Finding[], option: string): void {
  if (findings.length === 0) return;
  out.heading("Not reached");
  out.paragraph(
    2,
    `No running code was found to get to these. If you know of a call that the scan cannot see, use ${option}.`,
  );
  for (const [subject, group] of groupBy(findings, describeSubject)) {
    const references = sumOf(group, (it) => it.references.length);
    out.line(2, ...briefOf(subject, group, references));
  }
}

function writeHighlights(out: TextLayout, finding: Finding): void {
  const all = highlightsOf(finding);
  const shown = all.length > HIGHLIGHTS + 1 ? all.slice(0, HIGHLIGHTS) : all;
  const digits = String(shown[0]?.count).length;
  const column = Math.max(...shown.map(({ target }) => target.length));
  out.list(6, all, shown.length, ({ target, count, example }) => [
    `${String(count).padStart(digits)}× ${target.padEnd(column)}`,
    [`  ${count > 1 ? "as in" : "in"} ${describePlace(example)}`, "dim"],
  ]);
}

function writeBriefs(out: TextLayout, groups: readonly Group[]): void {
  if (groups.length === 0) return;
  const withErrors = groups.filter(([[worst]]) => worst.severity === "error");
  out.heading("Also");
  out.list(2, groups, Math.max(ARTIFACTS_IN_BRIEF, withErrors.length), (group) => {
    const [[worst], leads] = [group[0], group.map(([lead]) => lead)];
    const path = worst.package === undefined && describeDependencyPath(worst);
    return briefOf(path || describeSubject(worst), leads, referencesIn(group));
  });
}

/** The most severe finding comes first. */
function briefOf(subject: string, findings: readonly Finding[], references: number): Painted[] {
  const { severity = "note" } = findings[0] ?? {};
  const summary = [
    ...distinct(findings.map((it) => it.rule)),
    ...(references > 0 ? [counted(references, "reference")] : []),
  ];
  return [[severity, PAINTS[severity]], ` ${subject}`, [`  ${summary.join(", ")}`, "dim"]];
}

function writeAdvice(out: TextLayout, findings: readonly Finding[]): void {
  if (findings.length === 0) return;
  out.heading("What to do");
  const bySeverity = findings.toSorted(
    (a, b) => SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity),
  );
  for (const [rule, ofRule] of groupBy(bySeverity, (finding) => finding.rule)) {
    out.line(2, rule);
    for (const step of stepsOf(ofRule.map((finding) => finding.fix))) out.step(4, step);
  }
}
