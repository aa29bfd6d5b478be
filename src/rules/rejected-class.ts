import { type Fault, type Rejection, STRICT_RETURNS } from "../link/verifier.js";
import { isLibraryClass } from "../platform/classes.js";
import type { RuleId } from "../report-types.js";
import { simpleName } from "../wording.js";
import type { CrashRule } from "./crashes.js";
import type { RuleContext } from "./draft.js";
import { nameTarget } from "./words/phrases.js";

interface Names {
  /** The class at fault. */
  from: string;
  target: string;
  /** The class of the object that is taken for another type. */
  object: string;
}

const OLDER = "Android's own, older";

const FAULTS: Record<Fault, { rule: RuleId; exception: string; cause: (names: Names) => string }> = {
  "returns-absent": {
    rule: "missing-class",
    exception: "VerifyError",
    cause: ({ from, target }) =>
      `Android rejects all of ${from}, because one of its methods returns ${target}, which is absent, as another type.`,
  },
  "lost-superclass": {
    rule: "shadowed-supertype",
    exception: "VerifyError",
    cause: ({ from, target, object }) =>
      `Android rejects all of ${from}, because it uses ${object} as ${target}, which ${OLDER} copy does not extend.`,
  },
  "lost-jdk-interface": {
    rule: "shadowed-supertype",
    exception: "IncompatibleClassChangeError",
    cause: ({ target, object }) => `the code uses ${object} as ${target}, which ${OLDER} copy is not.`,
  },
  "final-class": {
    rule: "shadowed-supertype",
    exception: "VerifyError",
    cause: ({ from, target }) => `${from} extends ${target}, and ${OLDER} copy of that is final.`,
  },
  "final-method": {
    rule: "shadowed-member",
    exception: "LinkageError",
    cause: ({ from, target }) => `${from} overrides ${target}, which is final in ${OLDER} copy.`,
  },
  "abstract-method": {
    rule: "shadowed-member",
    exception: "AbstractMethodError",
    cause: ({ from, target }) => `${from} does not implement ${target}, which is abstract in ${OLDER} copy.`,
  },
};

function ruleOf({ fault, use }: Rejection): RuleId {
  return fault === "returns-absent" && isLibraryClass(use.target)
    ? "missing-uses-library"
    : FAULTS[fault].rule;
}

/** Silent without an app, and for a class that the app never uses: old libraries are full of those. */
export function rejectedClass({ app }: RuleContext): CrashRule<Rejection>[] {
  const isStrict = (app?.targetSdk ?? 0) >= STRICT_RETURNS.min;
  const rules = ["missing-uses-library", "missing-class", "shadowed-member", "shadowed-supertype"] as const;
  return (app ? rules : []).map((rule) => ({
    rule,
    reaches: ["reached", "guarded", "possible"],
    sitesIn: (linkage) =>
      linkage.rejections().filter((it) => ruleOf(it) === rule && (isStrict || it.fault !== "returns-absent")),
    exceptionAt: ({ fault, use }) =>
      fault === "lost-jdk-interface" && use.kind === "cast" ? "ClassCastException" : FAULTS[fault].exception,
    describe: ([first], { site }) => ({
      cause: FAULTS[site.fault].cause({
        from: simpleName(first?.from ?? ""),
        target: nameTarget(first ?? site.use),
        object: simpleName(site.conversion?.from ?? ""),
      }),
    }),
  }));
}
