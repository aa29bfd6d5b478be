import { Flag } from "../code/index-rows.js";
import { packageOf } from "../code/names.js";
import { groupBy } from "../collections.js";
import type { AppClass } from "../program/app-class.js";
import type { Program } from "../program/program.js";
import type { Roots } from "./roots.js";

/** The start of a name has a package, and its end is a capitalised word, or a generator's suffix. */
const NAME_START = /^[^.]+\.[^.]+\./;
const NAME_END = /^[._$]*\p{Lu}.{2}|^\.[^.]+\./u;
const END_LENGTH = 3;

/** Returns a search for the classes whose name is, starts with or ends with a part. */
export function byNamePart(classes: readonly AppClass[]): (part: string) => AppClass[] {
  const byStart = groupBy(classes, ({ name }) => NAME_START.exec(name)?.[0] ?? name);
  const byEnd = groupBy(classes, ({ name }) => name.slice(-END_LENGTH));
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
 * A callback is a guess, where a call can be checked. So a class brings in its supertypes from the same SDK,
 * and with them all that can call it. A chain ends at a class that runs whole, since its callers add nothing.
 */
export function sliceOf(seeds: Iterable<AppClass>, { index, bundled }: Program, roots: Roots): Set<AppClass> {
  const slice = new Set<AppClass>();
  const followed = new Set<AppClass>();
  let pending: AppClass[] = [];
  const add = (it: AppClass, isFollowed = !roots.runsWhole(it)): void => {
    slice.add(it);
    if (isFollowed && !followed.has(it)) pending.push(it);
    if (isFollowed) followed.add(it);
  };
  // An SDK can come in several jars, whose packages then start alike.
  const isOfSameSdk = (it: AppClass, supertype: AppClass): boolean =>
    roots.sdkOf(supertype) === roots.sdkOf(it) || it.name.startsWith(`${packageOf(supertype.name)}.`);
  // The calls of the app's own classes are the places that a report names.
  for (const it of seeds) add(it, roots.isOwn(it) || !roots.runsWhole(it));

  const loaders = index.classes.filter((it) => it.has(Flag.hasNative | Flag.loadsByName));
  while (pending.length > 0) {
    for (const it of pending) {
      const subtypes = new Set(index.directSubtypesOf(it));
      // A subtype passes the class's methods on to its own users.
      for (const user of index.mentioning(it)) add(user, subtypes.has(user) || undefined);
      if (!roots.runsWhole(it))
        for (const supertype of index.supertypesOf(it)) if (isOfSameSdk(it, supertype)) add(supertype);
    }
    // Native code and lookups by name can get to a class without a mention.
    const targets = pending.filter((it) => !bundled.has(it) && !roots.runsWhole(it));
    const [sdks, classesWith] = [new Set(targets.map((it) => roots.sdkOf(it))), byNamePart(targets)];
    pending = [];
    for (const it of loaders)
      if (sdks.has(roots.sdkOf(it)) || it.nameParts?.some((part) => classesWith(part).length > 0)) add(it);
  }
  return slice;
}
