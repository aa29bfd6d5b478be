import { declaringMethod } from "../code/names.js";
import { compareText } from "../collections.js";
import type { OwnCall, Reference, RuleId } from "../report-types.js";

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

function ownCallKey({ class: owner, method }: OwnCall): string {
  return withoutOrdinals(`${owner}.${declaringMethod(method)}`);
}

function textOf({ artifact, rule, from = "", kind = "", to = "", reach }: BaselineKey): string {
  return [artifact, rule, from, kind, to, reach ?? ""].join("\0");
}

/** A bag of entries. Each occurrence in a scan uses up one, so one more of the same counts as new. */
export class Baseline {
  private readonly byText = new Map<string, BaselineEntry>();

  /** `ownCalls` counts the lines that end in a crash, by the app's own method. An older baseline has none to go by. */
  constructor(
    entries: readonly BaselineEntry[] = [],
    public ownCalls?: Map<string, number>,
  ) {
    for (const { count, ...key } of entries) this.add(key, count);
  }

  add(key: BaselineKey, count = 1): void {
    const known = this.byText.get(textOf(key));
    if (known) known.count += count;
    else this.byText.set(textOf(key), { ...key, count });
  }

  /** An entry also stands for the same reference in code that runs less surely. */
  take(key: BaselineKey): boolean {
    const reaches = ["unreached", "guarded", undefined] as const;
    const entry = reaches
      .slice(reaches.indexOf(key.reach))
      .map((reach) => this.byText.get(textOf({ ...key, reach })))
      .find((it) => it && it.count > 0);
    if (entry) entry.count--;
    return entry !== undefined;
  }

  /** For an entry that several references now stand for. It covers them all. */
  share(key: BaselineKey): boolean {
    const entry = this.byText.get(textOf(key));
    if (entry) entry.count = 0;
    return entry !== undefined;
  }

  addOwnCall(call: OwnCall): void {
    const key = ownCallKey(call);
    this.ownCalls?.set(key, (this.ownCalls.get(key) ?? 0) + 1);
  }

  takeOwnCall(call: OwnCall): boolean {
    const key = ownCallKey(call);
    const left = this.ownCalls ? (this.ownCalls.get(key) ?? 0) : Infinity;
    if (left > 1) this.ownCalls?.set(key, left - 1);
    else this.ownCalls?.delete(key);
    return left > 0;
  }

  /** What has not been taken, sorted. */
  get entries(): BaselineEntry[] {
    return [...this.byText]
      .sort(([a], [b]) => compareText(a, b))
      .map(([, entry]) => entry)
      .filter((entry) => entry.count > 0);
  }

  get size(): number {
    return [...this.byText.values()].reduce((sum, entry) => sum + entry.count, 0);
  }
}
