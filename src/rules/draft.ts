import type { Use } from "../code/facts.js";
import type { Mappings } from "../inputs/mappings.js";
import type { Changes } from "../link/changes.js";
import type { Impact } from "../link/impact.js";
import type { LinkedProgram } from "../link/model.js";
import type { Liveness } from "../reach/liveness.js";
import type { CallStep, PlanStep, Reach, Reference, RuleId, Severity } from "../report-types.js";

export interface RuleContext extends LinkedProgram {
  liveness: Liveness;
  mappings: Mappings;
  /** Whether every input could be read. Only then can a rule conclude that something is not there. */
  isComplete: boolean;
}

/** Who a finding is about. */
export interface Blame {
  artifact: string;
  package?: string;
  dependencyPath?: string[];
}

/** A finding before ignores and the baseline, which can take references away, and so before its wording. */
export interface Draft extends Blame {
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
  /** For a crash: the use behind each reference, by which a plan knows what it must cure. */
  uses?: Use[];
  /** For any other error: what cures it. */
  step?: PlanStep;
  /** Set where only declaring the library cures it, whatever else that takes. */
  needsDeclaration?: boolean;
  /** Changes that would clear the finding, the best first. The first that breaks nothing replaces its fix. */
  options?: () => Changes[];
  describe(references: readonly Reference[]): {
    message: string;
    fix?: string;
    doubt?: string;
    callPath?: CallStep[];
  };
}

export type Rule = (context: RuleContext) => Draft[];
