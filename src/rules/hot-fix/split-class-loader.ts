import { lazy } from "../../collections.js";
import type { ClassPath } from "../../link/class-path.js";
import { DETACHED_FROM, isAttached, supportedPart } from "../../link/impact.js";
import type { PackagedClass } from "../../link/sites.js";
import { isSystemLoader, ROUTED_PACKAGES } from "../../platform/packages.js";
import { describeLevels, listed, simpleName } from "../../wording.js";
import type { Draft, Rule } from "../draft.js";
import { reachOf } from "../failures.js";
import { blameOf, referenceAt } from "../references.js";
import { customLoadersIn } from "./loaders.js";

const ABORT = "Inlined method resolution crossed dex file boundary";

export const splitClassLoader: Rule = (context) => {
  const { app, classPaths, liveness, withLibrary, withoutLibrary } = context;
  const levels = supportedPart(app, { min: DETACHED_FROM });
  const { libraryUses, loading } = isAttached(app) === false ? withoutLibrary : withLibrary;
  const runsApacheCode = lazy(() =>
    libraryUses.some((site) =>
      ["reached", "possible"].includes(reachOf(liveness.pathsTo(site, loading), "").reach),
    ),
  );
  if (!levels || libraryUses.length === 0) return [];

  return classPaths.flatMap((classPath) =>
    customLoadersIn(classPath).flatMap(({ owner, base }): Draft[] => {
      const missing = unroutedPackages(owner, classPath);
      if (missing.length === 0 || !runsApacheCode()) return [];
      const reference = referenceAt(
        { owner, member: undefined, use: { kind: "extends", target: base } },
        context,
      );
      if (isSystemLoader(reference.from)) return [];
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

/** A package counts as routed if the loader, a superclass or a class that they use has it as a string. */
function unroutedPackages(loader: PackagedClass, classPath: ClassPath): string[] {
  const lineage = classPath.lineage(loader).map(({ facts }) => facts);
  const helpers = lineage
    .flatMap((facts) => facts.helpers)
    .flatMap((name) => classPath.find(name)?.facts ?? []);
  const routes = [...lineage, ...helpers].flatMap((facts) => facts.routes);
  return ROUTED_PACKAGES.filter((name) => !routes.includes(name));
}
