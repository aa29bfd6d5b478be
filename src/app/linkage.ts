import { isLibraryClass } from "../platform/classes.js";
import { isWatched } from "../platform/packages.js";
import type { ClassFacts, MemberFacts, Use } from "../readers/facts.js";
import type { Artifact } from "../inputs/artifacts.js";
import type { ClassPath, PackagedClass } from "./class-path.js";
import type { Loading } from "./loading.js";
import { type LinkError, Resolver } from "./resolver.js";

/** A class that may run, and for one of a bundled Apache library, the class that leads to it. */
export interface LiveClass extends PackagedClass {
  reachedFrom?: LiveClass;
}

export interface Site {
  owner: LiveClass;
  member: MemberFacts | undefined;
  use: Use;
}

/** How the references of a program's live classes turn out, with or without the library. */
export interface Linkage {
  loading: Loading;
  /** To library classes that the app's own copies do not answer: loaded if it is there, missing if not. */
  libraryUses: Site[];
  missingClasses: Site[];
  brokenMembers: (Site & { error: LinkError })[];
  /** The artifacts from which a class of a watched package gets loaded. */
  suppliers: Set<Artifact>;
}

export function forEachUse(
  facts: ClassFacts,
  visit: (use: Use, member: MemberFacts | undefined) => void,
): void {
  // By index, because iterators are slow until V8 has optimised them, and this runs only once.
  const visitAll = (uses: readonly Use[], member: MemberFacts | undefined): void => {
    for (let index = 0; index < uses.length; index++) visit(uses[index] as Use, member);
  };
  const visitMember = (member: MemberFacts): void => {
    visitAll(member.uses, member);
  };
  visitAll(facts.uses, undefined);
  facts.fields.forEach(visitMember);
  facts.methods.forEach(visitMember);
}

/**
 * Starts from all code outside the watched packages, and enters a bundled Apache class only where that
 * copy is the one that loads. That finds every site that may fail, and the call graph says which of them run.
 * The search is breadth first, so each chain is a shortest one.
 */
export function link(classPaths: readonly ClassPath[], loading: Loading): Linkage {
  const linkage: Linkage = {
    loading,
    libraryUses: [],
    missingClasses: [],
    brokenMembers: [],
    suppliers: new Set(),
  };
  for (const classPath of classPaths) {
    const resolver = new Resolver(classPath, loading);
    const live: LiveClass[] = classPath.own.filter(({ facts }) => !isWatched(facts.name));
    const reached = new Set<ClassFacts>();
    for (const owner of live) {
      forEachUse(owner.facts, (use, member) => {
        const error = use.member === undefined ? undefined : resolver.linkError(use, owner.facts.name);
        if (error) linkage.brokenMembers.push({ owner, member, use, error });

        const packaged = resolver.fromApp(use.target);
        if (packaged) {
          const loads = use.kind !== "annotation" && use.kind !== "signature";
          if (!loads || reached.has(packaged.facts) || !isWatched(use.target)) return;
          reached.add(packaged.facts);
          linkage.suppliers.add(packaged.artifact);
          live.push({ ...packaged, reachedFrom: owner });
        } else if (isLibraryClass(use.target)) {
          linkage.libraryUses.push({ owner, member, use });
        } else if (use.kind !== "annotation" && !resolver.fromPlatform(use.target) && isWatched(use.target)) {
          // The runtime skips an annotation whose class is absent, and HttpClient 4 is full of them.
          linkage.missingClasses.push({ owner, member, use });
        }
      });
    }
  }
  return linkage;
}
