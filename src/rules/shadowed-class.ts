import { stubsIn } from "../app/class-path.js";
import { impactOf, isAttached } from "../app/impact.js";
import { byFrequency, distinct } from "../collections.js";
import { isLibraryClass, platformClass } from "../platform/classes.js";
import { watchedPackageOf } from "../platform/packages.js";
import type { Artifact } from "../inputs/artifacts.js";
import { counted, listed } from "../wording.js";
import { DECLARATION, RULES } from "./catalog.js";
import { exclusionStep } from "./phrases.js";
import { blameOf } from "./references.js";
import type { Draft, Rule, RuleContext } from "./rule.js";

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
  const fix = [...removalSteps(artifact, new Set(twins), context), RULES["shadowed-class"].fix].join("\n");
  return [
    {
      rule: "shadowed-class",
      ...blameOf(artifact),
      impact,
      exception: "NoSuchMethodError",
      classes,
      references: [],
      describe: () => ({ message, fix }),
    },
  ];
}

/** Dropping the artifact is right only if Android's copies can do all that the app asks of it. */
function removalSteps(
  artifact: Artifact,
  twins: Set<string>,
  { app, withLibrary, withoutLibrary }: RuleContext,
): string[] {
  const holdsOtherCode =
    artifact.classes.filter((it) => watchedPackageOf(it.name)).length < artifact.classCount;
  const isNeeded =
    withLibrary.suppliers.has(artifact) || withLibrary.brokenMembers.some((it) => twins.has(it.use.target));
  const exclusion = holdsOtherCode || isNeeded ? [] : exclusionStep(artifact);
  if (exclusion.length === 0 || isAttached(app) || !withoutLibrary.suppliers.has(artifact)) return exclusion;
  // Android's copies then have to be attached, which must not break other code.
  if (withLibrary.brokenMembers.length > 0) return [];
  return [
    ...exclusion,
    `Without it, the app needs Android's copies. Declare them inside <application>:\n  ${DECLARATION}`,
  ];
}
