import { NONE } from "../code/model.js";
import { simpleName } from "../code/names.js";
import { least, withoutUndefined } from "../collections.js";
import type { Failure } from "../diagnose/failure.js";
import { sdkPackageOf } from "../platform/libraries.js";
import { originalName, placesAt, type Program } from "../program/program.js";
import type { Frame } from "../reach/frames.js";
import { costOf, type Path } from "../reach/paths.js";
import type { CallStep } from "../report-types.js";

/** The most convincing path, then the one that the code takes first, and then the shortest. */
export function bestPathOf<T extends Pick<Failure, "paths" | "site">>(
  items: readonly T[],
): { item: T; path: Path } | undefined {
  const hasCode = ({ site }: T): number => Number(site.pc !== undefined);
  return least(
    items.flatMap((item) => item.paths.map((path) => ({ item, path }))),
    (a, b) =>
      costOf(a.path) - costOf(b.path) ||
      compareTurns(a.path, b.path) ||
      a.path.depth - b.path.depth ||
      hasCode(b.item) - hasCode(a.item),
  );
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
  return frames.flatMap((frame) => {
    const { owner, assumed, isConditional } = frame;
    const all = placesAt(frame, program).reverse();
    const places = all.every((it) => it.isMadeUp) ? all : all.filter((it) => !it.isMadeUp);
    return places.map(({ className, member = "", file, line }, index) => ({
      step: withoutUndefined<CallStep>({
        class: className,
        method: member,
        file,
        line,
        assumed: index === 0 ? assumed : undefined,
        conditional: isConditional && index === places.length - 1 ? true : undefined,
      }),
      isOwn: program.isOwn(owner) && sdkPackageOf(className) === sdkPackageOf(originalName(owner, program)),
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
