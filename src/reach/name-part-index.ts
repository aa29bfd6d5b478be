import { groupBy } from "../collections.js";
import type { AppClass } from "../program/app-class.js";
import type { ClassIndex } from "../program/class-index.js";

/** The start of a name has a package, and its end is a capitalised word, or a generator's suffix. */
const NAME_START = /^[^.]+\.[^.]+\./;
const NAME_END = /^[._$]*\p{Lu}.{2}|^\.[^.]+\./u;
const END_LENGTH = 3;

export interface NamePart {
  /** The class that has the string, in a method that loads classes by name. */
  owner: AppClass;
  part: string;
}

/** Finds the strings from which code may put a class's name together. */
export class NamePartIndex {
  private readonly byStart: Map<string, NamePart[]>;
  private readonly byEnd: Map<string, NamePart[]>;

  constructor(index: ClassIndex) {
    // A whole name with a package is a mention like any other.
    const isPart = (it: string): boolean => !it.includes(".") || index.definitionsOf(it).length === 0;
    const all = index.classes.flatMap(
      (owner) => owner.nameParts?.filter(isPart).map((part) => ({ owner, part })) ?? [],
    );
    this.byStart = groupBy(all, ({ part }) => startOf(part));
    this.byEnd = groupBy(
      all.filter(({ part }) => NAME_END.test(part)),
      ({ part }) => part.slice(-END_LENGTH),
    );
  }

  partsOf(className: string): NamePart[] {
    return [
      ...(this.byStart.get(startOf(className)) ?? []).filter(({ part }) => className.startsWith(part)),
      ...(this.byEnd.get(className.slice(-END_LENGTH)) ?? []).filter(({ part }) => className.endsWith(part)),
    ];
  }
}

function startOf(name: string): string {
  return NAME_START.exec(name)?.[0] ?? name;
}
