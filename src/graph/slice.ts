import type { ClassIndex, IndexedClass } from "../app/class-index.js";
import { Trait } from "../code/index-rows.js";
import { groupBy } from "../collections.js";
import { isWatched } from "../platform/packages.js";

/** The start of a name has a package, and its end is a capitalised word, or a generator's suffix. */
const NAME_START = /^[^.]+\.[^.]+\./;
const NAME_END = /^[._$]*\p{Lu}.{2}|^\.[^.]+\./u;
const END_LENGTH = 3;

/** Returns a search for the classes whose name is, starts with or ends with a part. */
export function byNamePart(classes: Iterable<IndexedClass>): (part: string) => IndexedClass[] {
  const candidates = [...classes].filter(({ name }) => !isWatched(name));
  const byStart = groupBy(candidates, ({ name }) => NAME_START.exec(name)?.[0] ?? name);
  const byEnd = groupBy(candidates, ({ name }) => name.slice(-END_LENGTH));
  return (part) => [
    ...(byStart.get(NAME_START.exec(part)?.[0] ?? part) ?? []).filter(({ name }) => name.startsWith(part)),
    ...((NAME_END.test(part) && byEnd.get(part.slice(-END_LENGTH))) || []).filter(({ name }) =>
      name.endsWith(part),
    ),
  ];
}

/**
 * The classes from which a chain of mentions leads to one of `seeds`. Any other class can get into these only
 * by a virtual call, so it counts as part of the platform: a method that overrides one of its own is a callback.
 *
 * A callback is a guess, where a call can be checked. So an SDK's class brings in its supertypes from the same
 * SDK, and with them all that can call it. The app's own classes need not, since all of their code runs.
 */
export function sliceOf(
  index: ClassIndex,
  seeds: readonly IndexedClass[],
  runsWhole: (it: IndexedClass) => boolean,
): Set<IndexedClass> {
  // Native code and lookups by name can get to an SDK's classes without a mention.
  const sdks = new Set(seeds.filter((it) => !runsWhole(it) && !isWatched(it.name)).map((it) => it.sdk));
  const unseen = index.classes.filter((it) => it.has(Trait.hasNative | Trait.loadsByName));
  const slice = new Set([...seeds, ...unseen.filter((it) => sdks.has(it.sdk))]);
  let loaders = unseen.filter((it) => it.nameParts);

  for (let added = [...slice]; added.length > 0;) {
    const add = (it: IndexedClass): void => {
      if (slice.has(it)) return;
      slice.add(it);
      added.push(it);
    };
    for (const it of added) {
      index.mentioning(it).forEach(add);
      if (!runsWhole(it)) for (const above of index.supertypesOf(it)) if (above.sdk === it.sdk) add(above);
    }
    const classesWith = byNamePart(added);
    added = [];
    for (const loader of loaders)
      if (loader.nameParts?.some((part) => classesWith(part).length > 0)) add(loader);
    loaders = loaders.filter((it) => !slice.has(it));
  }
  return slice;
}
