import type { ApiLevels } from "../report-types.js";

/** When ART may copy a method of an app into its callers. It also has budgets, which can only prevent that. */
export interface Inlining {
  levels: ApiLevels;
  /** The method's size at most, in dex code units. */
  codeUnits: number;
  /** Through how many calls. */
  depth: number;
  allowsTry: boolean;
  allowsVirtual: boolean;
  /** Only an empty method, a constant, or a getter or setter of an instance field. */
  isTrivialOnly: boolean;
}

const USUAL = { codeUnits: 32, depth: Infinity, allowsTry: false, allowsVirtual: true, isTrivialOnly: false };

export const INLINING: Inlining[] = [
  { ...USUAL, levels: { min: 21, max: 22 }, codeUnits: 4, depth: 1, isTrivialOnly: true },
  { ...USUAL, levels: { min: 23, max: 23 }, codeUnits: 100, depth: 5, allowsVirtual: false },
  { ...USUAL, levels: { min: 24, max: 25 }, depth: 3 },
  { ...USUAL, levels: { min: 26, max: 33 } },
  { ...USUAL, levels: { min: 34 }, allowsTry: true },
];
