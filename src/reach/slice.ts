import { Trait } from "../code/index-rows.js";
import { groupBy } from "../collections.js";
import { isWatched } from "../platform/packages.js";
import type { ClassIndex, IndexedClass } from "../program/class-index.js";

/** The start of a name has a package, and its end is a capitalised word, or a generator's suffix. */
const NAME_START = /^[^.]+\.[^.]+\./;
const NAME_END = /^[._$]*\p{Lu}.{2}|^\.[^.]+\./u;
const END_LENGTH = 3;
const MAX_WIDE_SLICE = 8000;

export interface Slice {
  classes: Set<IndexedClass>;
  /** In a very large slice: the classes that load others by name, whose own callers were left out. */
  loaders: IndexedClass[];
  /** In a very large slice, it has grown by all that those SDKs mention. */
  unmentioned: ReadonlySet<IndexedClass>;
}

/** The classes of which every method counts as running. */
type RunningCode = Record<"own" | "unmentioned", ReadonlySet<IndexedClass>>;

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
 * SDK, and with them all that can call it, unless that makes the slice very large.
 * The app's own classes need not, since all of their code runs.
 * All of an unmentioned SDK runs too, so a chain need not be followed past one of its classes.
 */
export function sliceOf(
  index: ClassIndex,
  seeds: readonly IndexedClass[],
  { own, unmentioned }: RunningCode,
): Slice {
  const runsWhole = (it: IndexedClass): boolean => own.has(it) || unmentioned.has(it);
  const callersOf = (it: IndexedClass): IndexedClass[] =>
    unmentioned.has(it) && !isWatched(it.name) ? [] : index.mentioning(it);
  // Native code and lookups by name can get to an SDK's classes without a mention.
  const sdks = new Set(seeds.filter((it) => !runsWhole(it) && !isWatched(it.name)).map((it) => it.sdk));
  const unseen = index.classes.filter((it) => it.has(Trait.hasNative | Trait.loadsByName));
  const loadersOf = (classes: Iterable<IndexedClass>): IndexedClass[] => {
    const classesWith = byNamePart(classes);
    return unseen.filter(
      (it) => sdks.has(it.sdk) || it.nameParts?.some((part) => classesWith(part).length > 0),
    );
  };

  const wide = new Set(seeds);
  for (let added = [...wide]; added.length > 0 && wide.size <= MAX_WIDE_SLICE;) {
    const add = (it: IndexedClass): void => {
      if (!wide.has(it)) added.push(it);
      wide.add(it);
    };
    for (const it of added) {
      if (wide.size > MAX_WIDE_SLICE) break;
      callersOf(it).forEach(add);
      if (!runsWhole(it)) for (const above of index.supertypesOf(it)) if (above.sdk === it.sdk) add(above);
    }
    const loaders = loadersOf(added);
    added = [];
    loaders.forEach(add);
  }
  if (wide.size <= MAX_WIDE_SLICE) return { classes: wide, loaders: [], unmentioned };

  // Following each call of so much code that is only assumed to run would cost more than it tells.
  const assumed = new Set(unmentioned);
  for (const it of assumed)
    for (const named of index.mentionedBy(it))
      if (!assumed.has(named) && !own.has(named) && !isWatched(named.name)) assumed.add(named);
  if (assumed.size > unmentioned.size) return sliceOf(index, seeds, { own, unmentioned: assumed });

  const narrow = new Set(seeds);
  for (const it of narrow) for (const caller of callersOf(it)) narrow.add(caller);
  const loaders = loadersOf(narrow).filter((it) => !narrow.has(it));
  return { classes: new Set([...narrow, ...loaders]), loaders, unmentioned };
}
