// The values that a branch can be decided by.
import type { Comparison } from "../code/model.js";

/** Null is 0, and any object but a string is OBJECT. */
export type Constant = number | string | typeof OBJECT;
/** All that something can be. Undefined where that is not known. */
export type Value = readonly Constant[] | undefined;

export const OBJECT = true;
const MAX_CONSTANTS = 6;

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

/** Undefined for two objects. */
export function holds(comparison: Comparison, a: Constant, b: Constant): boolean | undefined {
  if (typeof a === "number" && typeof b === "number")
    return { eq: a === b, ne: a !== b, lt: a < b, ge: a >= b, gt: a > b, le: a <= b }[comparison];
  return a === 0 || b === 0 ? comparison === "ne" : undefined;
}
