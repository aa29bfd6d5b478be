import { lazy } from "../collections.js";
import { isLibraryClass } from "../platform/classes.js";
import { HTTP, isWatched } from "../platform/packages.js";
import type { ClassFacts, MemberFacts, Use } from "../readers/facts.js";
import type { ClassPath, PackagedClass } from "./class-path.js";
import { isAdded, isMoved, type Loading, platformCopy } from "./loading.js";
import { findLostSupertypes, type LostSupertype } from "./lost-supertypes.js";
import { type LinkError, Resolver } from "./resolver.js";
import { forEachUse } from "./uses.js";

/** A class that may run, and for one of a bundled Apache library, the class that leads to it. */
export interface LiveClass extends PackagedClass {
  reachedFrom?: LiveClass;
}

export interface Site {
  owner: LiveClass;
  member: MemberFacts | undefined;
  use: Use;
  /** When set, the site fails only if one of these runs too. */
  origins?: readonly Site[];
}

/** How the references of a program's live classes turn out, with or without the library. */
export interface Linkage {
  loading: Loading;
  /** To library classes that the app's own copies do not answer: loaded if it is there, missing if not. */
  libraryUses: Site[];
  missingClasses: Site[];
  brokenMembers: (Site & { error: LinkError })[];
  /** Costly, and only asked for where there is an app. */
  lostSupertypes: () => LostSupertype[];
}

/**
 * Starts from all code outside the watched packages, and enters a bundled Apache class only where that
 * copy is the one that loads. That finds every site that may fail, and the call graph says which of them run.
 * The search is breadth first, so each chain is a shortest one.
 */
export function link(classPaths: readonly ClassPath[], loading: Loading): Linkage {
  const searches: (() => LostSupertype[])[] = [];
  const linkage: Linkage = {
    loading,
    libraryUses: [],
    missingClasses: [],
    brokenMembers: [],
    lostSupertypes: lazy(() => searches.flatMap((search) => search())),
  };
  for (const classPath of classPaths) {
    const resolver = new Resolver(classPath, loading);
    const live: LiveClass[] = classPath.own.filter(({ facts }) => !isWatched(facts.name));
    const reached = new Set<ClassFacts>();
    for (const owner of live) {
      forEachUse(owner.facts, (use, member) => {
        const { kind, target } = use;
        const error = use.member === undefined ? undefined : resolver.linkError(use, owner.facts.name);
        if (error) linkage.brokenMembers.push({ owner, member, use, error });
        const packaged = kind === "by-name" ? resolver.createdByName(target) : resolver.fromApp(target);
        if (!packaged) {
          listFor(use, linkage)?.push({ owner, member, use });
        } else if (
          kind !== "annotation" &&
          kind !== "signature" &&
          !reached.has(packaged.facts) &&
          isWatched(target)
        ) {
          reached.add(packaged.facts);
          live.push({ ...packaged, reachedFrom: owner });
        }
      });
    }
    searches.push(() => findLostSupertypes(classPath, resolver, live));
  }
  return linkage;
}

/** Where a use belongs whose class does not load from the app. Undefined if it is harmless. */
function listFor(
  { kind, target }: Use,
  { loading, libraryUses, missingClasses }: Linkage,
): Site[] | undefined {
  if (isAdded(target, loading)) return undefined;
  if (kind === "by-name") return missingClasses;
  if (isLibraryClass(target) && !isMoved(target, loading)) {
    // Android's other classes take and return its own org.apache.http, so relocated code cannot use them.
    const isCutOff =
      loading.moved?.includes(HTTP) && /^(android\.net|com\.android\.internal)\.http\./.test(target);
    return isCutOff ? missingClasses : libraryUses;
  }
  // The runtime skips an annotation whose class is absent, and HttpClient 4 is full of them.
  return kind !== "annotation" && !platformCopy(target, loading) && isWatched(target)
    ? missingClasses
    : undefined;
}
