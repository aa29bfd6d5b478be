import type { ClassPath } from "../app/class-path.js";
import type { PackagedClass } from "../app/sites.js";
import { DETACHED_FROM, isAttached, supportedPart } from "../app/impact.js";
import { Access, is } from "../platform/access.js";
import { DEX_CLASS_LOADERS, ROUTED_PACKAGES } from "../platform/packages.js";
import { describeLevels, listed, simpleName } from "../wording.js";
import { blameOf, referenceAt } from "../drafts/references.js";
import type { Draft, Rule } from "../drafts/draft.js";

const ABORT = "Inlined method resolution crossed dex file boundary";

export const splitClassLoader: Rule = (context) => {
  const { app, classPaths, withLibrary, withoutLibrary } = context;
  const levels = supportedPart(app, { min: DETACHED_FROM });
  const { libraryUses } = isAttached(app) === false ? withoutLibrary : withLibrary;
  if (!levels || libraryUses.length === 0) return [];

  return classPaths.flatMap((classPath) =>
    loadersIn(classPath).flatMap(({ owner, base }): Draft[] => {
      const missing = unroutedPackages(owner, classPath);
      if (missing.length === 0) return [];
      const reference = referenceAt(
        { owner, member: undefined, use: { kind: "extends", target: base } },
        context,
      );
      const message =
        `${reference.from} is a ${simpleName(base)} that does not pass ${listed(missing)} to the app's own loader. ` +
        `${app ? "On" : "If the app uses the library, then on"} ${describeLevels(levels)} its classes can be split between two loaders, ` +
        `and the app aborts with "${ABORT}".`;
      return [
        {
          rule: "split-class-loader",
          ...blameOf(owner.artifact, reference.from),
          impact: { levels, isConditional: !app },
          exception: ABORT,
          references: [reference],
          describe: () => ({ message }),
        },
      ];
    }),
  );
};

/** An abstract loader is judged through its subclasses, if it has any. */
function loadersIn(classPath: ClassPath): { owner: PackagedClass; base: string }[] {
  const loaders = classPath.own.flatMap((owner) => {
    const base = classPath.lineage(owner).at(-1)?.facts.superName ?? "";
    return DEX_CLASS_LOADERS.includes(base) && !owner.facts.name.startsWith("dalvik.")
      ? [{ owner, base }]
      : [];
  });
  const extended = new Set(loaders.map(({ owner }) => owner.facts.superName));
  return loaders.filter(({ owner: { facts } }) => !is(facts, Access.abstract) || !extended.has(facts.name));
}

/** A package counts as routed if the loader, a superclass or a class that they use has it as a string. */
function unroutedPackages(loader: PackagedClass, classPath: ClassPath): string[] {
  const lineage = classPath.lineage(loader).map(({ facts }) => facts);
  const helpers = lineage
    .flatMap((facts) => facts.helpers)
    .flatMap((name) => classPath.find(name)?.facts ?? []);
  const routes = [...lineage, ...helpers].flatMap((facts) => facts.routes);
  return ROUTED_PACKAGES.filter((name) => !routes.includes(name));
}
