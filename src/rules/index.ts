import { crashRulesFor } from "./crash-rules.js";
import { crashDrafts } from "./crashes.js";
import type { Draft, Rule, RuleContext } from "./draft.js";
import { duplicateClass } from "./duplicate-class.js";
import { splitClassLoader } from "./hot-fix/split-class-loader.js";
import { stubLayoutMismatch } from "./hot-fix/stub-layout-mismatch.js";
import { legacyReference } from "./legacy-reference.js";
import { mapsWithoutLibrary } from "./missing-uses-library.js";
import { packagedStubs } from "./packaged-stubs.js";
import { requiredUsesLibrary } from "./required-uses-library.js";
import { shadowedClass } from "./shadowed-class.js";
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
