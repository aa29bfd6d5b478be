import { byFrequency, distinct } from "../collections.js";
import type { Artifact } from "../inputs/artifacts.js";
import { apachePackagesOf, bundledPackages, type Changes, isApacheJar, jarsOf } from "../link/changes.js";
import { stubsIn } from "../link/class-path.js";
import { impactOf } from "../link/impact.js";
import { isLibraryClass, platformClass } from "../platform/classes.js";
import { watchedPackageOf } from "../platform/packages.js";
import { counted, listed } from "../wording.js";
import type { Draft, Rule, RuleContext } from "./draft.js";
import { blameOf } from "./references.js";

export const shadowedClass: Rule = (context) =>
  context.artifacts.flatMap((artifact) => draft(artifact, context));

function draft(artifact: Artifact, context: RuleContext): Draft[] {
  const stubs = stubsIn(artifact);
  const twins = distinct(
    artifact.classes.filter((it) => platformClass(it.name) && !stubs.has(it)).map((it) => it.name),
  );
  if (twins.length === 0) return [];
  const ofFramework = twins.filter((name) => !isLibraryClass(name));
  const libraryImpact = impactOf(context.app, { withLibrary: true, withoutLibrary: false });
  const classes = (libraryImpact ? twins : ofFramework).sort();
  const impact =
    ofFramework.length > 0
      ? impactOf(context.app, { withLibrary: true, withoutLibrary: true })
      : libraryImpact;
  if (classes.length === 0 || !impact) return [];

  const packages = listed(byFrequency(classes.flatMap((name) => watchedPackageOf(name) ?? [])));
  const isMixed =
    ofFramework.length > 0 && ofFramework.length < classes.length && libraryImpact?.when !== impact.when;
  const when = isMixed ? `${libraryImpact?.when ?? ""} (${ofFramework.length} of them always)` : impact.when;
  const message =
    `It bundles ${counted(classes.length, "class")} of ${packages} that Android's own, older copies replace ${when}. ` +
    "Code that uses anything newer from them throws NoSuchMethodError there.";
  const roots = apachePackagesOf(twins);
  const options = (): Changes[] => [
    ...(isApacheJar(artifact) ? [{ excluded: jarsOf(context, roots) }] : []),
    { moved: roots },
    { moved: bundledPackages(context) },
  ];
  return [
    {
      rule: "shadowed-class",
      ...blameOf(artifact),
      impact,
      exception: "NoSuchMethodError",
      classes,
      references: [],
      options,
      describe: () => ({ message }),
    },
  ];
}
