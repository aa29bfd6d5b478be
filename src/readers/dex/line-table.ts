import type { DexFile } from "./dex-file.js";

const END_SEQUENCE = 0;
const ADVANCE_PC = 1;
const ADVANCE_LINE = 2;
const FIRST_SPECIAL = 10;
const LINE_BASE = -4;
const LINE_RANGE = 15;
/** How many numbers follow each opcode about locals, prologues and files. */
const SKIPPED_OPERANDS = [0, 0, 0, 3, 4, 1, 1, 0, 0, 1];

/**
 * Pairs of a pc and the line that starts there. It runs a method's debug state machine only up to `codeSize`,
 * because R8 shares one long program among many methods.
 */
export function readLineTable(dex: DexFile, start: number, codeSize: number): number[] {
  const rows: number[] = [];
  if (start === 0) return rows;
  const cursor = dex.cursor(start);
  let line = cursor.unsigned();
  let pc = 0;
  for (let parameters = cursor.unsigned(); parameters > 0; parameters--) cursor.unsigned();
  for (let opcode; pc < codeSize && (opcode = cursor.byte()) !== END_SEQUENCE;) {
    if (opcode === ADVANCE_PC) {
      pc += cursor.unsigned();
    } else if (opcode === ADVANCE_LINE) {
      line += cursor.signed();
    } else if (opcode >= FIRST_SPECIAL) {
      line += LINE_BASE + ((opcode - FIRST_SPECIAL) % LINE_RANGE);
      pc += Math.floor((opcode - FIRST_SPECIAL) / LINE_RANGE);
      rows.push(pc, line);
    } else {
      for (let left = SKIPPED_OPERANDS[opcode] ?? 0; left > 0; left--) cursor.unsigned();
    }
  }
  dex.spend(cursor.offset - start);
  return rows;
}
