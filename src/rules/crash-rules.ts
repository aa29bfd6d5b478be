import type { CrashRule } from "./crashes.js";
import type { RuleContext } from "./draft.js";
import { failedLookup } from "./failed-lookup.js";
import { missingClass } from "./missing-class.js";
import { missingUsesLibrary } from "./missing-uses-library.js";
import { rejectedClass } from "./rejected-class.js";
import { shadowedMember } from "./shadowed-member.js";
import { shadowedSupertype } from "./shadowed-supertype.js";

export function crashRulesFor(context: RuleContext): CrashRule[] {
  return [
    ...missingUsesLibrary(context),
    ...missingClass(context),
    shadowedMember,
    ...shadowedSupertype(context),
    ...rejectedClass(context),
    ...failedLookup(context),
  ];
}
