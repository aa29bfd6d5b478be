import { sdkPackageOf } from "../platform/packages.js";
import type { Activation, CallPath, StackFrame } from "../reach/liveness.js";
import type { Place } from "../readers/mapping.js";
import type { CallStep, Reference } from "../report-types.js";
import { simpleName } from "../wording.js";
import type { RuleContext } from "./draft.js";

interface Candidate {
  reference: Reference;
  path: CallPath;
  top: StackFrame;
}

/** Comparing the stacks of thousands of references would cost more than choosing among them is worth. */
const MAX_CANDIDATES = 2000;

/** Of the most convincing paths, those from the nearest entry point, and of those the one that the code takes first. */
export function firstToBreak(
  judged: readonly { reference: Reference; paths: readonly CallPath[] }[],
): Candidate | undefined {
  const all = judged.flatMap(({ reference, paths }) =>
    paths.flatMap((path) => (path.top ? { reference, path, top: path.top } : [])),
  );
  const least = all.reduce((best, { path }) => Math.min(best, path.cost), Infinity);
  const hasLine = ({ top }: Candidate): number => Number(top.pc !== undefined);
  return all
    .filter(({ path }) => path.cost === least)
    .sort((a, b) => a.top.activation.depth - b.top.activation.depth || hasLine(b) - hasLine(a))
    .slice(0, MAX_CANDIDATES)
    .reduce<Candidate | undefined>(
      (first, it) => (!first || comesBefore(it.top, first.top) ? it : first),
      undefined,
    );
}

/** Whether `a` leaves a stack that it shares with `b` at an earlier instruction. */
function comesBefore(a: StackFrame, b: StackFrame): boolean {
  let isBefore = false;
  for (let mine: StackFrame | undefined = a, theirs: StackFrame | undefined = b; mine && theirs;) {
    const one: Activation = mine.activation;
    const other: Activation = theirs.activation;
    if (one.depth === other.depth) {
      const isSame =
        one.className === other.className &&
        one.method === other.method &&
        one.descriptor === other.descriptor;
      if (!isSame) isBefore = false;
      else if (mine.pc !== theirs.pc) isBefore = (mine.pc ?? Infinity) < (theirs.pc ?? Infinity);
      if (one === other) break;
    }
    if (one.depth >= other.depth) mine = one.caller;
    if (other.depth >= one.depth) theirs = other.caller;
  }
  return isBefore;
}

export function callPathOf(frames: readonly StackFrame[], mappings: RuleContext["mappings"]): CallStep[] {
  return frames.flatMap((frame) => {
    const { artifact, className, method, descriptor, file, assumed } = frame.activation;
    const asBuilt = { className, member: method, file, line: frame.line() };
    const all: Place[] = mappings.get(artifact)?.restore(asBuilt, descriptor, frame.pc).reverse() ?? [
      asBuilt,
    ];
    const places = all.every((it) => it.isMadeUp) ? all : all.filter((it) => !it.isMadeUp);
    return places.map((place, index) => ({
      class: place.className,
      method: place.member ?? method,
      ...(place.file !== undefined && { file: place.file }),
      ...(place.line !== undefined && { line: place.line }),
      ...(assumed !== undefined && index === 0 && { assumed }),
      ...(frame.isConditional && index === places.length - 1 && { conditional: true }),
    }));
  });
}

/**
 * "Shop.pay calls Sdk.send, which ends in ", for the last call in the app's own code. Without one it is the first
 * call that leaves a class. Empty when the first method is the one that fails.
 */
export function describeOwnCall(frames: readonly StackFrame[], { liveness, mappings }: RuleContext): string {
  const steps = frames.flatMap((frame) => {
    const { artifact, className } = frame.activation;
    const isOwnFrame = liveness.isOwn(artifact, className);
    const home = mappings.get(artifact) && sdkPackageOf(mappings.className(artifact, className));
    // R8 copies an SDK's code into its callers.
    return callPathOf([frame], mappings).map((step) => ({
      step,
      isOwn: isOwnFrame && (!home || sdkPackageOf(step.class) === home),
    }));
  });
  const lastOwn = steps.findLastIndex(({ isOwn }) => isOwn);
  const at = lastOwn >= 0 ? lastOwn : steps.findIndex(({ step }) => step.class !== steps[0]?.step.class) - 1;
  const [caller, callee] = [steps[at]?.step, steps[at + 1]?.step];
  if (!caller || steps.length === 1) return "";
  return `${nameStep(caller)} ${callee ? `${describeCall(callee)}, which ` : ""}ends in `;
}

function nameStep(step: CallStep): string {
  return `${simpleName(step.class)}.${step.method}`;
}

function describeCall(callee: CallStep): string {
  if (callee.assumed) return `leads to ${nameStep(callee)}`;
  if (callee.method === "<init>") return `creates ${simpleName(callee.class)}`;
  return callee.method === "<clinit>" ? `uses ${simpleName(callee.class)}` : `calls ${nameStep(callee)}`;
}
