import type { MemberFacts, Use } from "../code/facts.js";
import { classesIn } from "../code/names.js";
import { getOrAdd } from "../collections.js";
import { isJdkClass, isWatched } from "../platform/packages.js";
import type { Resolver } from "./resolver.js";
import type { LiveClass, Site } from "./sites.js";

/** A use of an object as a type that its class has in the app, and lacks once Android's copy loads. */
export interface LostInterface extends Site {
  error: "IncompatibleClassChangeError" | "ClassCastException";
  lostBy: string;
}

/** A place where an object of the class `lostBy` can become one of a lost type. */
type Origin = Site & { lostBy: string };

export interface Losses {
  resolver: Resolver;
  lostBy(className: string): string[];
  isInterface(className: string): boolean;
}

/**
 * Values are not followed. A cast fails if running code makes such an object at all. A call needs no cast,
 * so it fails only if a running method has both the object and the type in hand. A call of a lost
 * superclass's method never runs, because the verifier refuses it.
 */
export function findLostInterfaces(losses: Losses, live: readonly LiveClass[]): LostInterface[] {
  const known = new Map<string, string[]>();
  const lostBy = (name: string): string[] =>
    getOrAdd(known, name, () =>
      isJdkClass(name) ? [] : losses.lostBy(name).filter((it) => !isJdkClass(it)),
    );
  const makers = new Map<string, Origin[]>();
  const converters = new Map<string, Origin[]>();

  for (const owner of live) {
    for (const member of owner.facts.methods) {
      const note = (origins: typeof makers, use: Use, name: string): void => {
        // As a call, because the kinds that only name a type never count as running.
        const origin: Origin = { owner, member, use: { ...use, kind: "call" }, lostBy: name };
        for (const lost of lostBy(name)) getOrAdd(origins, lost, () => []).push(origin);
      };
      for (const use of member.uses) {
        if (use.kind === "by-name") continue;
        const made = classMadeBy(use);
        if (made !== undefined && lostBy(made).length > 0) note(makers, use, made);
        for (const held of [use.target, made ?? owner.facts.name])
          if (lostBy(held).some((lost) => names(member, lost))) note(converters, use, held);
      }
    }
  }
  if (makers.size + converters.size === 0) return [];

  const siteOf = (owner: LiveClass, member: MemberFacts, use: Use): LostInterface | [] => {
    const { kind, target } = use;
    const isCall = /^(call|method-reference)$/.test(kind) && !use.isStatic && losses.isInterface(target);
    // Of a type that a shrinker has moved out of the watched packages, only the calls are known.
    const origins = kind === "cast" || !isWatched(target) ? makers.get(target) : converters.get(target);
    if ((!isCall && kind !== "cast") || !origins?.[0]) return [];
    const isTested = member.uses.some(
      (it) => it.kind === "instanceof" && losses.resolver.lineageOf(it.target).types.has(target),
    );
    if (isTested) return [];
    const error = isCall ? "IncompatibleClassChangeError" : "ClassCastException";
    return { owner, member, use, origins, error, lostBy: origins[0].lostBy };
  };
  return live.flatMap((owner) =>
    owner.facts.methods.flatMap((member) =>
      member.uses
        .filter(({ target }) => makers.has(target) || converters.has(target))
        .flatMap((use) => siteOf(owner, member, use)),
    ),
  );
}

function names({ uses }: MemberFacts, className: string): boolean {
  return uses.some(({ kind, target }) => target === className && kind !== "instanceof");
}

/** The class of the object that a constructor, a call or a field yields. */
function classMadeBy({ kind, target, member, descriptor }: Use): string | undefined {
  if (member === "<init>") return target;
  if (!descriptor?.endsWith(";") || kind === "field-write") return undefined;
  return classesIn(descriptor.slice(descriptor.lastIndexOf(")") + 1))[0];
}
