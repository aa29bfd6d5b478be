import type { Changes } from "../diagnose/changes.js";
import type { Diagnoser } from "../diagnose/diagnoser.js";
import type { Failure } from "../diagnose/failure.js";
import type { Impact } from "../diagnose/impact.js";
import type { Program } from "../program/program.js";
import type { CallStep, PlanStep, Reach, Reference, RuleId, Severity } from "../report-types.js";
import type { Way } from "./own-calls.js";

export interface RuleContext extends Program {
  diagnoser: Diagnoser;
  /** Whether every input could be read. Only then can a rule conclude that something is not there. */
  isComplete: boolean;
}

/** Who a finding is about. */
export interface Blame {
  artifact: string;
  package?: string;
  dependencyPath?: string[];
}

export interface Wording {
  message: string;
  fix?: string;
  doubt?: string;
  callPath?: CallStep[];
}

/** A finding before ignores and the baseline, which can take references away, and so before its wording. */
export interface Diagnostic extends Blame {
  rule: RuleId;
  /** The rule's own, when absent. */
  severity?: Severity;
  impact?: Pick<Impact, "levels" | "isConditional">;
  exception?: string;
  classes?: string[];
  references: Reference[];
  reach?: Reach;
  /** Set where `reach` has split one finding into several, on all but the first. */
  isOffshoot?: boolean;
  /** For a crash: the failure behind each reference. */
  failures?: Failure[];
  /** For a crash that is reached: how the app's own code gets there. */
  ways?: () => Way[];
  /** For any other error: what fixes it. */
  step?: PlanStep;
  /** Set where only declaring the library fixes it, whatever else that takes. */
  needsDeclaration?: boolean;
  /** Changes that would clear the finding, the best first. The first that breaks nothing replaces its fix. */
  options?: Changes[];
  describe(references: readonly Reference[]): Wording;
}

export type Rule = (context: RuleContext) => Diagnostic[];
