import type { RuleId } from "../report-types.js";
import { legacyReference } from "./legacy-reference.js";
import { missingClass } from "./missing-class.js";
import { missingUsesLibrary } from "./missing-uses-library.js";
import { packagedStubs } from "./packaged-stubs.js";
import { requiredUsesLibrary } from "./required-uses-library.js";
import type { Draft, Rule, RuleContext } from "./rule.js";
import { shadowedClass } from "./shadowed-class.js";
import { shadowedMember } from "./shadowed-member.js";
import { splitClassLoader } from "./split-class-loader.js";
import { stubLayoutMismatch } from "./stub-layout-mismatch.js";
import { unusedUsesLibrary } from "./unused-uses-library.js";

const CHECKS: Record<RuleId, Rule> = {
  "missing-uses-library": missingUsesLibrary,
  "required-uses-library": requiredUsesLibrary,
  "missing-class": missingClass,
  "shadowed-member": shadowedMember,
  "packaged-stubs": packagedStubs,
  "stub-layout-mismatch": stubLayoutMismatch,
  "split-class-loader": splitClassLoader,
  "shadowed-class": shadowedClass,
  "legacy-reference": legacyReference,
  "unused-uses-library": unusedUsesLibrary,
};

export function runRules(context: RuleContext): Draft[] {
  return Object.values(CHECKS).flatMap((check) => check(context));
}
