import type { ClassPath } from "../app/class-path.js";
import type { Impact } from "../app/impact.js";
import type { Linkage } from "../app/linkage.js";
import type { Program } from "../app/programs.js";
import type { Mapping } from "../readers/mapping.js";
import type { Reference, RuleId, Severity } from "../report-types.js";
import type { Artifact } from "../inputs/artifacts.js";

export interface RuleContext extends Program {
  classPaths: ClassPath[];
  withLibrary: Linkage;
  withoutLibrary: Linkage;
  mappings: ReadonlyMap<Artifact, Mapping>;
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
  describe(references: readonly Reference[]): { message: string; fix?: string };
}

export type Rule = (context: RuleContext) => Draft[];
