// The one ranking of paths, and the one way to pick the line to blame.
import { NONE } from "../code/model.js";
import { sdkPackageOf } from "../platform/libraries.js";
import type { Site } from "../program/app-class.js";
import { originalName, placesAt, type Program } from "../program/program.js";
import { type Frame, framesOf } from "../reach/frames.js";
import { costOf, type Path } from "../reach/path.js";
import { type Assumption, type Doubt, isCallback } from "../reach/reasons.js";
import type { CallStep } from "../report-types.js";

const MAX_STEPS_COMPARED = 64;

/** A path as a reader sees it: under the original names, from the entry point to the method that fails. */
export interface Route {
  steps: RouteStep[];
  /** The less, the more convincing. */
  cost: number;
  doubt: Doubt | undefined;
}

export interface RouteStep extends Omit<CallStep, "assumed"> {
  assumed: Assumption | undefined;
  isOwn: boolean;
}

/** The most convincing first, then the one that the code takes first, and then the shortest. */
export function comparePaths(a: Path, b: Path): number {
  return costOf(a) - costOf(b) || compareTurns(a, b) || a.depth - b.depth;
}

/** Negative if `a` leaves the steps that it shares with `b` at an earlier instruction. */
function compareTurns(a: Path, b: Path): number {
  const turnsOfA = new Map(lastStepsOf(a).map((it) => [it.previous, it]));
  const ofB = lastStepsOf(b).find((it) => turnsOfA.has(it.previous));
  const ofA = ofB && turnsOfA.get(ofB.previous);
  return !ofA || ofA.at === NONE || ofB.at === NONE ? 0 : ofA.at - ofB.at;
}

function lastStepsOf(path: Path): Path[] {
  const steps: Path[] = [];
  for (let it: Path | undefined = path; it && steps.length < MAX_STEPS_COMPARED; it = it.previous)
    steps.push(it);
  return steps;
}

export function routeOf(path: Path, site: Site, program: Program): Route {
  const steps = framesOf(path, site, program).flatMap((it) => stepsOfFrame(it, program));
  return { steps, cost: costOf(path), doubt: path.doubt };
}

/** R8 copies methods into their callers, so one frame can be several steps. */
export function stepsOfFrame(frame: Frame, program: Program): RouteStep[] {
  const { owner, assumed, isConditional } = frame;
  const all = placesAt(frame, program).reverse();
  const places = all.every((it) => it.isMadeUp) ? all : all.filter((it) => !it.isMadeUp);
  return places.map(({ className, member = "", file, line }, index) => ({
    class: className,
    method: member,
    file,
    line,
    assumed: index === 0 ? assumed : undefined,
    conditional: isConditional && index === places.length - 1 ? true : undefined,
    isOwn: program.isOwn(owner) && sdkPackageOf(className) === sdkPackageOf(originalName(owner, program)),
  }));
}

/**
 * The route from the line to blame. That is the last line of the app's own code, or without any, the first call
 * that leaves a class. Empty if there is neither.
 */
export function fromBlamedLine({ steps }: Route): RouteStep[] {
  const lastOwn = steps.findLastIndex((it) => it.isOwn);
  if (lastOwn >= 0) return steps.slice(lastOwn);
  const firstOutside = steps.findIndex((it) => it.class !== steps[0]?.class);
  return firstOutside < 0 ? [] : steps.slice(firstOutside - 1);
}

/** If there is one, the first of these steps only creates what fails later. */
export function callbackIn(steps: readonly RouteStep[]): RouteStep | undefined {
  return steps.slice(1).find((it) => isCallback(it.assumed));
}
