import { byOpcode } from "../opcode-table.js";

export const Opcode = {
  aconst_null: 0x01,
  iconst_0: 0x03,
  iconst_5: 0x08,
  bipush: 0x10,
  sipush: 0x11,
  ldc: 0x12,
  ldc2_w: 0x14,
  iload: 0x15,
  iaload: 0x2e,
  aaload: 0x32,
  istore: 0x36,
  iastore: 0x4f,
  aastore: 0x53,
  pop: 0x57,
  pop2: 0x58,
  dup: 0x59,
  swap: 0x5f,
  iand: 0x7e,
  iinc: 0x84,
  ifeq: 0x99,
  jsr: 0xa8,
  ret: 0xa9,
  tableswitch: 0xaa,
  lookupswitch: 0xab,
  ireturn: 0xac,
  return: 0xb1,
  getstatic: 0xb2,
  invokeinterface: 0xb9,
  invokedynamic: 0xba,
  new: 0xbb,
  anewarray: 0xbd,
  athrow: 0xbf,
  checkcast: 0xc0,
  instanceof: 0xc1,
  monitorenter: 0xc2,
  wide: 0xc4,
  multianewarray: 0xc5,
  ifnull: 0xc6,
  goto_w: 0xc8,
  jsr_w: 0xc9,
} as const;

/** In bytes. 0 marks an instruction whose length varies, or that does not exist. */
const LENGTHS = byOpcode(`
  1111111111111111 2323322222111111 1111111111111111 1111112222211111 1111111111111111
  1111111111111111 1111111111111111 1111111111111111 1111311111111111 1111111113333333
  3333333332001111 1133333335532311 3311043355000000`);

const NAMES_CONSTANT = byOpcode(`
  0000000000000000 0011100000000000 0000000000000000 0000000000000000 0000000000000000
  0000000000000000 0000000000000000 0000000000000000 0000000000000000 0000000000000000
  0000000000000000 0011111111110100 1100010000000000`);

/** The slots that an instruction takes from the stack and puts on it, where the opcode alone decides that. */
export const POPS = byOpcode(`
  0000000000000000 0000000000000000 0000000000000022 2222220000000000 0000000000000003
  4343333120000000 2424242424242424 2424121223232324 2424011122211122 2111422441111112
  2222222000111212 1000000000001110 1111001100000000`);
export const PUSHES = byOpcode(`
  0000000002211122 0000000000000000 0000000000000012 1211110000000000 0000000000000000
  0000000000000000 1212121212121212 1212121212121212 1212021211212212 1111111110000000
  0000000000000000 0000000000011110 1100010000000000`);

export function lengthAt(code: DataView, pc: number): number {
  const length = LENGTHS[code.getUint8(pc)] || variableLength(code, pc);
  if (length <= 0 || pc + length > code.byteLength)
    throw new Error("an instruction runs past its method's end");
  return length;
}

/** The index of the constant that an instruction names, or 0. */
export function constantAt(code: DataView, pc: number): number {
  const opcode = code.getUint8(pc);
  if (opcode === Opcode.ldc) return code.getUint8(pc + 1);
  return NAMES_CONSTANT[opcode] ? code.getUint16(pc + 1) : 0;
}

/** Whether the instruction's constant is a value or a call site, and not a class or a member that it uses. */
export function isLoad(opcode: number): boolean {
  return opcode <= Opcode.ldc2_w || opcode === Opcode.invokedynamic;
}

function variableLength(code: DataView, pc: number): number {
  const opcode = code.getUint8(pc);
  const operands = (pc + 4) & ~3;
  switch (opcode) {
    case Opcode.tableswitch:
      return operands - pc + 16 + 4 * (code.getInt32(operands + 8) - code.getInt32(operands + 4));
    case Opcode.lookupswitch:
      return operands - pc + 8 + 8 * code.getInt32(operands + 4);
    case Opcode.wide:
      return code.getUint8(pc + 1) === Opcode.iinc ? 6 : 4;
    default:
      throw new Error(`unknown opcode ${opcode}`);
  }
}
