// The readers see one class at a time, and keep its uses of the gaps in a library. The whole app can make more uses
// matter: those of a class that the build may change, and those that get to a library through a class of the app's.
import type { MemberReference } from "../code/model.js";
import { isJdkClass } from "../code/names.js";
import { type Interest, summarise } from "../code/sites.js";
import { closureOf, distinct } from "../collections.js";
import type { Mappings } from "../inputs/mappings.js";
import { Gaps } from "../platform/gaps.js";
import type { Libraries } from "../platform/libraries.js";
import type { Library } from "../platform/library.js";
import { type AppClass, type Site, siteIn } from "./app-class.js";
import type { Build } from "./build.js";
import type { ClassIndex } from "./class-index.js";
import type { Hierarchy } from "./hierarchy.js";
import type { App } from "./manifest-merger.js";
import { findOutlines, withoutOutlines } from "./outlines.js";

interface SiteSearch {
  app: App | undefined;
  build: Build | undefined;
  index: ClassIndex;
  libraries: Libraries;
  mappings: Mappings;
  bundled: ReadonlySet<AppClass>;
  asBuilt: Hierarchy;
  hasMentions: boolean;
}

type Sites = Map<AppClass, Site[]>;

export function sitesOf(summarised: readonly AppClass[], search: SiteSearch): Sites {
  const { index, mappings } = search;
  const sites = new Map(
    summarised.map((it) => [it, it.summary?.sites.map((site) => siteIn(it, site)) ?? []]),
  );
  const outlines = findOutlines(sites, mappings);
  const followed = new Set([
    ...(search.app ? typesThatMayChange(sites, search) : []),
    ...namesOf([...renamedSupertypes(summarised, search), ...outlines.map((it) => it.owner)]),
  ]);
  const heirs = heirsOfAndroid(search);
  for (const it of heirs) if (!sites.has(it)) sites.set(it, []);

  const heirNames = new Set(namesOf(heirs));
  const gaps = new Gaps(search.libraries);
  const interest = interestIn(followed, heirNames, gaps, search);
  const usersOf = (names: Set<string>): AppClass[] =>
    distinct([...names].flatMap((it) => [...index.definitionsOf(it), ...index.mentioning(it)]));
  const namesInheritedGap = (user: AppClass): boolean =>
    index.membersNamedBy(user).some((it) => heirNames.has(it.owner) && isInheritedGap(it, gaps, search));
  for (const it of distinct([...usersOf(followed), ...usersOf(heirNames).filter(namesInheritedGap)])) {
    const found = index.attempt(it, () => summarise(it.code, interest).sites.map((site) => siteIn(it, site)));
    if (found) sites.set(it, found);
  }
  return withoutOutlines(sites, outlines, mappings);
}

/** The gaps, every use of the `followed` classes, and the gaps that the `heirs` inherit. */
function interestIn(followed: Set<string>, heirs: Set<string>, gaps: Gaps, search: SiteSearch): Interest {
  const { libraries } = search;
  return {
    includes: (name) => followed.has(name) || gaps.includes(name),
    includesMember: (it) =>
      gaps.includesMember(it) || (heirs.has(it.owner) && isInheritedGap(it, gaps, search)),
    includesLambda: (name) => gaps.includesLambda(name),
    mayOccurIn: (descriptor) => descriptor.includes(";"),
    isClassName: (text) => gaps.isClassName(text) || (followed.has(text) && libraries.isClassName(text)),
  };
}

function isInheritedGap(reference: MemberReference, gaps: Gaps, { libraries, asBuilt }: SiteSearch): boolean {
  const owner = asBuilt.resolve(reference)?.owner.name;
  if (owner === undefined) return asBuilt.lacks(reference);
  return libraries.includes(owner) && gaps.includesMember({ ...reference, owner });
}

/** The classes that a device may not load as they were built, beyond the gaps. The verifier needs all their uses. */
function typesThatMayChange(sites: Sites, search: SiteSearch): string[] {
  const { index, libraries } = search;
  const ofLibraries = libraries.all.flatMap((it) => classesThatMayChange(it, sites, search));
  const mayBeAbsent = (name: string): boolean =>
    libraries.isDetachable(name) || (libraries.includes(name) && index.definitionsOf(name).length === 0);
  const supertypes = [...sites.values()].flatMap((own) =>
    own.flatMap(({ kind, target }) => (kind === "extends" || kind === "implements" ? target : [])),
  );
  const subtypes = index.subtypesOf([...ofLibraries, ...distinct(supertypes).filter(mayBeAbsent)]);
  return [...ofLibraries, ...namesOf([...subtypes]).filter((it) => !libraries.includes(it))];
}

/** Those of a library's classes on every device whose uses can fail although Android has all that they name. */
function classesThatMayChange(library: Library, sites: Sites, search: SiteSearch): string[] {
  const { build, bundled, libraries } = search;
  if (library.isDetachable) return [];
  const copies = [...bundled].filter((it) => libraries.libraryOf(it.name) === library);
  const isShrunk = copies.some((it) => it.artifact.hasDex || build?.minification);
  const mayBeRelocated = library.canBeRelocated && (copies.length > 0 || fallsShort(library, sites, search));
  return isShrunk || mayBeRelocated
    ? [...library.classes().keys()]
    : copies.flatMap((it) => withLostSupertypes(it, library));
}

function fallsShort(library: Library, sites: Sites, { app, libraries }: SiteSearch): boolean {
  const gaps = new Gaps(libraries, app?.minSdk);
  const isGap = ({ target: owner, member: name, descriptor = "" }: Site): boolean =>
    gaps.includes(owner) || (name !== undefined && gaps.includesMember({ owner, name, descriptor }));
  return [...sites.values()].some((own) =>
    own.some((it) => libraries.libraryOf(it.target) === library && isGap(it)),
  );
}

/** A bundled class and the direct supertypes that Android's copy lacks. Empty if there are none. */
function withLostSupertypes(copy: AppClass, library: Library): string[] {
  const android = library.classes().get(copy.name)?.code;
  if (!android) return [];
  const { superName = "", interfaces } = copy.code;
  const lost = [superName, ...interfaces].filter(
    (it) => it !== android.superName && !android.interfaces.includes(it),
  );
  return lost.length > 0
    ? [copy.name, ...lost.filter((it) => !isJdkClass(it) || library.classes().has(it))]
    : [];
}

/** The app's subtypes of Android's classes. A listing has no verdict, and makes do with those that it has decoded. */
function heirsOfAndroid({ index, libraries, hasMentions }: SiteSearch): AppClass[] {
  return [...index.subtypesOf(libraries.androidClasses().keys())].filter(
    (it) => (hasMentions || it.summary !== undefined) && !libraries.includes(it.name),
  );
}

/** A shrinker can move a bundled class's supertypes out of the library's packages. Android's copy lacks those. */
function renamedSupertypes(summarised: readonly AppClass[], { index, libraries }: SiteSearch): AppClass[] {
  const hidden = summarised.filter((it) => libraries.androidClass(it.name));
  const found = closureOf(hidden, (it) => index.supertypesOf(it));
  return [...found].filter((it) => !libraries.includes(it.name) && !isJdkClass(it.name));
}

function namesOf(classes: readonly AppClass[]): string[] {
  return classes.map((it) => it.name);
}
