import { crashRulesFor } from "./crash-rules.js";
import { crashDrafts } from "../drafts/crashes.js";
import { duplicateClass } from "./duplicate-class.js";
import { legacyReference } from "./legacy-reference.js";
import { mapsWithoutLibrary } from "./missing-uses-library.js";
import { packagedStubs } from "./packaged-stubs.js";
import { requiredUsesLibrary } from "./required-uses-library.js";
import type { Draft, Rule, RuleContext } from "../drafts/draft.js";
import { shadowedClass } from "./shadowed-class.js";
import { splitClassLoader } from "./split-class-loader.js";
import { stubLayoutMismatch } from "./stub-layout-mismatch.js";
import { unusedUsesLibrary } from "./unused-uses-library.js";

const OTHER_RULES: Rule[] = [
  mapsWithoutLibrary,
  requiredUsesLibrary,
  packagedStubs,
  stubLayoutMismatch,
  splitClassLoader,
  shadowedClass,
  duplicateClass,
  legacyReference,
  unusedUsesLibrary,
];

export function runRules(context: RuleContext): Draft[] {
  return [
    ...crashRulesFor(context).flatMap((rule) => crashDrafts(context, rule)),
    ...OTHER_RULES.flatMap((rule) => rule(context)),
  ];
}
