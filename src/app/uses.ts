import type { ClassFacts, MemberFacts, Use } from "../readers/facts.js";
import type { ReferenceKind } from "../report-types.js";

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
