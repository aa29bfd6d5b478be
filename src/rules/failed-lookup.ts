import { isLibraryClass } from "../platform/classes.js";
import type { CrashRule } from "./crashes.js";
import type { RuleContext } from "./draft.js";
import { listTargets } from "./words/phrases.js";

/** A lookup that recovers is a probe, and one that does not run is only a string. Neither is a finding. */
export function failedLookup({ app }: RuleContext): CrashRule[] {
  return (app ? (["missing-uses-library", "missing-class"] as const) : []).map((rule) => ({
    rule,
    reaches: ["reached"],
    sitesIn: ({ failedLookups }) =>
      failedLookups.filter(({ use }) => isLibraryClass(use.target) === (rule === "missing-uses-library")),
    exceptionAt: () => "ClassNotFoundException",
    describe: (references, blame) => ({
      cause:
        `${blame.package ?? "it"} loads ${listTargets(references)} by name and does not recover, and ` +
        (rule === "missing-class"
          ? "neither Android nor any input supplies it."
          : "the app does not declare the legacy Apache library."),
    }),
  }));
}
