import type { NonEmpty } from "../collections.js";
import type { Changes } from "../diagnose/changes.js";
import type { Diagnoser } from "../diagnose/diagnoser.js";
import type { Crash } from "../diagnose/failure.js";
import type { Impact } from "../diagnose/impact.js";
import type { Program } from "../program/program.js";
import type { Check, Finding, Severity } from "../report-types.js";
import type { Jar, Step } from "../steps.js";
import type { Blame, Referenced, Retraced } from "./references.js";

export interface RuleContext extends Program {
  diagnoser: Diagnoser;
}

/** A finding as plain data. Ignores and the baseline can take references away, so its wording comes after those. */
export interface Diagnostic extends Blame, Pick<Finding, "rule" | "exception" | "classes" | "reach"> {
  /** Absent for a crash, whose cause is its fault. */
  cause?: Cause;
  references: Retraced[];
  /** The rule's own, when absent. */
  severity?: Severity;
  impact?: Impact;
  /** For a crash: the one behind each reference. */
  crashes?: Referenced<Crash>[];
  /** Whether it is a crash that is reached, and for which the app's own calls have been looked for. */
  hasOwnLines?: boolean;
  /** For any other error: what fixes it. */
  step?: Step;
  /** Changes that would clear the finding, the best first. The first that breaks nothing replaces its fix. */
  options?: Changes[];
}

/** What its message needs beyond the diagnostic's other fields. words/causes.ts has the sentences. */
export type Cause =
  | { kind: "maps" }
  | { kind: "required"; isFromDependency: boolean }
  | { kind: "unused-declaration" }
  | { kind: "stubs"; areLoaded: boolean }
  | { kind: "unrelocated-feature"; ofApp: string[]; ofFeature: string[] | undefined }
  | { kind: "inlined-patch" }
  | { kind: "layout-mismatch"; stub: string; moves: NonEmpty<FieldMove>; areOffsetsKnown: boolean }
  | { kind: "split-loader"; base: string; unrouted: string[] }
  /** Where `always` is set, that many of the classes are hidden outside of `ofAll` too. */
  | { kind: "hidden-classes"; ofAll: Impact; always?: number }
  | { kind: "renamed-copy"; library: Check }
  | { kind: "duplicates"; surplus: Jar; other: string; canGo: boolean }
  | { kind: "legacy-use" };

export interface FieldMove {
  name: string;
  againstStubs: number;
  onDevice: number;
  /** The inherited fields that lie at the first of those offsets. */
  overwrites: string[];
}

export type Rule = (context: RuleContext) => Diagnostic[];
