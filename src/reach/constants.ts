// The values that a branch can be decided by.
import type { Comparison, Jump, MemberReference } from "../code/model.js";

/** Null is 0, and any object but a string or a Boolean is OBJECT. */
export type Constant = number | string | Box | typeof OBJECT;
/** All that something can be. Undefined where that is not known. */
export type Value = readonly Constant[] | undefined;

export const OBJECT = true;
const MAX_CONSTANTS = 6;

interface Box {
  boxed: number;
}

const FALSE: Box = { boxed: 0 };
const TRUE: Box = { boxed: 1 };

/** Stops at the first that is not known, since each can be costly. */
export function union<T>(items: Iterable<T> | undefined, valueOf: (item: T) => Value): Value {
  const all = new Set<Constant>();
  for (const item of items ?? []) {
    const value = valueOf(item);
    for (const constant of value ?? []) all.add(constant);
    if (!value || all.size > MAX_CONSTANTS) return undefined;
  }
  return items && [...all];
}

export function mapped(value: Value, change: (constant: Constant) => Constant | undefined): Value {
  return union(value, (constant) => {
    const changed = change(constant);
    return changed === undefined ? undefined : [changed];
  });
}

/** A method is followed once for each set of arguments, so a string counts only if it can be a class's name. */
export function asArgument(constant: Constant): Constant {
  return typeof constant !== "string" || /^[\w$]+\.[\w$.]{1,200}$/.test(constant) ? constant : OBJECT;
}

export function combined(op: "and" | "or" | "xor", left: Value, right: Value): Value {
  return union(left, (a) =>
    mapped(right, (b) =>
      typeof a === "number" && typeof b === "number" ? { and: a & b, or: a | b, xor: a ^ b }[op] : undefined,
    ),
  );
}

/** What a member of java.lang.Boolean gives for its operand. Undefined for any other member. */
export function ofBoolean({ owner, name, descriptor }: MemberReference, operand: () => Value): Value {
  if (owner !== "java.lang.Boolean") return undefined;
  if (name === "TRUE" || name === "FALSE") return [name === "TRUE" ? TRUE : FALSE];
  if (name === "valueOf" && descriptor.startsWith("(Z)"))
    return mapped(operand(), (it) => (it ? TRUE : FALSE));
  if (name !== "booleanValue") return undefined;
  // On null it throws, and gives nothing.
  const objects = operand()?.filter((it) => it !== 0);
  return mapped(objects, (it) => (typeof it === "object" ? it.boxed : undefined));
}

/** The pcs to which a jump goes for these operands. Undefined if that may be any of its targets. */
export function targetsTaken(
  { targets, comparison, keys = [] }: Jump,
  left: Value,
  right: Value,
): number[] | undefined {
  const taken = union(left, (a) =>
    mapped(right, (b) => {
      if (!comparison) return typeof a === "number" ? targets.at(keys.indexOf(a)) : undefined;
      const isTaken = holds(comparison, a, b);
      return isTaken === undefined ? undefined : targets[isTaken ? 0 : 1];
    }),
  )?.filter((target) => typeof target === "number");
  return taken?.length && taken.length < new Set(targets).size ? taken : undefined;
}

/** Undefined for two objects. */
function holds(comparison: Comparison, a: Constant, b: Constant): boolean | undefined {
  if (typeof a === "number" && typeof b === "number")
    return { eq: a === b, ne: a !== b, lt: a < b, ge: a >= b, gt: a > b, le: a <= b }[comparison];
  return a === 0 || b === 0 ? comparison === "ne" : undefined;
}
