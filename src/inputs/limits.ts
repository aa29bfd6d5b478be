import { UnreadableError } from "../errors.js";

const MIB = 1024 * 1024;

// Declared sizes are checked against these limits, and inflating stops at the declared size. So a zip
// gains nothing by lying. docs/inputs.md lists the limits for users.
export const MAX_CLASS_SIZE = 32 * MIB;
export const MAX_MANIFEST_SIZE = 16 * MIB;
export const MAX_RESOURCE_SIZE = MIB;
export const MAX_RESOURCE_TABLE_SIZE = 64 * MIB;
export const MAX_ENTRY_SIZE = 1024 * MIB;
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

  spend(size: number): void {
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
