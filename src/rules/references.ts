import { compareText, groupBy } from "../collections.js";
import type { Artifact } from "../inputs/artifacts.js";
import type { LiveClass, Site } from "../link/sites.js";
import { sdkPackageOf } from "../platform/packages.js";
import type { Place } from "../readers/mapping.js";
import type { Reference } from "../report-types.js";
import type { Blame, RuleContext } from "./draft.js";

export interface Blamed<S> {
  blame: Blame;
  source: Artifact;
  references: Reference[];
  /** In the same order. */
  sites: S[];
}

const LAMBDA = /^lambda\$(.+?)(?:\$[0-9a-f]{7,8})?\$\d+(?:\$.*)?$|^(.+?)\$lambda[$-]\d+.*$/;
const INITIALISERS: Record<string, string | undefined> = {
  new: "<init>",
  _init_: "<init>",
  static: "<clinit>",
};

/** The method in which a lambda was written, from the name that javac or kotlinc gave its body. */
export function declaringMethod(name: string): string {
  if (!name.includes("lambda")) return name;
  const [, java, kotlin] = LAMBDA.exec(name) ?? [];
  const declaring = java ?? kotlin;
  if (declaring === undefined || declaring === "null") return name;
  return Object.hasOwn(INITIALISERS, declaring) ? (INITIALISERS[declaring] ?? name) : declaring;
}

const asMapped = new WeakMap<Reference, Reference>();

/** For a reference in code that R8 made up: the same one under R8's name for that code, as older baselines have it. */
export function unretraced(reference: Reference): Reference | undefined {
  return asMapped.get(reference);
}

export function referenceAt(site: Site, context: RuleContext): Reference {
  const reference = referenceFrom(site, context, true);
  if (!context.mappings.get(site.owner.artifact)) return reference;
  const { outlined } = site.use;
  const original = outlined ? { ...outlined, owner: { ...site.owner, facts: outlined.facts } } : site;
  const literal = referenceFrom(original, context, false);
  if (literal.from !== reference.from || literal.fromMember !== reference.fromMember)
    asMapped.set(reference, literal);
  return reference;
}

function referenceFrom(
  { owner, member, use }: Site,
  { mappings }: RuleContext,
  skipsMadeUp: boolean,
): Reference {
  const { facts, artifact } = owner;
  const asBuilt: Place = {
    className: facts.name,
    member: member?.name,
    file: facts.sourceFile,
    line: use.line,
  };
  const mapping = mappings.get(artifact);
  const places = mapping?.restore(asBuilt, member?.descriptor, use.pc) ?? [];
  const place = places.find((it) => !(skipsMadeUp && it.isMadeUp)) ?? places[0] ?? asBuilt;

  // Key by key, so that the library's result has no undefined values that the JSON report lacks.
  const reference: Partial<Reference> = {
    kind: use.kind,
    target: mapping?.className(use.target) ?? use.target,
  };
  if (use.member !== undefined) reference.member = use.member;
  if (use.descriptor !== undefined) reference.descriptor = use.descriptor;
  reference.from = place.className;
  if (place.member !== undefined) reference.fromMember = declaringMethod(place.member);
  if (place.file !== undefined) reference.file = place.file;
  if (place.line !== undefined) reference.line = place.line;
  if (owner.reachedFrom) reference.chain = chainTo(owner, mappings);
  return reference as Reference;
}

function chainTo(end: LiveClass, mappings: RuleContext["mappings"]): string[] {
  const chain: string[] = [];
  for (let it: LiveClass | undefined = end; it; it = it.reachedFrom) {
    chain.unshift(mappings.className(it.artifact, it.facts.name));
  }
  return chain;
}

/** With `className`, and in dex code, which has lost its artifacts, the blame narrows to a package. */
export function blameOf({ name, dependencyPath, hasDex }: Artifact, className?: string): Blame {
  const blame: Blame = { artifact: name };
  if (hasDex && className !== undefined) blame.package = sdkPackageOf(className);
  if (dependencyPath) blame.dependencyPath = dependencyPath;
  return blame;
}

export function blameSites<S extends Site>(sites: readonly S[], context: RuleContext): Blamed<S>[] {
  return [...groupBy(sites, (site) => site.owner.artifact)].flatMap(([source, own]) => {
    const pairs = own
      .map((site) => ({ site, reference: referenceAt(site, context) }))
      .sort((a, b) => compareText(a.reference.from, b.reference.from));
    const groups = source.hasDex
      ? [...groupBy(pairs, (it) => sdkPackageOf(it.reference.from)).values()]
      : [pairs];
    return groups.map((group) => ({
      blame: blameOf(source, group[0]?.reference.from),
      source,
      references: group.map((it) => it.reference),
      sites: group.map((it) => it.site),
    }));
  });
}
