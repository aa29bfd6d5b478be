// What a message in a log says, as fields. kinds.ts says what follows from those.
import { distinct } from "../collections.js";
import { ALL_LIBRARIES } from "../platform/libraries.js";
import type { Check } from "../report-types.js";

/** The exception, or the tool's error, that a message belongs to, whether or not the log has its name. */
export type Complaint =
  // From Android's runtime or a JVM
  | "missing class"
  | "missing member"
  | "unusable member"
  | "missing override"
  | "wrong type"
  | "two copies"
  | "broken logging"
  | "missing Java API"
  | "no datatype provider"
  | "stub"
  | "shifted fields"
  | "inlined across dex files"
  | "unresolved in plugin"
  | "patchoat"
  // From the installer
  | "missing shared library"
  // From a build
  | "compiler lacks class"
  | "shrinker lacks class"
  | "shrinker lacks JDK class"
  | "shrinker lacks logger"
  | "shrinker lacks Java API"
  | "D8 lacks class"
  | "hidden by Android"
  | "duplicate class"
  | "duplicate file";

export interface Signature {
  complaint: Complaint;
  /** The classes at fault. Empty if the message names none. */
  classes: string[];
  member?: string;
  /** For one of Java's APIs: the level from which Android has it. */
  since?: number;
  /** For a message that names a library's package, and no class of it. */
  package?: string;
  /** Whether a shrinker has made up one of the names. */
  isObfuscated?: boolean;
  /** Where it ran, if not in the app's own packaged code. */
  place?: "downloaded code" | "local test" | "Robolectric";
  /** For a file that is in several jars. */
  file?: string;
  jars?: string[];
  /**
   * "ruled out": the message shows that a lookalike elsewhere in the log is something else, unless that is "certain".
   * "needs scan": the log has no message, so only a scan can tell whether a library is to blame.
   * "general": it counts only where no other signature explains the same lines.
   */
  weight?: "ruled out" | "certain" | "needs scan" | "general";
}

/** A trigger in a log, without logcat's prefixes. */
export interface Sighting {
  /** The text just before the trigger. */
  lead: string;
  trigger: string;
  text: string;
  /** The whole lines around it. */
  nearbyLines: string[];
}

/** Undefined for a message that is about none of the libraries. */
export type Reader = (sighting: Sighting) => Signature | undefined;

export function classesOf(signatures: readonly Signature[]): string[] {
  return distinct(signatures.flatMap((it) => it.classes));
}

export function packagesOf(signatures: readonly Signature[]): string[] {
  return distinct(
    signatures.flatMap(
      (it) => it.package ?? it.classes.flatMap((name) => ALL_LIBRARIES.packageOf(name) ?? []),
    ),
  );
}

/** The readers take a message without a name only if it is one of Apache's. */
export function libraryOf(signature: Signature): Check {
  if (signature.complaint.endsWith("Java API")) return "java";
  const [name = ""] = packagesOf([signature]);
  return ALL_LIBRARIES.libraryOf(`${name}.`)?.id ?? "apache";
}
