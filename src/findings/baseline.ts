import { declaringMethod } from "../code/names.js";
import { compareText, getOrAdd, sumOf } from "../collections.js";
import type { Assumption } from "../reach/reasons.js";
import type { Reach, Reference, RuleId } from "../report-types.js";
import { keyOfCall, type OwnLine } from "../rules/own-lines.js";

/**
 * One known thing and how often it occurs. It has no line, path or version, which shift on their own.
 * A finding without references is an entry with only a rule and an artifact.
 */
export interface BaselineEntry {
  artifact: string;
  rule: string;
  from?: string;
  kind?: string;
  to?: string;
  /** Set for code that did not simply run, so that the entry does not hide its starting to. */
  reach?: "guarded" | "unreached";
  count: number;
}

export type BaselineKey = Omit<BaselineEntry, "count">;

/** Compilers number anonymous classes and synthetic methods in order, so an unrelated edit renumbers them. */
function withoutOrdinals(name: string): string {
  return name.replace(/(\$|\$\$ExternalSynthetic[A-Za-z]+)\d+/g, "$1#");
}

export function baselineKey(rule: RuleId, artifact: string, reference: Reference | undefined): BaselineKey {
  if (!reference) return { artifact, rule };
  const { from, fromMember, kind, target, member, descriptor = "" } = reference;
  return {
    artifact,
    rule,
    from: withoutOrdinals(fromMember === undefined ? from : `${from}.${fromMember}`),
    kind,
    to: member === undefined ? target : `${target}.${member}${descriptor.startsWith("(") ? descriptor : ""}`,
  };
}

function textOf({ artifact, rule, from = "", kind = "", to = "", reach }: BaselineKey): string {
  return [artifact, rule, from, kind, to, reach ?? ""].join("\0");
}

/** A baseline does not tell the two answers apart for which no call path was found. */
const STORED_REACH = {
  reached: undefined,
  guarded: "guarded",
  possible: "unreached",
  unreached: "unreached",
} as const;

const STORED_REACHES = ["unreached", "guarded", undefined] as const;

/** The steps across which version 3 could miss a line. */
const INDIRECT = ["held", "service-provider", "in-resource", "loaded-by-name", "class-literal"];

/** A bag of entries. Each occurrence in a scan uses up one, so one more of the same counts as new. */
export class Baseline {
  private readonly byText = new Map<string, BaselineEntry>();
  private readonly knownLines = new Map<string, boolean>();
  private isRecording = false;
  /** The references that are new because their code now runs more surely. Their entries still hold. */
  private readonly risen: BaselineKey[] = [];
  /** Set once a line has passed only because the file is too old to have it. */
  private hasExcused = false;

  /**
   * `ownCalls` counts the lines that end in a crash, by the app's own method. Without it, any line is known.
   * In a file of version 3 it `lacksIndirectCalls`.
   */
  constructor(
    entries: readonly BaselineEntry[],
    public ownCalls?: Map<string, number>,
    private readonly lacksIndirectCalls = false,
  ) {
    for (const { count, ...key } of entries) this.add(key, count);
  }

  /** A baseline that is being written knows everything, and adds what it is asked about. */
  static recording(): Baseline {
    const baseline = new Baseline([]);
    baseline.isRecording = true;
    return baseline;
  }

  /** An entry also stands for the same reference in code that runs less surely. */
  take(key: BaselineKey, reach: Reach | undefined): boolean {
    const stored = reach && STORED_REACH[reach];
    if (this.isRecording) {
      this.add({ ...key, reach: stored }, 1);
      return true;
    }
    const entry = this.entryFor(key, STORED_REACHES.slice(STORED_REACHES.indexOf(stored)));
    if (entry) entry.count--;
    else this.risen.push(key);
    return entry !== undefined;
  }

  /** For an entry that several references now stand for. It covers them all. */
  share(key: BaselineKey): boolean {
    const entry = this.byText.get(textOf(key));
    if (entry) entry.count = 0;
    return entry !== undefined;
  }

  /** Returns the lines that it does not know. */
  takeOwnLines(lines: readonly OwnLine[]): OwnLine[] {
    if (this.isRecording) this.ownCalls ??= new Map();
    return lines.filter((it) => !this.takeOwnCall(it.call) && !this.excuses(it));
  }

  private excuses({ route }: OwnLine): boolean {
    const kindOf = (it: Assumption | undefined): string => (typeof it === "object" ? it.kind : (it ?? ""));
    const isExcused =
      this.lacksIndirectCalls && route.steps.some((it) => INDIRECT.includes(kindOf(it.assumed)));
    this.hasExcused ||= isExcused;
    return isExcused;
  }

  /** A line is taken once, however many findings it leads to. */
  private takeOwnCall(call: OwnLine["call"]): boolean {
    return getOrAdd(this.knownLines, keyOfCall(call), () => {
      const key = withoutOrdinals(`${call.class}.${declaringMethod(call.method)}`);
      const count = (this.ownCalls?.get(key) ?? 0) + (this.isRecording ? 1 : -1);
      if (count > 0) this.ownCalls?.set(key, count);
      else this.ownCalls?.delete(key);
      return !this.ownCalls || count >= 0;
    });
  }

  /** What has not been taken, sorted. */
  get entries(): BaselineEntry[] {
    return [...this.byText]
      .sort(([a], [b]) => compareText(a, b))
      .map(([, entry]) => entry)
      .filter((entry) => entry.count > 0);
  }

  /** What no longer occurs: how many entries, and the methods with fewer lines that crash. */
  left(): { size: number; methods: string[] } {
    if (this.isRecording) return { size: 0, methods: [] };
    for (const key of this.risen.splice(0)) {
      const entry = this.entryFor(key, STORED_REACHES);
      if (entry) entry.count--;
    }
    return {
      size: sumOf(this.byText.values(), (it) => it.count),
      // Such a file can have the line that creates a callback, in place of those that call it.
      methods: this.hasExcused ? [] : [...(this.ownCalls?.keys() ?? [])],
    };
  }

  private entryFor(key: BaselineKey, reaches: readonly BaselineKey["reach"][]): BaselineEntry | undefined {
    return reaches
      .map((reach) => this.byText.get(textOf({ ...key, reach })))
      .find((it) => it && it.count > 0);
  }

  private add(key: BaselineKey, count: number): void {
    getOrAdd(this.byText, textOf(key), () => ({ ...key, count: 0 })).count += count;
  }
}
