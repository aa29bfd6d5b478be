// Why a step is no plain call, and why one is only possible. words/reasons.ts has the sentences.

export type PlainAssumption =
  | "lambda"
  | "callback"
  | "library-callback"
  | "held"
  | "created-by-reflection"
  | "service-provider"
  | "patch"
  | "plugin"
  | "in-manifest"
  | "unmentioned-sdk"
  | "kept"
  | "inflated"
  | "class-literal"
  | "loaded-by-name"
  | "maybe-loaded-by-name"
  | "native"
  | "maybe-native"
  | "annotated"
  | "in-annotation"
  | "maybe-reflected";

export type Assumption =
  | PlainAssumption
  | { kind: "in-resource"; file: string }
  /** The call is plain, and its receiver is created after an assumed step. */
  | { kind: "of-receiver"; assumption: Assumption };

/** Whether the step is from the creation of something that is called later. */
export function isCallback(it: Assumption | undefined): boolean {
  return it === "lambda" || it === "callback" || it === "library-callback";
}

/** A `method` has the simple name of its class in front. */
export type Doubt =
  | { kind: "unlikely-value" | "unknown-lookup"; method: string }
  | { kind: "named" | "created" | "native-code"; className: string }
  | { kind: "chosen-by-name"; method: string; className: string }
  | { kind: "optional-back-end"; file: string; className: string; needed: string };
