// Wording that the formats share. Nothing here is escaped.
import { isDeepStrictEqual } from "node:util";
import { parameterTypes, simpleName } from "../code/names.js";
import { groupBy } from "../collections.js";
import type { CallStep, Finding, Reference, ReferenceKind } from "../report-types.js";
import type { Instruction } from "../words/instruction.js";
import { describePlace, describeStep } from "../words/phrases.js";
import type { WordedFinding, WordedReport, WordedStep } from "../words/worded-report.js";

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

export function describeReference(reference: Reference): string {
  const chain = reference.chain ? `, through ${reference.chain.map(simpleName).join(" → ")}` : "";
  return `${describePlace(reference)} ${VERBS[reference.kind]} ${describeTarget(reference)}${chain}`;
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

/** The instructions of several findings, each once, and each after the one that it followed in its own fix. */
export function mergedInstructions(findings: readonly WordedFinding[]): Instruction[] {
  const merged: Instruction[] = [];
  for (const { instructions } of findings) {
    let last = -1;
    for (const instruction of instructions) {
      const known = merged.findIndex((it) => isDeepStrictEqual(it, instruction));
      last = known >= 0 ? known : last + 1;
      if (known < 0) merged.splice(last, 0, instruction);
    }
  }
  return merged;
}

/** Each app's plan under a heading. */
export function plansOf({ apps }: WordedReport): { heading: string; steps: WordedStep[] }[] {
  return apps
    .filter(({ plan }) => plan.length > 0)
    .map(({ source = "the app", plan, command }) => ({
      heading: `Plan${apps.length > 1 ? ` for ${source}` : ""}${command ? `: run ${command}` : ""}`,
      steps: plan,
    }));
}

export interface Highlight {
  target: string;
  count: number;
  example: Reference;
}

/** What a finding's references point at, the most used first, each with the place most worth opening. */
export function highlightsOf({ rule, references }: Finding): Highlight[] {
  const targetOf =
    rule.startsWith("shadowed") || rule === "missing-api"
      ? describeTarget
      : (reference: Reference) => reference.target;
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
