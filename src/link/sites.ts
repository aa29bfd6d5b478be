import type { ClassFacts, MemberFacts, Use } from "../code/facts.js";
import type { Artifact } from "../inputs/artifacts.js";
import type { Levels } from "../platform/levels.js";
import type { ReferenceKind } from "../report-types.js";

export interface PackagedClass {
  artifact: Artifact;
  facts: ClassFacts;
}

/** A class that may run, and for one of a bundled Apache library, the class that leads to it. */
export interface LiveClass extends PackagedClass {
  reachedFrom?: LiveClass;
}

/** A place that may fail. */
export interface Site {
  owner: LiveClass;
  member: MemberFacts | undefined;
  use: Use;
  /** What sets it off, if not that its instruction runs: a step in its class's life, or a lookup of the name. */
  trigger?: "loaded" | "initialised" | "created" | "lookup";
  /** When set, it fails only on these. */
  levels?: Levels;
  /** When set, it fails only if one of these runs too. */
  origins?: readonly Site[];
}

/** ART skips a catch clause whose class is absent, and looks at a declaration only for reflection. */
const NEVER_THROW: ReferenceKind[] = [
  "field-type",
  "method-type",
  "throws",
  "signature",
  "annotation",
  "catch",
  "used-type",
];

export function canThrow({ kind }: { kind: ReferenceKind }): boolean {
  return !NEVER_THROW.includes(kind);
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
