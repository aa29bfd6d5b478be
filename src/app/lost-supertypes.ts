import { getOrAdd } from "../collections.js";
import { platformClass } from "../platform/classes.js";
import { isJdkClass, isWatched } from "../platform/packages.js";
import type { MemberFacts, Use } from "../readers/facts.js";
import { classesIn } from "../readers/names.js";
import type { ClassPath } from "./class-path.js";
import type { LiveClass, Site } from "./linkage.js";
import type { Resolver } from "./resolver.js";

/** A use of an object as a type that its class has in the app, and lacks once Android's copy loads. */
export interface LostSupertype extends Site {
  error: "IncompatibleClassChangeError" | "ClassCastException" | "VerifyError";
  lostBy: string;
}

interface Header {
  superName?: string;
  interfaces: string[];
}

/** Each supertype, and whether it is an interface. */
type Supertypes = Map<string, boolean>;

/** A place where an object of the class `lostBy` can become one of a lost type. */
type Origin = Site & { lostBy: string };

/**
 * Values are not followed. A cast fails if running code makes such an object at all. A call needs no cast,
 * so it fails only if a running method has both the object and the type in hand.
 */
export function findLostSupertypes(
  classPath: ClassPath,
  resolver: Resolver,
  live: readonly LiveClass[],
): LostSupertype[] {
  const headerAsBuilt = (name: string): Header | undefined =>
    classPath.find(name)?.facts ?? platformClass(name);
  const asBuilt = supertypesBy(headerAsBuilt);
  // A class that is absent loses nothing. Other rules report it.
  const asLoaded = supertypesBy((name) => resolver.fromPlatform(name) ?? headerAsBuilt(name));
  const losses = new Map<string, string[]>();
  const lostBy = (name: string): string[] =>
    getOrAdd(losses, name, () => [...asBuilt(name).keys()].filter((it) => !asLoaded(name).has(it)));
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
        const made = classMadeBy(use);
        if (made !== undefined && lostBy(made).length > 0) note(makers, use, made);
        for (const held of [use.target, made ?? owner.facts.name])
          if (lostBy(held).some((lost) => names(member, lost))) note(converters, use, held);
      }
    }
  }
  if (makers.size + converters.size === 0) return [];

  const siteOf = (owner: LiveClass, member: MemberFacts, use: Use): LostSupertype | [] => {
    const { kind, target } = use;
    const isCall = /^(call|method-reference)$/.test(kind) && !use.isStatic && use.member !== "<init>";
    // Of a type that a shrinker has moved out of the watched packages, only the calls are known.
    const origins = kind === "cast" || !isWatched(target) ? makers.get(target) : converters.get(target);
    if ((!isCall && kind !== "cast") || !origins?.[0]) return [];
    const isA = (name: string): boolean => name === target || asLoaded(name).has(target);
    const isInterface = asBuilt(origins[0].lostBy).get(target);
    const isTested = member.uses.some((it) => it.kind === "instanceof" && isA(it.target));
    if (isTested || (!isInterface && isA(owner.facts.name))) return [];
    const error = !isCall
      ? "ClassCastException"
      : isInterface
        ? "IncompatibleClassChangeError"
        : "VerifyError";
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

function supertypesBy(headerOf: (name: string) => Header | undefined): (name: string) => Supertypes {
  const known = new Map<string, Supertypes>();
  return (start) =>
    getOrAdd(known, start, () => {
      const found: Supertypes = new Map([[start, false]]);
      for (const name of found.keys()) {
        const { superName = "", interfaces = [] } = headerOf(name) ?? {};
        for (const it of [superName, ...interfaces])
          if (it !== "" && !isJdkClass(it)) found.set(it, it !== superName);
      }
      return found;
    });
}
