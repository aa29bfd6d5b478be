import type { CallStep, PlanStep, Reference, RuleId } from "./report-types.js";

/** A step of a plan before its wording, which words/steps.ts makes. A tool that takes the step needs no `detail`. */
export interface Step extends Omit<PlanStep, "text"> {
  detail: StepDetail;
}

export type StepDetail =
  | { kind: "declare"; replacesRemoval: boolean }
  | { kind: "undeclare" }
  | { kind: "make-optional"; overridesDependency: boolean }
  | { kind: "remove-stubs"; jar: Jar; holdsOtherCode: boolean }
  | { kind: "exclude"; jars: Jar[]; stillNamed: string[]; mayRun: boolean }
  | { kind: "add-modules"; isForShadowModule: boolean }
  | { kind: "extend-patch"; classes: string[] }
  | { kind: "keep" }
  | { kind: "keep-and-scan-again" }
  | { kind: "show-library-to-r8" }
  | { kind: "unrelocate" }
  | { kind: "relocate"; sdks: string[]; movesOwnCode: boolean; risks: Risk[]; isByPlugin: boolean }
  | { kind: "relocate-feature"; feature: string; hasPlugin: boolean }
  | { kind: "replace"; culprits: Culprit[]; exchange?: Exchange }
  | { kind: "replace-for-settings"; rule: RuleId }
  | { kind: "substitute"; calls: Substitution[] }
  // For missing Java APIs
  | { kind: "add-apis" | "desugar" | "raise-min-sdk" }
  | { kind: "replace-apis"; uses: ApiUse[] };

export interface Jar {
  name: string;
  /** Under Gradle: the direct dependencies that bring it. */
  pulledInBy?: readonly string[];
}

/** The code that was written for Android's copy of a package. */
export interface Risk {
  package: string;
  users: string[];
}

/** An SDK, or one method of the app's own, whose use of a library no change to the build makes work. */
export interface Culprit {
  artifact: string;
  /** In dex code, the package that stands for the SDK. */
  sdkPackage: string | undefined;
  /** Set for the app's own code. */
  place: Pick<CallStep, "class" | "method" | "file" | "line"> | undefined;
  /** Where it enters the library. */
  uses: Pick<Reference, "target" | "member" | "descriptor">[];
}

/** A use of a library's type that rules out relocating its package. */
export interface Exchange {
  package: string;
  reference: Reference;
  isWithNativeCode: boolean;
}

/** A call of the app's own, and the code to write in its place. */
export interface Substitution {
  artifact: string;
  reference: Reference;
  code: string;
}

/** A use of a Java API that no change to the build makes work. */
export interface ApiUse {
  /** Undefined in the app's own code. */
  sdk: string | undefined;
  reference: Reference;
  since: number;
}
