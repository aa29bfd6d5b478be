import { getOrAdd } from "../collections.js";
import type { Device } from "../link/device.js";

export type Trust = "none" | "all" | "all that reflection is not handed";

/** What a branch is decided by. */
export interface Assumptions {
  /** The API level. */
  level: number;
  /** Without one, no probe for a class or a member is decided. */
  device: Device | undefined;
  /** Which fields and parameters hold only what the code in sight puts there, which is no more than likely. */
  trusts: Trust;
}

const BITS = { level: 1, device: 2, trusts: 4 } as const;

/** How many results may be under way inside one another. */
const MAX_DEPTH = 12;

export interface Outcome<T> {
  result: T;
  readsLevel: boolean;
}

interface Entry {
  result: unknown;
  assumptions: Assumptions;
  /** Bits for the assumptions that it has read. */
  reads: number;
}

/** Remembers results, and shares each among the assumptions that differ only in what it has not read. */
export class Memo {
  private assumptions: Assumptions = { level: 1, device: undefined, trusts: "none" };
  private reads = 0;
  private readonly underWay = new Set<string>();
  private readonly entries = new Map<string, Entry[]>();

  /** How many results are under way. */
  get depth(): number {
    return this.underWay.size;
  }

  read<K extends keyof Assumptions>(key: K): Assumptions[K] {
    this.reads |= BITS[key];
    return this.assumptions[key];
  }

  under<T>(assumptions: Assumptions, compute: () => T): Outcome<T> {
    this.assumptions = assumptions;
    this.reads = 0;
    const result = compute();
    return { result, readsLevel: (this.reads & BITS.level) !== 0 };
  }

  /** Undefined for a result that depends on itself, or lies too deep. */
  get<T>(key: string, compute: () => T): T | undefined {
    const { assumptions } = this;
    const known = this.entries
      .get(key)
      ?.find((it) => (it.reads & differences(it.assumptions, assumptions)) === 0);
    if (known) {
      this.reads |= known.reads;
      return known.result as T;
    }
    if (this.underWay.has(key) || this.underWay.size >= MAX_DEPTH) return undefined;
    const outer = this.reads;
    this.reads = 0;
    this.underWay.add(key);
    const result = compute();
    this.underWay.delete(key);
    getOrAdd(this.entries, key, () => []).push({ result, assumptions, reads: this.reads });
    this.reads |= outer;
    return result;
  }
}

function differences(a: Assumptions, b: Assumptions): number {
  return (
    (a.level === b.level ? 0 : BITS.level) |
    (a.device === b.device ? 0 : BITS.device) |
    (a.trusts === b.trusts ? 0 : BITS.trusts)
  );
}
