import { EVERY_LEVEL, type Levels } from "../../platform/levels.js";

/** Something that the code has tested, and that only the whole app can tell the meaning of. */
export interface Clue {
  /** A static flag or a helper method, as `owner.signature`. Absent when the clue is that `className` loads. */
  member?: string;
  /** Whether the flag or the helper's result was true. */
  value: boolean;
  /** The watched class that was asked about. Absent when that was the method's own argument, or none. */
  className?: string;
}

/** What is certain wherever some code runs. It may say less than is true, and never more. */
export interface Condition {
  levels: Levels;
  clues: readonly Clue[];
}

/** What follows from a value's being true, which is not zero or null, and from its being false. */
export interface Truth {
  whenTrue: Condition;
  whenFalse: Condition;
}

/** A value that a helper returns, one that is stored in a static flag, or the one that a flag starts with. */
export interface Outcome extends Truth {
  member: string;
  source: "result" | "store" | "field" | "final-field";
}

export const ALWAYS: Condition = { levels: EVERY_LEVEL, clues: [] };
export const NEVER: Condition = { levels: 0, clues: [] };
export const UNKNOWN: Truth = { whenTrue: ALWAYS, whenFalse: ALWAYS };

export function given(clue: Clue): Condition {
  return { levels: EVERY_LEVEL, clues: [clue] };
}

function has({ clues }: Condition, { member, value, className }: Clue): boolean {
  return clues.some((it) => it.member === member && it.value === value && it.className === className);
}

export function both(a: Condition, b: Condition): Condition {
  if (a === ALWAYS || b === ALWAYS) return a === ALWAYS ? b : a;
  const levels = a.levels & b.levels;
  return levels === 0 ? NEVER : { levels, clues: [...a.clues, ...b.clues.filter((it) => !has(a, it))] };
}

export function either(a: Condition, b: Condition): Condition {
  if (a === b || b.levels === 0) return a;
  if (a.levels === 0) return b;
  return { levels: a.levels | b.levels, clues: a.clues.filter((it) => has(b, it)) };
}

export function isSame(a: Condition, b: Condition): boolean {
  return (
    a === b ||
    (a.levels === b.levels && a.clues.length === b.clues.length && a.clues.every((it) => has(b, it)))
  );
}
