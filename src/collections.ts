/** Orders by code unit, so that no locale changes a report. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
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

export function groupBy<T, K>(items: Iterable<T>, keyOf: (item: T) => K): Map<K, [T, ...T[]]> {
  const groups = new Map<K, [T, ...T[]]>();
  for (const item of items) {
    const key = keyOf(item);
    const group = groups.get(key);
    if (group) group.push(item);
    else groups.set(key, [item]);
  }
  return groups;
}

export function distinct<T>(items: Iterable<T>): T[] {
  return [...new Set(items)];
}

/** The items, and all that a chain of steps leads to from them, the nearest first. */
export function closureOf<T>(items: Iterable<T>, step: (item: T) => Iterable<T>): Set<T> {
  const found = new Set(items);
  for (const item of found) for (const next of step(item)) found.add(next);
  return found;
}

export function indexesOf<T>(items: readonly T[], isWanted: (item: T, index: number) => unknown): number[] {
  return [...items.keys()].filter((index) => isWanted(items[index] as T, index));
}

/** The distinct values, the most frequent first. */
export function byFrequency(values: Iterable<string>): string[] {
  const counts = new Map<string, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1] || compareText(a[0], b[0])).map(([value]) => value);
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

export function lazy<T>(create: () => T): () => T {
  let cell: { value: T } | undefined;
  return () => (cell ??= { value: create() }).value;
}
