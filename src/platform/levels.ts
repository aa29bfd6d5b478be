import { withoutUndefined } from "../collections.js";
import type { ApiLevels } from "../report-types.js";

/** A set of API levels, one to a bit. The first bit also stands for all lower levels, and the last for all higher. */
export type Levels = number;

const FIRST = 8;
const LAST = FIRST + 31;

export const EVERY_LEVEL: Levels = -1;

export function levelsIn({ min = 1, max = Infinity }: ApiLevels): Levels {
  if (min > max || max < 1) return 0;
  const bitOf = (level: number): number => Math.min(Math.max(level, FIRST), LAST) - FIRST;
  return (EVERY_LEVEL << bitOf(min)) & (EVERY_LEVEL >>> (31 - bitOf(max)));
}

/** The lowest level that each bit stands for. */
export function* eachLevel(levels: Levels): Generator<number> {
  for (let level = FIRST; level <= LAST; level++) if ((levels >>> (level - FIRST)) & 1) yield level;
}

/** `range`, cut down to the lowest and the highest of `levels`. */
export function narrowed(range: ApiLevels, levels: Levels): ApiLevels {
  const lowest = FIRST + 31 - Math.clz32(levels & -levels);
  const highest = FIRST + 31 - Math.clz32(levels);
  const min = lowest === FIRST ? range.min : Math.max(lowest, range.min ?? 0);
  const max = highest === LAST ? range.max : Math.min(highest, range.max ?? Infinity);
  return withoutUndefined({ min, max });
}

export function levelsOf(items: readonly { levels: Levels }[]): Levels {
  return items.reduce((all, it) => all | it.levels, 0);
}

/** The last level that has no shared library of this name, and so refuses an app that requires it. */
export const LAST_WITHOUT_LIBRARY = 22;
