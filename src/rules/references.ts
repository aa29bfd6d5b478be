import { impactOf, type Impact } from "../app/impact.js";
import type { LiveClass, Site } from "../app/linkage.js";
import { compareText, getOrAdd, groupBy } from "../collections.js";
import { watchedPackageOf } from "../platform/packages.js";
import type { Use } from "../readers/facts.js";
import type { Place } from "../readers/mapping.js";
import type { Reference } from "../report-types.js";
import type { Artifact } from "../inputs/artifacts.js";
import { packageOf } from "../wording.js";
import type { Blame, RuleContext } from "./rule.js";

export interface Blamed {
  blame: Blame;
  source: Artifact;
  references: Reference[];
}

const LAMBDA = /^lambda\$(.+?)(?:\$[0-9a-f]{7,8})?\$\d+(?:\$.*)?$|^(.+?)\$lambda[$-]\d+.*$/;
const INITIALISERS: Record<string, string | undefined> = {
  new: "<init>",
  _init_: "<init>",
  static: "<clinit>",
};

/** The method in which a lambda was written, from the name that javac or kotlinc gave its body. */
function declaringMethod(name: string): string {
  if (!name.includes("lambda")) return name;
  const [, java, kotlin] = LAMBDA.exec(name) ?? [];
  const declaring = java ?? kotlin;
  if (declaring === undefined || declaring === "null") return name;
  return Object.hasOwn(INITIALISERS, declaring) ? (INITIALISERS[declaring] ?? name) : declaring;
}

export function referenceAt({ owner, member, use }: Site, { mappings }: RuleContext): Reference {
  const { facts, artifact } = owner;
  const asBuilt: Place = {
    className: facts.name,
    member: member?.name,
    file: facts.sourceFile,
    line: use.line,
  };
  const mapping = mappings.get(artifact);
  const place = mapping?.restore(asBuilt, member?.descriptor, use.pc) ?? asBuilt;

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
    chain.unshift(mappings.get(it.artifact)?.className(it.facts.name) ?? it.facts.name);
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

/** Three segments, as in com.alipay.sdk, are about what one vendor's product spans. */
export function sdkPackageOf(className: string): string {
  return watchedPackageOf(className) ?? (packageOf(className).split(".", 3).join(".") || "(default package)");
}

export function blameSites(sites: readonly Site[], context: RuleContext): Blamed[] {
  return [...groupBy(sites, (site) => site.owner.artifact)].flatMap(([source, own]) => {
    const references = own
      .map((site) => referenceAt(site, context))
      .sort((a, b) => compareText(a.from, b.from));
    const groups = source.hasDex
      ? [...groupBy(references, (it) => sdkPackageOf(it.from)).values()]
      : [references];
    return groups.map((group) => ({ blame: blameOf(source, group[0]?.from), source, references: group }));
  });
}

/** Sorts the sites of a problem by where it hits the app, and drops those where it never does. */
export function groupByImpact<S extends Site>(
  context: RuleContext,
  withLibrary: readonly S[],
  withoutLibrary: readonly S[],
): { impact: Impact; sites: S[] }[] {
  const byUse = (sites: readonly S[]): Map<Use, S> => new Map(sites.map((site) => [site.use, site]));
  const [attached, detached] = [byUse(withLibrary), byUse(withoutLibrary)];
  const groups = new Map<string, { impact: Impact; sites: S[] }>();
  // Where both have a site, the chain shown is the one that holds on the oldest devices.
  const hasOld = impactOf(context.app, { withLibrary: true, withoutLibrary: false }) !== undefined;
  for (const [use, site] of new Map(hasOld ? [...detached, ...attached] : [...attached, ...detached])) {
    const impact = impactOf(context.app, {
      withLibrary: attached.has(use),
      withoutLibrary: detached.has(use),
    });
    if (impact) getOrAdd(groups, impact.when, () => ({ impact, sites: [] })).sites.push(site);
  }
  return [...groups.values()];
}
