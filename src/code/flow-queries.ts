// Questions about a method's flow that need no knowledge of other classes.
import { getOrAdd } from "../collections.js";
import type { Flow, Source } from "./flow.js";
import { indexAt, isFieldAccess, isInvoke, type Member } from "./model.js";
import { parameterTypes, resultClass } from "./names.js";

/** The method of a flow. */
export interface Subject {
  className: string;
  method: Member;
}

/** The classes that an operand has for the verifier. Null, arrays and unknown values add none. */
export function typesOf(
  flow: Flow,
  { className, method }: Subject,
  index: number,
  operand: number,
): string[] {
  return (flow.sourcesOf(index, operand) ?? []).flatMap((source) => {
    const it = flow.instructions[source];
    if (!it)
      return (
        [className, ...parameterTypes(method.descriptor)].at(-source - 1 - flow.body.parameters.length) ?? []
      );
    if (it.op === "new" || it.op === "cast") return it.subject;
    return ((isInvoke(it) || isFieldAccess(it)) && resultClass(it.subject.descriptor)) || [];
  });
}

/** The instructions that can follow those given, other than by an exception. */
export function reachableFrom(flow: Flow, starts: readonly number[]): Set<number> {
  const reached = new Set(starts);
  for (const index of reached) for (const next of flow.successorsOf(index)) reached.add(next);
  return reached;
}

/** Marks the live instructions from which the method can return. `isEnd` names further ends. */
export function canReturnFrom(flow: Flow, isEnd?: (index: number) => boolean): Uint8Array {
  const { instructions, body } = flow;
  const marks = new Uint8Array(instructions.length + 1);
  const predecessors = new Map<number, number[]>();
  const pending: number[] = [];
  instructions.forEach((it, index) => {
    if (!flow.isLive(index)) return;
    if (it.op === "return" || isEnd?.(index)) pending.push(index);
    const isThrowing = it.op === "throw" || flow.decisionAt(index) === "throws";
    const next = isThrowing
      ? flow.handlersAt(index).map(({ target }) => indexAt(body, target))
      : it.op === "jump"
        ? flow.successorsOf(index)
        : [];
    for (const target of next) getOrAdd(predecessors, target, () => []).push(index);
  });
  for (let index; (index = pending.pop()) !== undefined;) {
    if (marks[index]) continue;
    marks[index] = 1;
    for (const earlier of predecessors.get(index) ?? []) pending.push(earlier);
    const isFallenInto =
      index > 0 &&
      flow.isLive(index - 1) &&
      instructions[index - 1]?.op !== "jump" &&
      flow.successorsOf(index - 1).length > 0;
    if (isFallenInto) pending.push(index - 1);
  }
  return marks;
}

const unconditionals = new WeakMap<Flow, Uint8Array>();

/** Marks the instructions that lie on every way through the method. A branch that only throws is no way. */
export function unconditional(flow: Flow): Uint8Array {
  const known = unconditionals.get(flow);
  if (known) return known;
  const marks = new Uint8Array(flow.instructions.length);
  unconditionals.set(flow, marks);
  if (flow.isUnknown) return marks;
  const [normal, returning] = [reachableFrom(flow, [0]), canReturnFrom(flow)];
  let skippedUntil = 0;
  flow.instructions.forEach(({ op }, index) => {
    if (!normal.has(index)) return;
    if (index >= skippedUntil && (returning[index] || !returning[0])) marks[index] = 1;
    if (op === "return") skippedUntil = Infinity;
    if (op !== "jump") return;
    for (const target of flow.successorsOf(index))
      if (returning[target] || !returning[0]) skippedUntil = Math.max(skippedUntil, target);
  });
  return marks;
}

/** The sources that hold one of `roots`, or something that was made from one. */
export function derivedFrom(flow: Flow, roots: readonly Source[]): Set<Source> {
  const derived = new Set(roots);
  flow.instructions.forEach((it, index) => {
    if (
      it.op === "move" ||
      !it.operands.some((_, operand) => flow.sourcesOf(index, operand)?.some((source) => derived.has(source)))
    )
      return;
    derived.add(index);
    if (isInvoke(it) && it.subject.name === "<init>")
      for (const made of flow.sourcesOf(index, 0) ?? []) derived.add(made);
  });
  return derived;
}
