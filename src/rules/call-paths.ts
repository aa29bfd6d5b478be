import type { StackFrame, Way } from "../app/liveness.js";
import type { Place } from "../readers/mapping.js";
import type { CallStep, Reference } from "../report-types.js";
import { simpleName } from "../wording.js";
import type { RuleContext } from "./rule.js";

interface Candidate {
  reference: Reference;
  frames: StackFrame[];
}

/** Building a stack for each of thousands of references would cost more than choosing among them is worth. */
const MAX_CANDIDATES = 2000;

/** Of the most convincing ways, those from the nearest entry point, and of those the one that the code takes first. */
export function firstToBreak(
  judged: readonly { reference: Reference; ways: readonly Way[] }[],
): Candidate | undefined {
  const ways = judged.flatMap(({ reference, ways }) => ways.map((way) => ({ reference, way })));
  const bestRank = ways.reduce((best, { way }) => Math.min(best, way.rank), Infinity);
  const candidates = ways
    .filter(({ way }) => way.rank === bestRank)
    .slice(0, MAX_CANDIDATES)
    .map(({ reference, way }) => ({ reference, frames: way.frames() }))
    .filter(({ frames }) => frames.length > 0)
    .sort((a, b) => a.frames.length - b.frames.length || Number(hasLine(b)) - Number(hasLine(a)));
  return candidates.reduce<Candidate | undefined>(
    (first, it) => (!first || comesBefore(it, first) ? it : first),
    undefined,
  );
}

function hasLine({ frames }: Candidate): boolean {
  return frames.at(-1)?.pc !== undefined;
}

/** Whether `a` leaves a stack that it shares with `b` at an earlier instruction. */
function comesBefore(a: Candidate, b: Candidate): boolean {
  for (const [depth, mine] of a.frames.entries()) {
    const theirs = b.frames[depth];
    if (
      theirs?.className !== mine.className ||
      theirs.method !== mine.method ||
      theirs.descriptor !== mine.descriptor
    )
      return false;
    if (mine.pc !== theirs.pc) return (mine.pc ?? Infinity) < (theirs.pc ?? Infinity);
  }
  return false;
}

export function callPathOf(frames: readonly StackFrame[], mappings: RuleContext["mappings"]): CallStep[] {
  return frames.flatMap(({ artifact, className, method, descriptor, file, line, pc, assumed }) => {
    const asBuilt = { className, member: method, file, line };
    const all: Place[] = mappings.get(artifact)?.restore(asBuilt, descriptor, pc).reverse() ?? [asBuilt];
    const places = all.every((it) => it.isMadeUp) ? all : all.filter((it) => !it.isMadeUp);
    return places.map((place, index) => ({
      class: place.className,
      method: place.member ?? method,
      ...(place.file !== undefined && { file: place.file }),
      ...(place.line !== undefined && { line: place.line }),
      ...(assumed !== undefined && index === 0 && { assumed }),
    }));
  });
}

/** "Shop.pay calls Sdk.send, which ends in ". Empty when the first method is the one that fails. */
export function describeFirstCall(path: readonly CallStep[]): string {
  const leaving = path.findIndex((step) => step.class !== path[0]?.class);
  const [caller, callee] = [path[leaving - 1], path[leaving]];
  if (!caller || !callee) return "";
  return `${nameStep(caller)} ${describeCall(callee)}, which ends in `;
}

function nameStep(step: CallStep): string {
  return `${simpleName(step.class)}.${step.method}`;
}

function describeCall(callee: CallStep): string {
  if (callee.assumed) return `leads to ${nameStep(callee)}`;
  if (callee.method === "<init>") return `creates ${simpleName(callee.class)}`;
  return callee.method === "<clinit>" ? `uses ${simpleName(callee.class)}` : `calls ${nameStep(callee)}`;
}
