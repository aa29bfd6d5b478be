// R8 moves code that several methods share into an outline, in a class that has nothing to do with them.
import type { ClassFacts, MemberFacts, Use } from "../code/facts.js";
import type { Artifact } from "../inputs/artifacts.js";
import type { Mappings } from "../inputs/mappings.js";
import { Access, is } from "../platform/access.js";

export interface Outline {
  facts: ClassFacts;
  member: MemberFacts;
}

/** Those that use a watched class. */
export function findOutlines(artifacts: readonly Artifact[], mappings: Mappings): Outline[] {
  return artifacts.flatMap((artifact) => {
    const mapping = artifact.classes.length > 0 ? mappings.get(artifact) : undefined;
    if (!mapping) return [];
    return artifact.classes.flatMap((facts) =>
      facts.methods.flatMap((member) => {
        const use = is(member, Access.static) ? member.uses.find((it) => it.pc !== undefined) : undefined;
        const place = { className: facts.name, member: member.name, line: use?.line ?? use?.pc };
        return use && mapping.isOutline(place, member.descriptor) ? { facts, member } : [];
      }),
    );
  });
}

/** Gives each caller the uses of the outline that it calls. The callers' facts must have those calls. */
export function undoOutlines(artifacts: readonly Artifact[], mappings: Mappings): void {
  const keyOf = (className: string, name = "", descriptor = ""): string =>
    `${className}.${name}${descriptor}`;
  const outlines = new Map(
    findOutlines(artifacts, mappings).map((it) => [
      keyOf(it.facts.name, it.member.name, it.member.descriptor),
      it,
    ]),
  );
  const called = new Set<MemberFacts>();
  const madeUp = new Set([...outlines.values()].map((it) => it.member));
  for (const artifact of artifacts) {
    for (const facts of artifact.classes) {
      for (const member of facts.methods.filter((it) => !madeUp.has(it))) {
        member.uses = member.uses.flatMap((call): Use | Use[] => {
          const outline = outlines.get(keyOf(call.target, call.member, call.descriptor));
          if (!outline) return call;
          called.add(outline.member);
          const place = { className: facts.name, member: member.name, line: call.line ?? call.pc };
          return outline.member.uses
            .filter((use) => use.pc !== undefined)
            .map((use) => {
              const line = mappings
                .get(artifact)
                ?.positionInCaller(place, member.descriptor, use.line ?? use.pc ?? 0);
              return { ...use, line: line ?? call.line, pc: call.pc, outlined: { ...outline, use } };
            });
        });
      }
    }
  }
  for (const member of called) member.uses = [];
}
