import { byFrequency, distinct } from "../collections.js";
import type { Artifact } from "../inputs/artifacts.js";
import { stubsIn } from "../link/class-path.js";
import { DETACHED_FROM, isAttached, supportedPart } from "../link/impact.js";
import { forEachUse, type Site } from "../link/sites.js";
import { isLibraryClass } from "../platform/classes.js";
import { sdkPackageOf } from "../platform/packages.js";
import { counted, listed } from "../wording.js";
import type { Rule } from "./draft.js";
import { blameSites } from "./references.js";
import { RULES } from "./words/catalog.js";
import { replacementSteps, upgradeSteps } from "./words/phrases.js";

const UNTIL_THEN = "Until then, scan with the app's manifest and SDK levels, to learn what the app needs.";

export const legacyReference: Rule = (context) => {
  const { app, artifacts, withoutLibrary } = context;
  const unanswered = new Set(withoutLibrary.libraryUses.map((site) => site.owner.artifact));
  const levels = isAttached(app) === undefined ? supportedPart(app, { min: DETACHED_FROM }) : undefined;

  return blameSites(artifacts.flatMap(librarySites), context).map(({ blame, source, references }) => {
    // Where the app is known, missing-uses-library gives the verdict.
    const risk = unanswered.has(source) ? levels : undefined;
    return {
      rule: "legacy-reference",
      ...blame,
      ...(risk && { impact: { levels: risk, isConditional: true }, exception: "NoClassDefFoundError" }),
      references,
      describe(kept) {
        const classes = counted(distinct(kept.map((it) => it.target)).length, "class");
        const packages = listed(byFrequency(distinct(kept.map((it) => it.from)).map(sdkPackageOf)), 2);
        const consequence = risk
          ? " Unless the app declares the library, this throws NoClassDefFoundError on API 28 and up at targetSdk 28 or more."
          : "";
        return {
          message: `Code in ${packages} uses ${classes} of Android's legacy Apache library, in ${counted(kept.length, "reference")}.${consequence}`,
          fix: [
            RULES["legacy-reference"].fix,
            ...upgradeSteps(kept),
            ...replacementSteps(kept),
            ...(risk ? [UNTIL_THEN] : []),
          ].join("\n"),
        };
      },
    };
  });
};

function librarySites(artifact: Artifact): Site[] {
  const defined = new Set(artifact.classes.map((facts) => facts.name));
  const stubs = stubsIn(artifact);
  const sites: Site[] = [];
  for (const facts of artifact.classes.filter((it) => !stubs.has(it))) {
    const owner = { artifact, facts };
    forEachUse(facts, (use, member) => {
      if (use.kind !== "by-name" && !defined.has(use.target) && isLibraryClass(use.target))
        sites.push({ owner, member, use });
    });
  }
  return sites;
}
