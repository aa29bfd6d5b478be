import type { Artifact } from "../inputs/artifacts.js";
import { bundledPackages } from "../link/changes.js";
import { type Impact, impactOf } from "../link/impact.js";
import type { App } from "../program/manifest-merger.js";
import type { CrashRule } from "./crashes.js";
import type { Rule, RuleContext } from "./draft.js";
import { blameOf } from "./references.js";
import { listTargets } from "./words/phrases.js";

/** The levels on which the app is sure to be without the library. */
function certainImpact(app: App | undefined): Impact | undefined {
  const impact = impactOf(app, { withLibrary: false, withoutLibrary: true });
  return impact?.isConditional ? undefined : impact;
}

/** An on-demand module or an instrumentation APK has its own declaration wherever its code is. */
function bringsDeclaration({ isOnDemand, manifests }: Artifact): boolean {
  return (
    isOnDemand &&
    manifests.some(
      ({ facts }) => facts.isBuilt && facts.usesLibraries.some((it) => it.parent === "application"),
    )
  );
}

export function missingUsesLibrary({ app }: RuleContext): CrashRule[] {
  if (!app || !certainImpact(app)) return [];
  return [
    {
      rule: "missing-uses-library",
      sitesIn: ({ loading, libraryUses }) =>
        loading.withLibrary ? [] : libraryUses.filter(({ owner }) => !bringsDeclaration(owner.artifact)),
      exceptionAt: () => "NoClassDefFoundError",
      describe: (references, blame) => ({
        cause:
          `${blame.package ?? "it"} uses ${listTargets(references)} from the legacy Apache library, ` +
          `and the app targets API ${app.targetSdk ?? ""} without declaring it.${whyUndeclared(app)}`,
      }),
    },
  ];
}

/** No scan sees the code that fails, because Play services downloads it. Google says that apps must declare it. */
export const mapsWithoutLibrary: Rule = (context) => {
  const { app, artifacts } = context;
  const impact = certainImpact(app);
  const user = artifacts.find((artifact) => artifact.usesMaps);
  if (!app || !impact || !(user ?? app.hasMapsKey)) return [];
  const message =
    `The app uses Google Maps, and targets API ${app.targetSdk ?? ""} without declaring the legacy Apache library. ` +
    `The Maps code that Play services downloads needs it on some devices, and throws NoClassDefFoundError there ${impact.when}.${whyUndeclared(app)}`;
  return [
    {
      rule: "missing-uses-library",
      ...(user ? blameOf(user) : { artifact: app.own?.source ?? "the app" }),
      impact,
      exception: "NoClassDefFoundError",
      references: [],
      options: () => [{ manifest: "declare" }, { manifest: "declare", moved: bundledPackages(context) }],
      needsDeclaration: true,
      describe: () => ({ message }),
    },
  ];
};

function whyUndeclared({ own, misplaced }: App): string {
  if (misplaced) {
    const { manifest, element } = misplaced;
    const where = manifest.source + (element.line === undefined ? "" : `, line ${element.line},`);
    const parent = element.parent.split("/").at(-1) || "manifest";
    return ` The declaration in ${where} is misplaced: it is inside <${parent}>, and counts only directly inside <application>.`;
  }
  if (!own) return " If its manifest does declare it, scan with the manifest.";
  const isRemoved = own.facts.usesLibraries.some((element) => element.node?.startsWith("remove"));
  return isRemoved ? ` ${own.source} removes the declaration with tools:node.` : "";
}
