import { distinct, groupBy } from "../collections.js";
import type { Kept } from "../findings/settle.js";
import { textOfPlan } from "../formats/describe.js";
import { CODEC } from "../platform/packages.js";
import { ACTIONS, type PlanStep } from "../report-types.js";
import { crashRulesFor } from "../rules/crash-rules.js";
import type { Draft, RuleContext } from "../rules/draft.js";
import { Trials } from "../rules/trials.js";
import { upgradeSteps } from "../rules/words/phrases.js";
import { listed, printable } from "../wording.js";
import { ownCallsBehind } from "./own-calls.js";
import { type Cure, findCure, keyOf, union } from "./search.js";
import { stepsOfCure, stepsOfSolution, substitution } from "./steps.js";

export interface Advice {
  plan: PlanStep[];
  /** Undefined where the finding's own fix stands. */
  fixOf(finding: Kept): string | undefined;
}

export const PLAN_FIRST = "Follow the plan first, and scan again.";

/** Finds one plan for all of an app's errors, and for its other findings only changes that bring no error. */
export function advise(context: RuleContext, findings: readonly Kept[]): Advice {
  if (!context.app) return { plan: [], fixOf: () => undefined };
  const errors = findings.filter(({ severity }) => severity === "error");
  const trials = new Trials(context, crashRulesFor, new Set(errors.flatMap(usesOf)));
  if (errors.length > 0) {
    const plan = planFor(errors, context, trials);
    const isUndeclared = plan.some(({ action }) => action === "undeclare");
    return {
      plan,
      fixOf: ({ severity, draft }) =>
        severity === "error"
          ? textOfPlan(plan)
          : (draft.options ?? (isUndeclared && draft.step))
            ? PLAN_FIRST
            : undefined,
    };
  }
  const offer = offering(context, trials);
  return { plan: [], fixOf: ({ draft }) => offer(draft.options?.() ?? []) };
}

/** A reader may take one offer or all of them, so each must be safe alone and beside those before it. */
function offering(context: RuleContext, trials: Trials): (options: readonly Cure[]) => string | undefined {
  const texts = new Map<string, string | undefined>();
  let offered: Cure = {};
  const textFor = (option: Cure): string | undefined => {
    const all = combined(offered, option);
    if (!all || [option, all].some((it) => trials.failuresAfter(it).length > 0)) return undefined;
    offered = all;
    return textOfPlan(stepsOfCure(option, context)) || undefined;
  };
  return (options) => {
    for (const option of options) {
      const key = keyOf(option);
      if (!texts.has(key)) texts.set(key, textFor(option));
      if (texts.get(key)) return texts.get(key);
    }
    return undefined;
  };
}

function usesOf({ draft, references }: Kept): NonNullable<Draft["uses"]> {
  const isKept = new Set(references);
  return draft.references.flatMap((reference, index) =>
    isKept.has(reference) ? (draft.uses?.[index] ?? []) : [],
  );
}

function planFor(errors: readonly Kept[], context: RuleContext, trials: Trials): PlanStep[] {
  const mustDeclare = errors.some(({ draft }) => draft.needsDeclaration);
  const solution = findCure(context, trials, mustDeclare ? { manifest: "declare" } : {});
  const steps: PlanStep[] = [];
  const unsolved: Draft[] = [];
  for (const { draft } of errors) {
    if (draft.step && !steps.includes(draft.step)) steps.push(draft.step);
    if (draft.step ?? draft.needsDeclaration ?? (draft.uses && draft.severity === "error")) continue;
    // What is left is a warning that the settings make an error.
    const options = solution.culprits.length === 0 ? (draft.options?.() ?? []) : [];
    const cure = options
      .map((it) => combined(solution.cure, it))
      .find((it) => it && trials.failuresAfter(it).length === 0);
    if (cure) solution.cure = cure;
    else unsolved.push(draft);
  }
  for (const [rule, drafts] of groupBy(unsolved, (draft) => draft.rule)) {
    const artifacts = distinct(drafts.map((draft) => draft.artifact));
    const text = `Update or replace ${printable(listed(artifacts, 8))}, since the settings make ${rule} an error.`;
    steps.push({ action: "replace", text, artifacts });
  }
  const needed = steps.filter(
    ({ action }) => action !== "make-optional" || solution.cure.manifest !== "undeclare",
  );
  const { cure } = solution;
  const { moved = [] } = cure;
  const isForCodecAlone =
    moved.join() === CODEC && !cure.modules && !cure.excluded?.length && solution.culprits.length === 0;
  const unmoved = { ...solution, cure: { ...cure, moved: [] } };
  const calls =
    isForCodecAlone && errors.every(({ draft }) => draft.severity === "error")
      ? ownCallsBehind(trials.failuresAfter(unmoved.cure), context)
      : [];
  const curing =
    calls.length > 0
      ? [...stepsOfSolution(unmoved, context), substitution(calls)]
      : stepsOfSolution(solution, context);
  const upgrades = upgradeSteps(errors.flatMap(({ references }) => references));
  return [...needed, ...curing]
    .sort((a, b) => ACTIONS.indexOf(a.action) - ACTIONS.indexOf(b.action))
    .map((step, index, all) =>
      index === all.length - 1 ? { ...step, text: [step.text, ...upgrades].join("\n") } : step,
    );
}

/** Undefined if the two disagree on the manifest, or if a change to it would undo what an added module relies on. */
function combined(cure: Cure, more: Cure): Cure | undefined {
  if (more.manifest && more.manifest !== cure.manifest && (cure.manifest ?? cure.modules)) return undefined;
  return {
    ...cure,
    manifest: cure.manifest ?? more.manifest,
    moved: union(cure.moved ?? [], more.moved ?? []),
    excluded: distinct([...(cure.excluded ?? []), ...(more.excluded ?? [])]),
  };
}
