import { distinct, groupBy, memoised } from "../collections.js";
import { type Changes, keyOfChanges } from "../diagnose/changes.js";
import { failuresAfter, needsExcluded } from "../diagnose/simulate.js";
import type { Kept } from "../findings/filter.js";
import { CODEC } from "../platform/apache.js";
import type { Site } from "../program/app-class.js";
import { ACTIONS } from "../report-types.js";
import type { RuleContext } from "../rules/diagnostic.js";
import type { Step } from "../steps.js";
import { isAutomatic, type PlanContext, type PlanSettings } from "./context.js";
import { rulesOfRelocation } from "./keep-rules.js";
import { cureMissingApis } from "./missing-apis.js";
import { substitutionsFor } from "./own-calls.js";
import { findFix, type Simulate, type Solution, unionOf } from "./search.js";
import { replacementForSettings, stepsOfChanges, stepsOfSolution, substitution } from "./steps.js";

export interface Advice {
  plan: Step[];
  /** What carries it out, where anything does. */
  command?: string;
  /** A finding without one keeps its own fix. */
  remedies: Map<Kept, Remedy>;
}

export type Remedy =
  /** For an error: the plan. */
  | { kind: "plan" }
  /** The plan can change what is best for this finding. */
  | { kind: "after-plan" }
  /** In an app without errors: changes that clear the finding, and bring none. */
  | { kind: "offer"; steps: Step[] };

/** Finds one plan for all of an app's errors, and for its other findings only changes that bring no error. */
export function advise(program: RuleContext, findings: readonly Kept[], settings: PlanSettings): Advice {
  const { app } = program;
  if (!app) return { plan: [], remedies: new Map() };
  const context = { ...program, ...settings, app };
  const errors = findings.filter(({ severity }) => severity === "error");
  const simulate = simulator(context, sitesToFix(findings));
  if (errors.length === 0) return { plan: [], remedies: offersFor(findings, context, simulate) };

  const ofJava = errors.filter((it) => it.rule === "missing-api");
  const ofLibraries = errors.filter((it) => !ofJava.includes(it));
  const plan = [
    ...(ofLibraries.length > 0 ? planFor(ofLibraries, context, simulate) : []),
    ...(ofJava.length > 0 ? cureMissingApis(sitesToFix(ofJava), context) : []),
  ].sort((a, b) => ACTIONS.indexOf(a.action) - ACTIONS.indexOf(b.action));
  const command = plan.some((it) => isAutomatic(it, context)) ? settings.fixer?.command : undefined;
  const isUndeclared = plan.some(({ action }) => action === "undeclare");
  const remedies = new Map<Kept, Remedy>();
  for (const it of findings) {
    if (it.severity === "error") remedies.set(it, { kind: "plan" });
    else if (it.options ?? (isUndeclared && it.step)) remedies.set(it, { kind: "after-plan" });
  }
  return { plan, command, remedies };
}

function simulator(context: PlanContext, toFix: ReadonlySet<Site>): Simulate {
  const { diagnoser, build } = context;
  return (changes) => {
    const ofRelocation = build?.minification ? rulesOfRelocation(changes, context) : [];
    const all = { ...changes, keepRules: [...ofRelocation, ...(changes.keepRules ?? [])] };
    return needsExcluded(all, diagnoser) ? undefined : failuresAfter(all, diagnoser, toFix);
  };
}

/** A reader may take one offer or all of them, so each must be safe alone and beside those before it. */
function offersFor(findings: readonly Kept[], context: PlanContext, simulate: Simulate): Map<Kept, Remedy> {
  let offered: Changes = {};
  const stepsIfSafe = memoised((option: Changes): Step[] => {
    const all = combined(offered, option);
    if (!all || [option, all].some((it) => simulate(it)?.length !== 0)) return [];
    offered = all;
    return stepsOfChanges(option, context);
  }, keyOfChanges);
  const offers = new Map<Kept, Remedy>();
  for (const finding of findings) {
    const option = finding.options?.find((it) => stepsIfSafe(it).length > 0);
    if (option) offers.set(finding, { kind: "offer", steps: stepsIfSafe(option) });
  }
  return offers;
}

export function sitesToFix(findings: readonly Kept[]): Set<Site> {
  const errors = findings.filter(({ severity }) => severity === "error");
  return new Set(errors.flatMap((it) => it.crashes ?? []).map((it) => it.site));
}

function planFor(errors: readonly Kept[], context: PlanContext, simulate: Simulate): Step[] {
  const mustDeclare = errors.some((it) => it.cause?.kind === "maps") && !context.keepsManifest;
  const ofCrashes = findFix(context, simulate, mustDeclare ? { manifest: "declare" } : {});
  const promoted = errors.filter((it) => it.isPromoted && !it.step);
  const { solution, unsolved } = withOptionsOf(promoted, ofCrashes, simulate);

  const isNeedless = ({ action }: Step): boolean =>
    action === "make-optional" && solution.changes.manifest === "undeclare";
  const ownSteps = distinct(errors.flatMap((it) => it.step ?? [])).filter((it) => !isNeedless(it));
  const forSettings = Array.from(
    groupBy(unsolved, (it) => it.rule),
    ([rule, ofRule]) => replacementForSettings(rule, distinct(ofRule.map((it) => it.artifact))),
  );
  const byOwnCalls = promoted.length === 0 ? withOwnCallsChanged(solution, context, simulate) : undefined;
  return [...ownSteps, ...forSettings, ...(byOwnCalls ?? stepsOfSolution(solution, context))];
}

/** Adds to a solution, for each finding, the first of its options that brings no crash. */
function withOptionsOf(
  findings: readonly Kept[],
  solution: Solution,
  simulate: Simulate,
): { solution: Solution; unsolved: readonly Kept[] } {
  if (solution.culprits.length > 0) return { solution, unsolved: findings };
  let { changes } = solution;
  const unsolved: Kept[] = [];
  for (const finding of findings) {
    const candidates = (finding.options ?? []).map((it) => combined(changes, it));
    const safe = candidates.find((it) => it && simulate(it)?.length === 0);
    if (safe) changes = safe;
    else unsolved.push(finding);
  }
  return { solution: { ...solution, changes }, unsolved };
}

/** Changing a few lines is less work than relocating commons-codec by hand. */
function withOwnCallsChanged(
  solution: Solution,
  context: PlanContext,
  simulate: Simulate,
): Step[] | undefined {
  const { moved = [], modules, excluded = [], manifest, keepRules, droppedRules } = solution.changes;
  const isByPlugin = context.fixer?.canRelocate === true && !modules;
  const isOnlyCodec = moved.join() === CODEC && excluded.length === 0 && (modules ?? []).length <= 1;
  if (isByPlugin || !isOnlyCodec || solution.culprits.length > 0) return undefined;
  const changes = { manifest, keepRules, droppedRules };
  const substitutions = substitutionsFor(simulate(changes) ?? [], context);
  if (substitutions.length === 0) return undefined;
  return [...stepsOfSolution({ ...solution, changes }, context), substitution(substitutions)];
}

/** Undefined if the two disagree on the manifest, or if a change to it would undo what an added module relies on. */
function combined(changes: Changes, more: Changes): Changes | undefined {
  if (more.manifest && more.manifest !== changes.manifest && (changes.manifest ?? changes.modules))
    return undefined;
  return {
    ...changes,
    manifest: changes.manifest ?? more.manifest,
    moved: unionOf(changes.moved ?? [], more.moved ?? []),
    excluded: distinct([...(changes.excluded ?? []), ...(more.excluded ?? [])]),
  };
}
