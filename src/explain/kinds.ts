// The failures that explain knows, and which of them a signature is.
import { isLegacyClass } from "../platform/libraries.js";
import type { RuleId } from "../report-types.js";
import { isProvider } from "./library-names.js";
import type { Signature } from "./signature.js";

export interface KindFacts {
  id: string;
  /** The rules whose findings can lie behind it, the likeliest first. Empty where a scan cannot tell. */
  rules: RuleId[];
  isOfBuild?: true;
}

function ofRule(rule: RuleId, ...others: RuleId[]): KindFacts {
  return { id: rule, rules: [rule, ...others] };
}

/** In the order in which they are shown. */
export const KINDS = {
  undeclared: ofRule("missing-uses-library", "missing-class", "split-class-loader"),
  "undeclared-for-download": ofRule("missing-uses-library"),
  "absent-class": ofRule("missing-class", "shadowed-member"),
  "broken-logging": ofRule("missing-class"),
  "newer-member": ofRule("shadowed-member"),
  "renamed-member": ofRule("shadowed-member", "shadowed-supertype"),
  "other-member": ofRule("shadowed-member"),
  "missing-override": ofRule("shadowed-member"),
  "renamed-type": ofRule("shadowed-supertype", "shadowed-member"),
  "lost-supertype": ofRule("shadowed-supertype", "shadowed-member"),
  "missing-api": ofRule("missing-api"),
  "no-datatype-provider": { id: "missing-provider", rules: [] },
  "required-library": ofRule("required-uses-library"),
  "packaged-stubs": ofRule("packaged-stubs"),
  "shifted-fields": ofRule(
    "stub-layout-mismatch",
    "shadowed-supertype",
    "split-class-loader",
    "packaged-stubs",
  ),
  "split-loader": ofRule("split-class-loader"),
  "inlined-patch": { id: "inlined-patch", rules: [] },
  "stubs-in-local-test": { id: "unit-test-stubs", rules: [] },
  "stubs-in-robolectric": { id: "unit-test-stubs", rules: [] },
  "compiler-lacks-class": { id: "compile-missing-class", rules: [], isOfBuild: true },
  "shrinker-lacks-class": { id: "shrinker-missing-class", rules: [], isOfBuild: true },
  "d8-lacks-class": {
    id: "shrinker-missing-class",
    rules: ["missing-uses-library", "missing-class"],
    isOfBuild: true,
  },
  "shrinker-lacks-jdk-class": { id: "shrinker-missing-class", rules: [], isOfBuild: true },
  "shrinker-lacks-logger": { id: "shrinker-missing-class", rules: [], isOfBuild: true },
  "shrinker-lacks-api": { id: "shrinker-missing-class", rules: [], isOfBuild: true },
  "hidden-classes": { ...ofRule("shadowed-class"), isOfBuild: true },
  "duplicate-file": { id: "duplicate-file", rules: ["shadowed-class"], isOfBuild: true },
  "duplicate-class": { ...ofRule("duplicate-class"), isOfBuild: true },
  "background-verification": { id: "background-verification", rules: [] },
  patchoat: { id: "patchoat-empty-section", rules: [] },
} satisfies Record<string, KindFacts>;

export type Kind = keyof typeof KINDS;

export function factsOf(kind: Kind): KindFacts {
  return KINDS[kind];
}

export function kindOf(signature: Signature): Kind {
  const { complaint, classes, isObfuscated, place } = signature;
  switch (complaint) {
    case "missing class":
      return kindOfMissingClass(signature);
    case "missing member":
      return isObfuscated ? "renamed-member" : "newer-member";
    case "unusable member":
      return "other-member";
    case "missing override":
      return "missing-override";
    case "wrong type":
      return isObfuscated ? "renamed-type" : "lost-supertype";
    case "two copies":
      return "split-loader";
    case "broken logging":
      return "broken-logging";
    case "missing Java API":
      return "missing-api";
    case "no datatype provider":
      return "no-datatype-provider";
    case "stub":
      if (place === "Robolectric") return "stubs-in-robolectric";
      return place === "local test" ? "stubs-in-local-test" : "packaged-stubs";
    case "shifted fields":
      return "shifted-fields";
    case "inlined across dex files":
      return classes.length > 0 ? "split-loader" : "inlined-patch";
    case "unresolved in plugin":
      return "background-verification";
    case "patchoat":
      return "patchoat";
    case "missing shared library":
      return "required-library";
    case "compiler lacks class":
      return "compiler-lacks-class";
    case "shrinker lacks class":
      return "shrinker-lacks-class";
    case "shrinker lacks JDK class":
      return "shrinker-lacks-jdk-class";
    case "shrinker lacks logger":
      return "shrinker-lacks-logger";
    case "shrinker lacks Java API":
      return "shrinker-lacks-api";
    case "D8 lacks class":
      return "d8-lacks-class";
    case "hidden by Android":
      return "hidden-classes";
    case "duplicate class":
      return "duplicate-class";
    case "duplicate file":
      return "duplicate-file";
  }
}

function kindOfMissingClass({ classes, place }: Signature): Kind {
  if (classes.some(isProvider)) return "broken-logging";
  if (!classes.every(isLegacyClass)) return "absent-class";
  return place === "downloaded code" ? "undeclared-for-download" : "undeclared";
}
