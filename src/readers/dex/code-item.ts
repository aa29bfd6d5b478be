import type { Handler } from "../../code/model.js";
import { byOpcode } from "../opcode-table.js";
import { type DexFile, NO_INDEX } from "./dex-file.js";

/** In 16-bit units. 0 marks an instruction that does not exist. */
const LENGTHS = byOpcode(`
  1123123123111111 1112322352232112 2122333112333222 2222222222222200
  0000222222222222 2222222222222222 2222222222222233 3330333330011111
  1111111111111111 2222222222222222 2222222222222222 1111111111111111
  1111111111111111 2222222222222222 2220000000000000 0000000000443322`);

const CODE_HEADER_SIZE = 16;

/** In 16-bit units. */
export function codeSize(dex: DexFile, item: number): number {
  return dex.u32(item + 12);
}

/** `at` is where the instruction starts in the file, and `pc` is its unit in the method. */
export function forEachInstruction(
  dex: DexFile,
  item: number,
  visit: (opcode: number, at: number, pc: number) => void,
): void {
  const size = codeSize(dex, item);
  const start = item + CODE_HEADER_SIZE;
  if (start + 2 * size > dex.bytes.length) throw new RangeError();
  dex.spend(size);
  for (let pc = 0; pc < size;) {
    const at = start + 2 * pc;
    const opcode = dex.bytes[at] ?? 0;
    const length = opcode === 0 ? payloadLength(dex, at) : (LENGTHS[opcode] ?? 0);
    if (length === 0) throw new Error(`unknown opcode ${opcode}`);
    visit(opcode, at, pc);
    pc += length;
  }
}

/** Switch tables and array data sit among the instructions, under the opcode of `nop`. */
function payloadLength(dex: DexFile, at: number): number {
  switch (dex.u16(at) >> 8) {
    case 1:
      return 4 + 2 * dex.u16(at + 2);
    case 2:
      return 2 + 4 * dex.u16(at + 2);
    case 3:
      return 4 + Math.ceil((dex.u16(at + 2) * dex.u32(at + 4)) / 2);
    default:
      return 1;
  }
}

/** Its type is NO_INDEX if it catches everything. */
type TryRow = Omit<Handler, "type"> & { type: number };

/** Each handler of each try block. */
export function tryRowsOf(dex: DexFile, item: number): TryRow[] {
  const tries = dex.u16(item + 6);
  const size = codeSize(dex, item);
  const first = item + CODE_HEADER_SIZE + 2 * (size + (size % 2));
  const rows: TryRow[] = [];
  for (let at = first; at < first + 8 * tries; at += 8) {
    const start = dex.u32(at);
    const end = start + dex.u16(at + 4);
    const cursor = dex.cursor(first + 8 * tries + dex.u16(at + 6));
    const count = cursor.signed();
    dex.spend(1 + Math.abs(count));
    for (let left = Math.abs(count); left > 0; left--)
      rows.push({ start, end, type: cursor.unsigned(), target: cursor.unsigned() });
    if (count <= 0) rows.push({ start, end, type: NO_INDEX, target: cursor.unsigned() });
  }
  return rows;
}
