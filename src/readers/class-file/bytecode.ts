import { viewOf } from "../view.js";

export const Opcode = {
  aconst_null: 0x01,
  iconst_0: 0x03,
  iconst_5: 0x08,
  bipush: 0x10,
  sipush: 0x11,
  ldc: 0x12,
  ldc_w: 0x13,
  ldc2_w: 0x14,
  iload: 0x15,
  aload: 0x19,
  iload_0: 0x1a,
  aload_0: 0x2a,
  istore: 0x36,
  astore: 0x3a,
  istore_0: 0x3b,
  astore_0: 0x4b,
  dup: 0x59,
  iinc: 0x84,
  ifeq: 0x99,
  if_icmpeq: 0x9f,
  if_acmpeq: 0xa5,
  if_acmpne: 0xa6,
  goto: 0xa7,
  jsr: 0xa8,
  ret: 0xa9,
  tableswitch: 0xaa,
  lookupswitch: 0xab,
  ireturn: 0xac,
  return: 0xb1,
  getstatic: 0xb2,
  putstatic: 0xb3,
  getfield: 0xb4,
  putfield: 0xb5,
  invokevirtual: 0xb6,
  invokespecial: 0xb7,
  invokestatic: 0xb8,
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
  ifnonnull: 0xc7,
  goto_w: 0xc8,
  jsr_w: 0xc9,
} as const;

/** Instruction lengths by opcode, sixteen to a row. 0 marks one that varies or does not exist. */
const LENGTHS = Uint8Array.from(
  [
    "1111111111111111",
    "2323322222111111",
    "1111111111111111",
    "1111112222211111",
    "1111111111111111",
    "1111111111111111",
    "1111111111111111",
    "1111111111111111",
    "1111311111111111",
    "1111111113333333",
    "3333333332001111",
    "1133333335532311",
    "3311043355000000",
  ].join(""),
  Number,
);

const NAMES_A_CONSTANT = new Uint8Array(256).fill(1, Opcode.ldc, Opcode.ldc2_w + 1);
NAMES_A_CONSTANT.fill(1, Opcode.getstatic, Opcode.new + 1);
for (const opcode of [Opcode.anewarray, Opcode.checkcast, Opcode.instanceof, Opcode.multianewarray]) {
  NAMES_A_CONSTANT[opcode] = 1;
}

export function forEachInstruction(code: Uint8Array, visit: (opcode: number, pc: number) => void): void {
  for (let pc = 0; pc < code.length;) {
    const opcode = code[pc] ?? 0;
    const length = LENGTHS[opcode] || variableLength(code, pc, opcode);
    if (length <= 0 || pc + length > code.length)
      throw new Error("an instruction runs past its method's end");
    visit(opcode, pc);
    pc += length;
  }
}

/** The index into the constant pool that an instruction holds, or 0 if it holds none. */
export function constantIndex(code: Uint8Array, pc: number): number {
  const [opcode, first] = [code[pc] ?? 0, code[pc + 1] ?? 0];
  if (!NAMES_A_CONSTANT[opcode]) return 0;
  return opcode === Opcode.ldc ? first : (first << 8) | (code[pc + 2] ?? 0);
}

/** Where a switch can go. */
export function switchTargets(code: Uint8Array, pc: number): number[] {
  const view = viewOf(code);
  const operands = (pc + 4) & ~3;
  const end = pc + variableLength(code, pc, code[pc] ?? 0);
  const targets = [pc + view.getInt32(operands)];
  const stride = code[pc] === Opcode.tableswitch ? 4 : 8;
  for (let at = operands + 12; at < end; at += stride) targets.push(pc + view.getInt32(at));
  return targets;
}

function variableLength(code: Uint8Array, pc: number, opcode: number): number {
  const view = viewOf(code);
  const operands = (pc + 4) & ~3;
  switch (opcode) {
    case Opcode.tableswitch:
      return operands - pc + 16 + 4 * (view.getInt32(operands + 8) - view.getInt32(operands + 4));
    case Opcode.lookupswitch:
      return operands - pc + 8 + 8 * view.getInt32(operands + 4);
    case Opcode.wide:
      return code[pc + 1] === Opcode.iinc ? 6 : 4;
    default:
      throw new Error(`unknown opcode ${opcode}`);
  }
}
