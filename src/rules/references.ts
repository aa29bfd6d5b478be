import { declaringMethod } from "../code/names.js";
import { compareText, groupBy } from "../collections.js";
import type { Artifact } from "../inputs/artifacts.js";
import type { LinkError } from "../link/link-error.js";
import { checkMemory } from "../memory.js";
import { sdkPackageOf } from "../platform/libraries.js";
import type { AppClass, Site } from "../program/app-class.js";
import { originalName, type Program } from "../program/program.js";
import type { Place } from "../readers/mapping.js";
import type { Reference } from "../report-types.js";
import type { Blame } from "./diagnostic.js";

export interface Blamed<T> {
  blame: Blame;
  references: Reference[];
  /** In the same order. */
  items: [T, ...T[]];
}

const asMapped = new WeakMap<Reference, Reference>();

/** For a reference in code that R8 made up: the same one under R8's name for that code, as older baselines have it. */
export function unretraced(reference: Reference): Reference | undefined {
  return asMapped.get(reference);
}

export function referenceAt(site: Site, program: Program, chain?: readonly AppClass[]): Reference {
  checkMemory();
  const reference = referenceFrom(site, program, true);
  if (chain) reference.chain = chain.map((it) => originalName(it, program));
  if (!program.mappings.get(site.owner.artifact)) return reference;
  const literal = referenceFrom(site.outlined ?? site, program, false);
  if (literal.from !== reference.from || literal.fromMember !== reference.fromMember)
    asMapped.set(reference, literal);
  return reference;
}

function referenceFrom(site: Site, { mappings }: Program, skipsMadeUp: boolean): Reference {
  const { owner, from } = site;
  const asBuilt: Place = {
    className: owner.name,
    member: from?.name,
    file: owner.sourceFile,
    line: site.line,
  };
  const mapping = mappings.get(owner.artifact);
  const places = mapping?.restore(asBuilt, from?.descriptor, site.pc) ?? [];
  const place = places.find((it) => !(skipsMadeUp && it.isMadeUp)) ?? places[0] ?? asBuilt;

  // Key by key, so that the library's result has no undefined values that the JSON report lacks.
  const reference: Partial<Reference> = {
    kind: site.kind,
    target: mapping?.className(site.target) ?? site.target,
  };
  if (site.member !== undefined) reference.member = site.member;
  if (site.descriptor !== undefined) reference.descriptor = site.descriptor;
  reference.from = place.className;
  if (place.member !== undefined) reference.fromMember = declaringMethod(place.member);
  if (place.file !== undefined) reference.file = place.file;
  if (place.line !== undefined) reference.line = place.line;
  return reference as Reference;
}

/** With `className`, and in dex code, which has lost its artifacts, the blame narrows to a package. */
export function blameOf({ name, dependencyPath, hasDex }: Artifact, className?: string): Blame {
  const blame: Blame = { artifact: name };
  if (hasDex && className !== undefined) blame.package = sdkPackageOf(className);
  if (dependencyPath) blame.dependencyPath = dependencyPath;
  return blame;
}

/** Groups sites by whom they are about. */
export function byBlame<T extends Pick<LinkError, "site" | "chain">>(
  items: readonly T[],
  program: Program,
): Blamed<T>[] {
  return [...groupBy(items, (it) => it.site.owner.artifact)].flatMap(([artifact, own]) => {
    const pairs = own
      .map((item) => ({ item, reference: referenceAt(item.site, program, item.chain) }))
      .sort((a, b) => compareText(a.reference.from, b.reference.from));
    return Array.from(
      groupBy(pairs, (it) => artifact.hasDex && sdkPackageOf(it.reference.from)).values(),
      (group) => ({
        blame: blameOf(artifact, group[0].reference.from),
        references: group.map((it) => it.reference),
        items: group.map((it) => it.item) as [T, ...T[]],
      }),
    );
  });
}
