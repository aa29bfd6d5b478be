import type { ClassPath } from "../../link/class-path.js";
import type { PackagedClass } from "../../link/sites.js";
import { Access, is } from "../../platform/access.js";
import { DEX_CLASS_LOADERS, isSystemLoader } from "../../platform/packages.js";

/** The loaders of hot-fix and plugin frameworks. An abstract one is judged through its subclasses, if it has any. */
export function customLoadersIn(classPath: ClassPath): { owner: PackagedClass; base: string }[] {
  const loaders = classPath.own.flatMap((owner) => {
    const base = classPath.lineage(owner).at(-1)?.facts.superName ?? "";
    return DEX_CLASS_LOADERS.includes(base) && !isSystemLoader(owner.facts.name) ? [{ owner, base }] : [];
  });
  const extended = new Set(loaders.map(({ owner }) => owner.facts.superName));
  return loaders.filter(({ owner: { facts } }) => !is(facts, Access.abstract) || !extended.has(facts.name));
}
