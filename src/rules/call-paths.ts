import { NONE } from "../code/model.js";
import { simpleName } from "../code/names.js";
import { sdkPackageOf } from "../platform/libraries.js";
import type { Site } from "../program/app-class.js";
import { originalName, type Program } from "../program/program.js";
import type { Frame } from "../reach/frames.js";
import { costOf, type Path } from "../reach/paths.js";
import type { Place } from "../readers/mapping.js";
import type { CallStep } from "../report-types.js";

/** The most convincing path, then the one that the code takes first, and then the shortest. */
export function bestPathOf<T extends { paths: readonly Path[] }>(
  items: readonly T[],
  siteOf: (item: T) => Site,
): { item: T; path: Path } | undefined {
  let best: { item: T; path: Path } | undefined;
  for (const item of items) {
    for (const path of item.paths) {
      const hasCode = (it: T): number => Number(siteOf(it).pc !== undefined);
      const order = !best
        ? -1
        : costOf(path) - costOf(best.path) ||
          compareTurns(path, best.path) ||
          path.depth - best.path.depth ||
          hasCode(best.item) - hasCode(item);
      if (order < 0) best = { item, path };
    }
  }
  return best;
}

/** Negative if `a` leaves the steps that it shares with `b` at an earlier instruction. */
function compareTurns(a: Path, b: Path): number {
  const steps = new Map<Path | undefined, Path>();
  for (let it: Path | undefined = a; it && steps.size < MAX_STEPS_COMPARED; it = it.previous)
    steps.set(it.previous, it);
  for (let it: Path | undefined = b, left = MAX_STEPS_COMPARED; it && left > 0; it = it.previous, left--) {
    const other = steps.get(it.previous);
    if (other) return other.at === NONE || it.at === NONE ? 0 : other.at - it.at;
  }
  return 0;
}

const MAX_STEPS_COMPARED = 64;

export interface Step {
  step: CallStep;
  isOwn: boolean;
}

/** Under the original names. R8 copies methods into their callers, so one frame can be several steps. */
export function stepsOfFrames(frames: readonly Frame[], program: Program): Step[] {
  return frames.flatMap(({ owner, method, pc, line, assumed, isConditional }) => {
    const mapping = program.mappings.get(owner.artifact);
    const asBuilt = { className: owner.name, member: method.name, file: owner.sourceFile, line };
    const all: Place[] = mapping?.restore(asBuilt, method.descriptor, pc).reverse() ?? [asBuilt];
    const places = all.every((it) => it.isMadeUp) ? all : all.filter((it) => !it.isMadeUp);
    return places.map((place, index) => ({
      step: {
        class: place.className,
        method: place.member ?? method.name,
        ...(place.file !== undefined && { file: place.file }),
        ...(place.line !== undefined && { line: place.line }),
        ...(assumed !== undefined && index === 0 && { assumed }),
        ...(isConditional && index === places.length - 1 && { conditional: true }),
      },
      isOwn:
        program.isOwn(owner) && sdkPackageOf(place.className) === sdkPackageOf(originalName(owner, program)),
    }));
  });
}

/**
 * "Shop.pay calls Sdk.send, which ends in ", for the last call in the app's own code. Without one it is the first
 * call that leaves a class. Empty when the first method is the one that fails.
 */
export function describeOwnCall(steps: readonly Step[]): string {
  const lastOwn = steps.findLastIndex(({ isOwn }) => isOwn);
  const at = lastOwn >= 0 ? lastOwn : steps.findIndex(({ step }) => step.class !== steps[0]?.step.class) - 1;
  const [caller, callee] = [steps[at]?.step, steps[at + 1]?.step];
  if (!caller || steps.length === 1) return "";
  return `${nameStep(caller)} ${callee ? `${describeCall(callee)}, which ` : ""}ends in `;
}

function nameStep(step: CallStep): string {
  return `${simpleName(step.class)}.${step.method}`;
}

export function describeCall(callee: CallStep): string {
  if (callee.assumed) return `leads to ${nameStep(callee)}`;
  if (callee.method === "<init>") return `creates ${simpleName(callee.class)}`;
  return callee.method === "<clinit>" ? `uses ${simpleName(callee.class)}` : `calls ${nameStep(callee)}`;
}
