// The values that a branch can be decided by.
import type { Comparison, Jump } from "../code/model.js";
import { SYSTEM_PROPERTIES } from "../platform/java.js";

/** Null is 0, and any object but a string or a Boolean is OBJECT. */
export type Constant = number | string | Box | typeof OBJECT;
/** All that something can be. Undefined where that is not known. */
export type Value = readonly Constant[] | undefined;

export const OBJECT = true;
const MAX_CONSTANTS = 6;
export const PROPERTY_VALUES = new Set(SYSTEM_PROPERTIES.values());

interface Box {
  boxed: number;
}

export const FALSE: Box = { boxed: 0 };
export const TRUE: Box = { boxed: 1 };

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

/** A method is followed once for each set of arguments, so a string counts only if it can be a class's name or tell the platform. */
export function asArgument(constant: Constant): Constant {
  if (typeof constant !== "string") return constant;
  return /^[\w$]+\.[\w$.]{1,200}$/.test(constant) || PROPERTY_VALUES.has(constant) ? constant : OBJECT;
}

export function combined(op: "and" | "or" | "xor", left: Value, right: Value): Value {
  return union(left, (a) =>
    mapped(right, (b) =>
      typeof a === "number" && typeof b === "number" ? { and: a & b, or: a | b, xor: a ^ b }[op] : undefined,
    ),
  );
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
