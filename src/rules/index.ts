import { crashes } from "./crashes.js";
import type { Diagnostic, Rule, RuleContext } from "./diagnostic.js";
import { duplicateClass } from "./duplicate-class.js";
import { inlinedPatch } from "./hot-fix/inlined-patch.js";
import { splitClassLoader } from "./hot-fix/split-class-loader.js";
import { stubLayoutMismatch } from "./hot-fix/stub-layout-mismatch.js";
import { legacyReference } from "./legacy-reference.js";
import { mapsWithoutLibrary } from "./maps.js";
import { missingApi } from "./missing-api.js";
import { packagedStubs } from "./packaged-stubs.js";
import { renamedCopy } from "./renamed-copy.js";
import { requiredUsesLibrary } from "./required-uses-library.js";
import { shadowedClass } from "./shadowed-class.js";
import { unrelocatedFeature } from "./unrelocated-feature.js";
import { unusedUsesLibrary } from "./unused-uses-library.js";

const RULES_IN_ORDER: Rule[] = [
  crashes,
  missingApi,
  mapsWithoutLibrary,
  requiredUsesLibrary,
  packagedStubs,
  unrelocatedFeature,
  stubLayoutMismatch,
  splitClassLoader,
  shadowedClass,
  renamedCopy,
  duplicateClass,
  legacyReference,
  unusedUsesLibrary,
  inlinedPatch,
];

export function runRules(context: RuleContext): Diagnostic[] {
  return RULES_IN_ORDER.flatMap((rule) => rule(context));
}
