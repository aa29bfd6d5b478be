// R8 moves code that several methods share into an outline, in a class that has nothing to do with them.
import { Access, is } from "../code/access.js";
import { groupBy, groupsOf } from "../collections.js";
import type { Mappings } from "../inputs/mappings.js";
import type { Place } from "../readers/mapping.js";
import { type AppClass, methodAt, type Site } from "./app-class.js";

type Sites = ReadonlyMap<AppClass, Site[]>;

/** Where D8 puts each use of an API that is newer than minSdk. */
const API_OUTLINE = /\$\$ExternalSyntheticApiModelOutline\d+$/;

/** The sites that are in outlines. */
export function findOutlines(sites: Sites, mappings: Mappings): Site[] {
  return [...sites].flatMap(([owner, own]) => {
    const mapping = mappings.get(owner.artifact);
    const inCode = own.filter((it) => it.pc !== undefined);
    if (API_OUTLINE.test(owner.name)) return inCode;
    if (!mapping) return [];
    return groupsOf(inCode, (it) => it.from).flatMap((ofMethod) => {
      const method = methodAt(ofMethod[0]);
      return method && is(method, Access.static) && mapping.isOutline(placeOf(ofMethod[0]), method.descriptor)
        ? ofMethod
        : [];
    });
  });
}

/** Gives each caller the sites of the outline that it calls, in place of the call. */
export function withoutOutlines(
  sites: Sites,
  outlined: readonly Site[],
  mappings: Mappings,
): Map<AppClass, Site[]> {
  if (outlined.length === 0) return new Map(sites);
  const outlines = groupBy(outlined, methodOf);
  const calleeOf = ({ target, member = "", descriptor = "" }: Site): string =>
    keyOf(target, { name: member, descriptor });
  const called = new Set([...sites.values()].flat().map(calleeOf));
  const replace = (call: Site): Site | Site[] => {
    if (outlines.has(methodOf(call))) return called.has(methodOf(call)) ? [] : call;
    const { owner, from, pc } = call;
    const lineOf = (inner: Site): number | undefined =>
      mappings
        .get(owner.artifact)
        ?.positionInCaller(placeOf(call), from?.descriptor ?? "", inner.line ?? inner.pc ?? 0);
    return (
      outlines
        .get(calleeOf(call))
        ?.map((it) => ({ ...it, owner, from, pc, line: lineOf(it) ?? call.line, outlined: it })) ?? call
    );
  };
  return new Map([...sites].map(([owner, own]) => [owner, own.flatMap(replace)]));
}

function placeOf({ owner, from, line, pc }: Site): Place {
  return { className: owner.name, member: from?.name, line: line ?? pc };
}

function methodOf({ owner, from }: Site): string {
  return keyOf(owner.name, from);
}

function keyOf(className: string, member: Site["from"]): string {
  return `${className}.${member?.name ?? ""}${member?.descriptor ?? ""}`;
}
