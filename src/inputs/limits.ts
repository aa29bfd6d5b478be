import { sumOf } from "../collections.js";
import { UnreadableError } from "../errors.js";
import type { Role, Selected } from "./layouts.js";

const MIB = 1024 * 1024;

// Declared sizes are checked against these limits, and inflating stops at the declared size. So a zip
// gains nothing by lying. docs/inputs.md lists the limits for users.
export const SIZE_LIMITS: Record<Role, number> = {
  class: 32 * MIB,
  dex: 1024 * MIB,
  archive: 1024 * MIB,
  asset: 1024 * MIB,
  manifest: 16 * MIB,
  "bundle-manifest": 16 * MIB,
  resource: MIB,
  "resource-table": 64 * MIB,
  "keep-rules": 16 * MIB,
};
export const MAX_NESTING = 16;
const FREE_EXPANSION = 128 * MIB;
const EXPANSION_RATIO = 30;

export function checkSize(size: number, limit: number): void {
  if (size > limit)
    throw new UnreadableError(`${mebibytes(size)} is over the size limit of ${mebibytes(limit)}`);
}

/** How much may be inflated from an input, over all levels of nesting. */
export class ExpansionBudget {
  private readonly limit: number;
  private spent = 0;

  constructor(inputSize: number) {
    this.limit = FREE_EXPANSION + EXPANSION_RATIO * inputSize;
  }

  /** Entries that are refused one by one for their size do not count. */
  spend(selected: readonly Selected[]): void {
    const size = sumOf(selected, ({ entry, role }) => (entry.size > SIZE_LIMITS[role] ? 0 : entry.size));
    if (this.spent + size > this.limit) {
      throw new UnreadableError(
        `it expands past the limit of ${mebibytes(this.limit)} for an input of its size`,
      );
    }
    this.spent += size;
  }
}

function mebibytes(size: number): string {
  return `${Math.ceil(size / MIB)} MiB`;
}
