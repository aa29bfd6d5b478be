// Wording that the formats share. Nothing here is escaped.
import { parameterTypes, simpleName } from "../code/names.js";
import { groupBy } from "../collections.js";
import type { CallStep, Finding, PlanStep, Reference, ReferenceKind, Report } from "../report-types.js";

const VERBS: Record<ReferenceKind, string> = {
  extends: "extends",
  implements: "implements",
  "field-type": "is a field of type",
  "method-type": "takes or returns",
  throws: "throws",
  signature: "has the generic type",
  annotation: "has an annotation that names",
  new: "creates",
  call: "calls",
  "method-reference": "refers to",
  "field-read": "reads",
  "field-write": "writes",
  array: "uses an array of",
  cast: "casts to",
  instanceof: "tests for",
  "class-literal": "uses the class",
  catch: "catches",
  "used-type": "passes or receives",
  "by-name": "creates by name",
};

function describeTarget({ target, member, descriptor = "" }: Reference): string {
  if (member === undefined) return target;
  const parameters = descriptor.startsWith("(")
    ? `(${parameterTypes(descriptor).map(simpleName).join(", ")})`
    : "";
  return `${target}.${member}${parameters}`;
}

/** As in a stack trace, which editors and terminals turn into a link. */
export function describePlace(place: Pick<Reference, "from" | "fromMember" | "file" | "line">): string {
  const { from, fromMember, file, line } = place;
  const source = line === undefined ? file : `${file ?? "line"}:${line}`;
  return `${from}${fromMember === undefined ? "" : `.${fromMember}`}${source === undefined ? "" : `(${source})`}`;
}

export function describeReference(reference: Reference): string {
  const chain = reference.chain ? `, through ${reference.chain.map(simpleName).join(" → ")}` : "";
  return `${describePlace(reference)} ${VERBS[reference.kind]} ${describeTarget(reference)}${chain}`;
}

export function describeStep({ class: from, method, file, line }: CallStep): string {
  return describePlace({ from, fromMember: method, file, line });
}

/** A call path as the stack trace that it would give, with the method that fails first. */
export function stackOf(path: readonly CallStep[]): string[] {
  return path
    .toReversed()
    .map(
      (step) =>
        `at ${describeStep(step)}${step.conditional ? "  [conditional]" : ""}${step.assumed ? `  [assumed: ${step.assumed}]` : ""}`,
    );
}

/** The artifact, narrowed to a package in dex code. */
export function describeSubject(finding: Finding): string {
  return finding.package === undefined ? finding.artifact : `${finding.package} in ${finding.artifact}`;
}

/** Empty for the project's own code, and outside Gradle. */
export function describeDependencyPath({ dependencyPath = [] }: Finding): string {
  return dependencyPath.length > 1 ? dependencyPath.join(" → ") : "";
}

/** A finding in sentences that stand on their own, for formats that show one at a time. */
export function describeFinding(finding: Finding): string {
  const path = describeDependencyPath(finding);
  return `${describeSubject(finding)}: ${finding.message}${path ? ` Pulled in by ${path}.` : ""}`;
}

export interface Step {
  text: string;
  /** Lines to paste. */
  code: string[];
}

/** The steps of several fixes, each once, and each after the step that it followed in its own fix. */
export function stepsOf(fixes: readonly string[]): Step[] {
  const merged: string[] = [];
  for (const fix of new Set(fixes)) {
    let last = -1;
    for (const step of fix.split(/\n(?! )/)) {
      if (!merged.includes(step)) merged.splice(last + 1, 0, step);
      last = merged.indexOf(step);
    }
  }
  return merged.map(stepOf);
}

function stepOf(lines: string): Step {
  const [text = "", ...code] = lines.split("\n");
  return { text, code: code.map((line) => line.slice(2)) };
}

/** Each app's plan under a heading, with a step as the parts of its text. */
export function plansOf({ apps }: Report): { heading: string; steps: Step[][] }[] {
  return apps
    .filter(({ plan }) => plan.length > 0)
    .map(({ source = "the app", plan, command }) => ({
      heading: `Plan${apps.length > 1 ? ` for ${source}` : ""}${command ? `: run ${command}` : ""}`,
      steps: plan.map(partsOf),
    }));
}

export function partsOf({ text }: PlanStep): Step[] {
  return text.split(/\n(?! )/).map(stepOf);
}

export function textOfPlan(steps: readonly PlanStep[], command?: string): string {
  return [
    ...(command ? [`Run ${command}, which follows this plan.`] : []),
    ...steps.map((step) => step.text),
  ].join("\n");
}

/** Whether a finding's fix is its app's plan, which a report then shows once. */
export function isPlanned({ fix }: Finding, { apps }: Report): boolean {
  return apps.some(({ plan, command }) => textOfPlan(plan, command) === fix);
}

export interface Highlight {
  target: string;
  count: number;
  example: Reference;
}

/** What a finding's references point at, the most used first, each with the place most worth opening. */
export function highlightsOf({ rule, references }: Finding): Highlight[] {
  const targetOf = rule.startsWith("shadowed") ? describeTarget : (reference: Reference) => reference.target;
  const worth = ({ line, member, chain }: Reference): number =>
    (line === undefined ? 0 : 2) + (member === undefined ? 0 : 1) - 4 * (chain?.length ?? 0);
  return [...groupBy(references, targetOf)]
    .map(([target, group]) => ({
      target,
      count: group.length,
      example: group.reduce((best, it) => (worth(it) > worth(best) ? it : best)),
    }))
    .sort((a, b) => b.count - a.count);
}
