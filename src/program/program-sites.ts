// A class can also use a library through one of the app's own classes, and so not name the library at all.
import { isJdkClass } from "../code/names.js";
import { type Interest, summarise } from "../code/sites.js";
import { closureOf } from "../collections.js";
import type { Mappings } from "../inputs/mappings.js";
import type { Libraries } from "../platform/libraries.js";
import { type AppClass, type Site, siteIn } from "./app-class.js";
import type { ClassIndex } from "./class-index.js";
import { findOutlines, withoutOutlines } from "./outlines.js";

export interface SiteSearch {
  index: ClassIndex;
  libraries: Libraries;
  mappings: Mappings;
}

/** The sites of the summarised classes, and those that lead into a library by inheritance or through an outline. */
export function sitesOf(summarised: readonly AppClass[], search: SiteSearch): Map<AppClass, Site[]> {
  const { index, libraries, mappings } = search;
  const sites = new Map(
    summarised.map((it) => [it, it.summary?.sites.map((site) => siteIn(it, site)) ?? []]),
  );
  const outlines = findOutlines(sites, mappings);
  const followed = new Set([
    ...subtypesOfLibraries(sites, search),
    ...renamedSupertypes(summarised, search),
    ...outlines.map((it) => it.owner),
  ]);
  const names = new Set(Array.from(followed, (it) => it.name));
  const interest: Interest = {
    includes: (name) => names.has(name) || libraries.includes(name),
    mayOccurIn: (descriptor) => descriptor.includes(";"),
    isClassName: (text) => libraries.isClassName(text),
  };
  for (const it of new Set([...followed].flatMap((it) => [it, ...index.mentioning(it)]))) {
    const found = index.attempt(it, () => summarise(it.code, interest).sites.map((site) => siteIn(it, site)));
    if (found) sites.set(it, found);
  }
  return withoutOutlines(sites, outlines, mappings);
}

function subtypesOfLibraries(
  sites: ReadonlyMap<AppClass, Site[]>,
  { index, libraries }: SiteSearch,
): AppClass[] {
  const isSupertype = ({ kind }: Site): boolean => kind === "extends" || kind === "implements";
  const direct = [...sites].flatMap(([it, own]) =>
    own.some(isSupertype) && !libraries.includes(it.name) ? it : [],
  );
  return [...direct, ...index.subtypesOf(direct.map((it) => it.name))].filter(
    (it) => !libraries.includes(it.name),
  );
}

/** A shrinker can move a bundled class's supertypes out of the library's packages. Android's copy lacks those. */
function renamedSupertypes(summarised: readonly AppClass[], { index, libraries }: SiteSearch): AppClass[] {
  const hidden = summarised.filter((it) => libraries.androidClass(it.name));
  const found = closureOf(hidden, (it) => index.supertypesOf(it));
  return [...found].filter((it) => !libraries.includes(it.name) && !isJdkClass(it.name));
}
