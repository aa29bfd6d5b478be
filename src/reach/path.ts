// A way through the call graph on one device, and how each step changes it.
// A path carries the API levels on which it is taken and the failures that it recovers from.
import { NONE } from "../code/model.js";
import type { Levels } from "../platform/levels.js";
import type { Hierarchy } from "../program/hierarchy.js";
import { type Edge, MethodNode, nameOfMethod, type Node } from "./call-graph.js";
import { bitOf, FAILED_LOOKUP } from "./caught.js";
import type { Condition } from "./conditions.js";
import type { Assumption, Doubt } from "./reasons.js";

/** How convincing a path is. Among equals, the fewer undecided branches the better. */
export const Rank = {
  /** From the app's own code. Each assumed step adds one, up to `ownAssumed`. */
  own: 0,
  ownAssumed: 3,
  declared: 4,
  unexplained: 5,
  guarded: 6,
  possible: 7,
} as const;
const BRANCHES_PER_RANK = 16;

export interface Path {
  levels: Levels;
  /** The failures that it recovers from, as caught.ts has them. */
  caught: number;
  /** It is taken only where a class is present that is not. Unlike a catch, that holds for callbacks too. */
  isProbed: boolean;
  /** Set if it is only possible. */
  doubt: Doubt | undefined;
  rank: number;
  /** How many undecided branches it takes. */
  branches: number;
  /** How many methods it passes. */
  depth: number;
  /** The last reason for which a step of it was assumed. */
  assumption: Assumption | undefined;
  /** Its last step: from which instruction of `previous`, whether on an undecided branch, why, and to where. */
  at: number;
  isConditional: boolean;
  assumed: Assumption | undefined;
  node: Node | undefined;
  previous: Path | undefined;
}

/** What paths are compared by. */
export type Measure = Pick<Path, "rank" | "branches" | "depth">;

export function costOf({ rank, branches }: Measure): number {
  return rank * BRANCHES_PER_RANK + Math.min(branches, BRANCHES_PER_RANK - 1);
}

/** Whether it has neither an undecided branch nor an assumed step. */
export function isPlain({ branches, assumption }: Path): boolean {
  return branches === 0 && assumption === undefined;
}

export function startingPath(levels: Levels, rank: number = Rank.own): Path {
  return {
    levels,
    caught: 0,
    isProbed: false,
    doubt: undefined,
    rank,
    branches: 0,
    depth: 0,
    assumption: undefined,
    at: NONE,
    isConditional: false,
    assumed: undefined,
    node: undefined,
    previous: undefined,
  };
}

/** A path that starts where this one ends, on its levels and under its catches. */
export function restarted({ levels, caught, node }: Path): Path {
  return { ...startingPath(levels), caught, node };
}

/** A path, and then the step that was taken from its restart, if that is one. */
export function continued(path: Path, step: Path): Path {
  return step.previous ? { ...step, ...added(path, step), previous: path } : path;
}

export function added(first: Measure, second: Measure): Measure {
  const ofAssumedSteps = Math.min(first.rank + second.rank, Rank.ownAssumed);
  return {
    rank: Math.max(first.rank, second.rank, ofAssumedSteps),
    branches: first.branches + second.branches,
    depth: first.depth + second.depth,
  };
}

/** The API levels of a path on which none of the others, up to a cost, is as strong. */
export function newLevels(path: Path, others: readonly Path[], maxCost = Infinity): Levels {
  let fresh = path.levels;
  for (const known of others) if (isAsStrong(known, path) && costOf(known) <= maxCost) fresh &= ~known.levels;
  return fresh;
}

/** Whether a failure at the end of `path` would be at least as much of a crash at the end of `known`. */
function isAsStrong(known: Path, path: Path): boolean {
  const catchesNoMore = (known.caught & ~path.caught) === 0;
  const isAsUnguarded = path.isProbed || (!known.isProbed && catchesNoMore);
  const isAsSure = known.doubt === undefined || path.doubt !== undefined;
  return isAsUnguarded && isAsSure;
}

/** The start of a step through an instruction of the path's last node. */
export function leaving(path: Path, at: number): Path {
  return { ...path, at, isConditional: false, assumed: undefined, node: undefined, previous: path };
}

/** A step, for each way in which its instruction runs: as a rule, but for a probe, and against the odds. */
export function underCondition(step: Path, condition: Condition, node: Node | undefined): Path[] {
  const plain = asRule(step, condition);
  const probedLevels = step.levels & condition.probedLevels;
  const unlikelyLevels = step.levels & condition.unlikelyLevels;
  const ways = plain.levels ? [plain] : [];
  if (probedLevels)
    ways.push({ ...step, levels: probedLevels, isProbed: true, rank: Math.max(plain.rank, Rank.guarded) });
  if (unlikelyLevels && node instanceof MethodNode) {
    const doubt: Doubt = step.doubt ?? { kind: "unlikely-value", method: nameOfMethod(node) };
    ways.push({ ...plain, levels: unlikelyLevels, doubt, rank: Rank.possible });
  }
  return ways;
}

function asRule(step: Path, { levels, recovered, intercepted, isConditional }: Condition): Path {
  const caught = (step.caught & ~intercepted) | recovered;
  return {
    ...step,
    levels: step.levels & levels,
    caught,
    rank: caught === 0 ? step.rank : Math.max(step.rank, Rank.guarded),
    isConditional: step.isConditional || isConditional,
    branches: step.branches + Number(isConditional),
  };
}

/** A step that needs another path too, as a virtual call needs its receiver. */
export function joined(step: Path, needed: Path): Path {
  const assumption = needed.assumption ?? step.assumption;
  const isReceiverAssumed = assumption !== undefined && assumption !== step.assumption;
  // Wherever its receiver comes from, a call by the app's own code is the place to show.
  const rankOfReceiver = needed.isProbed ? needed.rank : Math.min(needed.rank, Rank.ownAssumed);
  return {
    ...step,
    levels: step.levels & needed.levels,
    isProbed: step.isProbed || needed.isProbed,
    doubt: step.doubt ?? needed.doubt,
    rank: Math.max(step.rank, rankOfReceiver),
    branches: Math.max(step.branches, needed.branches),
    assumption,
    assumed: isReceiverAssumed ? { kind: "of-receiver", assumption } : step.assumed,
  };
}

/** Completes a step, in place, at the end of its edge. */
export function arrive(step: Path, edge: Edge, hierarchy: Hierarchy): void {
  const { from, to, reason = {} } = edge;
  const { assumed, doubt } = reason;
  step.node = to;
  if (to.kind === "method") step.depth++;

  // An object is used later, outside any catch around its creation. But none exists if its class cannot load.
  if (step.caught & failureOfLoading(edge))
    step.isProbed ||= hierarchy.absentSupertypeOf(to.type.name) !== undefined;
  const isCovered = assumed === undefined || (reason.isCovered && !hierarchy.absentSupertypeOf(to.type.name));
  if (to.kind === "instantiated" || !isCovered) step.caught = 0;

  step.assumed = assumed ?? step.assumed;
  step.assumption = assumed ?? step.assumption;
  step.doubt ??= doubt;
  if (assumed !== undefined && from && step.rank < Rank.ownAssumed) step.rank++;
  if (step.isProbed) step.rank = Math.max(step.rank, Rank.guarded);
  if (step.doubt !== undefined) step.rank = Rank.possible;
}

/** What an edge throws if the class at its end cannot load. */
function failureOfLoading({ to, reason }: Edge): number {
  if (reason?.isLookup) return FAILED_LOOKUP;
  return to.kind === "instantiated" ? bitOf("NoClassDefFoundError") : 0;
}
