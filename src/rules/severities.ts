import type { RuleId, Severity } from "../report-types.js";

/** What a rule's findings have, unless the rule or the user says otherwise. */
export const DEFAULT_SEVERITIES: Record<RuleId, Severity> = {
  "missing-uses-library": "error",
  "required-uses-library": "error",
  "missing-class": "error",
  "shadowed-member": "error",
  "shadowed-supertype": "error",
  "missing-api": "error",
  "packaged-stubs": "error",
  "unrelocated-feature": "error",
  "inlined-patch": "error",
  "stub-layout-mismatch": "warning",
  "split-class-loader": "warning",
  "shadowed-class": "warning",
  "duplicate-class": "warning",
  "legacy-reference": "warning",
  "unused-uses-library": "note",
};
