import type { ApiLevels } from "../report-types.js";

/** When ART may copy a method of an app into its callers. It also has budgets, which can only prevent that. */
export interface Inlining {
  levels: ApiLevels;
  /** The method's size at most, in dex code units. */
  codeUnits: number;
  /** Through how many calls. */
  depth: number;
  allowsTry: boolean;
  /** Only an empty method, a constant, or a getter or setter of an instance field. */
  isTrivialOnly: boolean;
}

export const INLINING: Inlining[] = [
  { levels: { min: 21, max: 22 }, codeUnits: 4, depth: 1, allowsTry: false, isTrivialOnly: true },
  { levels: { min: 23, max: 23 }, codeUnits: 100, depth: 5, allowsTry: false, isTrivialOnly: false },
  { levels: { min: 24, max: 33 }, codeUnits: 32, depth: 5, allowsTry: false, isTrivialOnly: false },
  { levels: { min: 34 }, codeUnits: 32, depth: 5, allowsTry: true, isTrivialOnly: false },
];
