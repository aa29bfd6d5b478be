import type { ClassFacts, Use } from "../code/facts.js";
import { lazy } from "../collections.js";
import { Access, is } from "../platform/access.js";
import { isLibraryClass } from "../platform/classes.js";
import { alternativesTo, isNamedByLogging } from "../platform/logging.js";
import { HTTP, isWatched } from "../platform/packages.js";
import type { ClassPath } from "./class-path.js";
import { type LinkError, linkErrorOf } from "./link-errors.js";
import { isAdded, isMoved, type Loading, platformCopy } from "./loading.js";
import { findLostInterfaces, type LostInterface } from "./lost-interfaces.js";
import type { Resolver } from "./resolver.js";
import { forEachUse, type LiveClass, type Site } from "./sites.js";
import { type Rejection, Verifier } from "./verifier.js";

/** How the references of a program's live classes turn out, with or without the library. */
export interface Linkage {
  loading: Loading;
  /** To library classes that the app's own copies do not answer: loaded if it is there, missing if not. */
  libraryUses: Site[];
  missingClasses: Site[];
  /** Strings that name an absent class. */
  failedLookups: Site[];
  brokenMembers: (Site & { error: LinkError })[];
  // These two are costly, and only asked for where there is an app.
  lostInterfaces(): LostInterface[];
  rejections(): Rejection[];
}

/**
 * Starts from all code outside the watched packages, and enters a bundled Apache class only where that
 * copy is the one that loads. That finds every site that may fail, and the call graph says which of them run.
 * The search is breadth first, so each chain is a shortest one.
 */
export function link(classPaths: readonly ClassPath[], loading: Loading): Linkage {
  const loaders: { resolver: Resolver; classPath: ClassPath; verifier: Verifier; live: LiveClass[] }[] = [];
  const linkage: Linkage = {
    loading,
    libraryUses: [],
    missingClasses: [],
    failedLookups: [],
    brokenMembers: [],
    lostInterfaces: lazy(() =>
      loaders.flatMap(({ resolver, classPath, verifier, live }) => {
        const isInterface = (name: string): boolean =>
          is(classPath.asBuilt.headerOf(name) ?? { flags: 0 }, Access.interface);
        return findLostInterfaces({ resolver, isInterface, lostBy: (name) => verifier.lostBy(name) }, live);
      }),
    ),
    rejections: lazy(() =>
      loaders.flatMap(({ verifier, live }) => live.flatMap((it) => verifier.faultsOf(it))),
    ),
  };
  for (const classPath of classPaths) {
    const resolver = classPath.resolverFor(loading);
    const live: LiveClass[] = classPath.own.filter(({ facts }) => !isWatched(facts.name));
    const reached = new Set<ClassFacts>();
    for (const owner of live) {
      forEachUse(owner.facts, (use, member) => {
        const { kind, target } = use;
        const error = use.member === undefined ? undefined : linkErrorOf(resolver, use, owner.facts.name);
        if (error) linkage.brokenMembers.push({ owner, member, use, error });
        let entered: string | undefined = target;
        if (kind === "by-name" && isNamedByLogging(target)) {
          entered = alternativesTo(target).find((it) =>
            resolver.fromApp(it)?.methods.some(({ name }) => name === "<init>"),
          );
          const isBroken =
            alternativesTo(target).length > 0 ? !entered : hasBrokenInitialiser(target, classPath, resolver);
          if (isBroken && !isAdded(target, loading)) linkage.missingClasses.push({ owner, member, use });
        } else if (kind === "by-name") {
          if (resolver.isAbsent(target))
            linkage.failedLookups.push({ owner, member, use, trigger: "lookup" });
        } else if (!resolver.fromApp(target)) listFor(use, linkage)?.push({ owner, member, use });

        if (entered === undefined || kind === "annotation" || kind === "signature") return;
        const packaged = classPath.find(entered);
        if (!packaged || reached.has(packaged.facts) || !isWatched(entered) || resolver.fromPlatform(entered))
          return;
        reached.add(packaged.facts);
        live.push({ ...packaged, reachedFrom: owner });
      });
    }
    loaders.push({ resolver, classPath, live, verifier: new Verifier(classPath, resolver) });
  }
  return linkage;
}

/** R8 leaves nothing but a throw of an initialiser that needs a class which the app lacks. */
function hasBrokenInitialiser(className: string, classPath: ClassPath, resolver: Resolver): boolean {
  const body =
    resolver.fromApp(className) && classPath.bodyOf(className, { name: "<clinit>", descriptor: "()V" });
  return body?.instructions.every(({ op }) => op !== "return") ?? false;
}

/** Where a use belongs whose class does not load from the app. Undefined if it is harmless. */
function listFor(
  { kind, target }: Use,
  { loading, libraryUses, missingClasses }: Linkage,
): Site[] | undefined {
  if (isAdded(target, loading)) return undefined;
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
