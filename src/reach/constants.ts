// The values that a branch can be decided by.
import type { Comparison } from "../code/model.js";

/** Null is 0. A boxed number is in an array, and any other object is OBJECT. */
export type Constant = number | string | readonly [number] | typeof OBJECT;
/** All that something can be. Undefined where that is not known. */
export type Value = readonly Constant[] | undefined;

export const OBJECT = true;
const MAX_CONSTANTS = 6;

export function keyOf(value: Value | Constant): string {
  return value === undefined ? "?" : JSON.stringify(value);
}

/** Stops at the first that is not known, since each can be costly. */
export function union<T>(items: Iterable<T> | undefined, valueOf: (item: T) => Value): Value {
  const all = new Map<string, Constant>();
  for (const item of items ?? []) {
    const value = valueOf(item);
    for (const constant of value ?? []) all.set(keyOf(constant), constant);
    if (!value || all.size > MAX_CONSTANTS) return undefined;
  }
  return items && [...all.values()];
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

/** 1 or 0. */
export function compared(comparison: Comparison, left: Constant, right: Constant): number | undefined {
  if (typeof left === "number" && typeof right === "number") {
    const results = {
      eq: left === right,
      ne: left !== right,
      lt: left < right,
      ge: left >= right,
      gt: left > right,
      le: left <= right,
    };
    return Number(results[comparison]);
  }
  return left === 0 || right === 0 ? Number(comparison === "ne") : undefined;
}

/** The result of a method of the JDK that only converts its one operand. Undefined for any other. */
export function conversionBy(
  owner: string,
  name: string,
): ((constant: Constant) => Constant | undefined) | undefined {
  if (owner !== "java.lang.Boolean" && owner !== "java.lang.Integer") return undefined;
  const numberIn = (it: Constant): number | undefined =>
    typeof it === "number"
      ? it
      : typeof it === "string" && /^\d{1,9}$/.test(it) && owner.endsWith("Integer")
        ? Number(it)
        : undefined;
  if (name === "parseInt") return numberIn;
  if (name === "valueOf")
    return (it) => {
      const number = numberIn(it);
      return number === undefined ? OBJECT : [number];
    };
  // Null has no value, but throws.
  return /^(boolean|int)Value$/.test(name)
    ? (it) => (typeof it === "object" ? it[0] : it === 0 ? 0 : undefined)
    : undefined;
}
