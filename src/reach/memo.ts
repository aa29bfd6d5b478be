import { getOrAdd } from "../collections.js";
import type { Resolver } from "../link/resolver.js";

/** A device's API level, and the classes that load on it. Without a resolver, no probe for Apache is decided. */
export interface World {
  level: number;
  resolver?: Resolver;
}

const READS_LEVEL = 1;
const READS_RESOLVER = 2;
const DEPENDENCIES = [0, READS_LEVEL, READS_RESOLVER, READS_LEVEL | READS_RESOLVER];
/** How many results may be under way inside one another. */
const MAX_DEPTH = 12;

/** Remembers results, and shares each among the worlds that differ only in what it has not read. */
export class Memo {
  private world: World = { level: 1 };
  private reads = 0;
  private readonly underWay = new Set<string>();
  private readonly tables = new Map<Resolver | undefined, Map<string, { result: unknown }>[]>();
  private readonly shared: Map<string, { result: unknown }>[] = [];

  /** How many results are under way. */
  get depth(): number {
    return this.underWay.size;
  }

  get level(): number {
    this.reads |= READS_LEVEL;
    return this.world.level;
  }

  get resolver(): Resolver | undefined {
    this.reads |= READS_RESOLVER;
    return this.world.resolver;
  }

  in<T>(world: World, compute: () => T): { result: T; readsLevel: boolean } {
    this.world = world;
    this.reads = 0;
    const result = compute();
    return { result, readsLevel: (this.reads & READS_LEVEL) !== 0 };
  }

  /** Undefined for a result that depends on itself, or lies too deep. */
  get<T>(key: string, compute: () => T): T | undefined {
    for (const reads of DEPENDENCIES) {
      const known = this.tableFor(reads).get(key);
      if (!known) continue;
      this.reads |= reads;
      return known.result as T;
    }
    if (this.underWay.has(key) || this.underWay.size >= MAX_DEPTH) return undefined;
    const outer = this.reads;
    this.reads = 0;
    this.underWay.add(key);
    const result = compute();
    this.underWay.delete(key);
    this.tableFor(this.reads).set(key, { result });
    this.reads |= outer;
    return result;
  }

  clear(): void {
    this.tables.clear();
    this.shared.length = 0;
  }

  private tableFor(reads: number): Map<string, { result: unknown }> {
    const byLevel =
      reads & READS_RESOLVER ? getOrAdd(this.tables, this.world.resolver, () => []) : this.shared;
    return (byLevel[reads & READS_LEVEL ? this.world.level : 0] ??= new Map());
  }
}
