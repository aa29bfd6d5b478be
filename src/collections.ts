/** Orders by code unit, so that no locale changes a report. */
export function compareText(a: string, b: string): number {
  if (a === b) return 0;
  return a < b ? -1 : 1;
}

export function getOrAdd<K, V>(
  map: { get(key: K): V | undefined; set(key: K, value: V): unknown },
  key: K,
  create: (key: K) => V,
): V {
  let value = map.get(key);
  if (value === undefined) map.set(key, (value = create(key)));
  return value;
}

/** Computes each result once. Two arguments count as the same if they have the same key. */
export function memoised<T, V>(
  compute: (argument: T) => V,
  keyOf?: (argument: T) => unknown,
): (argument: T) => V {
  const results = new Map<unknown, V>();
  return (argument) => {
    const key = keyOf ? keyOf(argument) : argument;
    let result = results.get(key);
    if (result === undefined && !results.has(key)) results.set(key, (result = compute(argument)));
    return result as V;
  };
}

/** False if it was there already. */
export function addIfNew<T>(set: Set<T>, item: T): boolean {
  return set.size < set.add(item).size;
}

export type NonEmpty<T> = [T, ...T[]];

export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, NonEmpty<T>> {
  const groups = new Map<K, NonEmpty<T>>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

export function groupsOf<T>(items: Iterable<T>, keyOf: (item: T) => unknown): NonEmpty<T>[] {
  return [...groupBy(items, keyOf).values()];
}

export function distinct<T>(items: Iterable<T>): T[] {
  return [...new Set(items)];
}

export function areSame<T>(a: readonly T[], b: readonly T[]): boolean {
  return a.length === b.length && a.every((it, index) => it === b[index]);
}

/** The first of those that are alike as JSON. */
export function distinctByValue<T>(items: Iterable<T>): T[] {
  return groupsOf(items, (it) => JSON.stringify(it)).map(([first]) => first);
}

/** The items, and all that a chain of steps leads to from them, the nearest first. */
export function closureOf<T>(items: Iterable<T>, step: (item: T) => Iterable<T>): Set<T> {
  const found = new Set(items);
  for (const item of found) for (const next of step(item)) found.add(next);
  return found;
}

/** The same, each with a shortest such chain from its start to itself. */
export function shortestPaths<T>(starts: readonly T[], step: (item: T) => Iterable<T>): Map<T, T[]> {
  const paths = new Map(starts.map((it) => [it, [it]]));
  for (const [from, path] of paths)
    for (const to of step(from)) if (!paths.has(to)) paths.set(to, [...path, to]);
  return paths;
}

/** The same, each with the length of that chain. */
export function distancesFrom<T>(starts: readonly T[], step: (item: T) => Iterable<T>): Map<T, number> {
  const distances = new Map(starts.map((it) => [it, 0]));
  for (const [from, distance] of distances)
    for (const to of step(from)) if (!distances.has(to)) distances.set(to, distance + 1);
  return distances;
}

export function indexesOf<T>(items: readonly T[], isWanted: (item: T, index: number) => unknown): number[] {
  return [...items.keys()].filter((index) => isWanted(items[index] as T, index));
}

/** The distinct values, the most frequent first. */
export function byFrequency(values: Iterable<string>): string[] {
  const groups = [...groupBy(values, (it) => it)];
  return groups.sort((a, b) => b[1].length - a[1].length || compareText(a[0], b[0])).map(([value]) => value);
}

/** Splits items, in order, into runs that weigh at most `limit`. A heavier item is a run of its own. */
export function runsOf<T>(items: Iterable<T>, limit: number, weigh: (item: T) => number): T[][] {
  const runs: T[][] = [];
  let run: T[] = [];
  let weight = 0;
  for (const item of items) {
    const added = weigh(item);
    if (run.length === 0 || weight + added > limit) {
      runs.push((run = []));
      weight = 0;
    }
    run.push(item);
    weight += added;
  }
  return runs;
}

/** A report's objects have no such keys, so that the library's result equals the JSON report. */
export function withoutUndefined<T extends object>(object: T): T {
  const defined: Partial<T> = {};
  for (const key in object) if (object[key] !== undefined) defined[key] = object[key];
  return defined as T;
}

export function pick<T extends object, K extends keyof T>(object: T, keys: readonly K[]): Pick<T, K> {
  return Object.fromEntries(keys.map((key) => [key, object[key]])) as Pick<T, K>;
}

export function omit<T extends object, K extends keyof T>(object: T, keys: readonly K[]): Omit<T, K> {
  const entries = Object.entries(object).filter(([key]) => !keys.some((it) => it === key));
  return Object.fromEntries(entries) as Omit<T, K>;
}

/** The first among equals. */
export function least<T>(items: readonly T[], compare: (a: T, b: T) => number): T | undefined {
  return items.length > 0 ? items.reduce((best, it) => (compare(it, best) < 0 ? it : best)) : undefined;
}

export function sumOf<T>(items: Iterable<T>, amountOf: (item: T) => number): number {
  let sum = 0;
  for (const item of items) sum += amountOf(item);
  return sum;
}

export function lazy<T>(create: () => T): () => T {
  let cell: { value: T } | undefined;
  return () => (cell ??= { value: create() }).value;
}
