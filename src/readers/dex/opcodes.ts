import { EdgeKind } from "../calls/call-facts.js";

/** The opcodes that the call graph tells apart. Where several do the same, the first of them. */
export const Op = {
  move: 0x01,
  moveResult: 0x0a,
  moveException: 0x0d,
  returnVoid: 0x0e,
  returnObject: 0x11,
  const4: 0x12,
  const16: 0x13,
  constString: 0x1a,
  constStringJumbo: 0x1b,
  constClass: 0x1c,
  monitorEnter: 0x1d,
  checkCast: 0x1f,
  arrayLength: 0x21,
  newInstance: 0x22,
  filledNewArrayRange: 0x25,
  throw: 0x27,
  goto: 0x28,
  goto16: 0x29,
  goto32: 0x2a,
  packedSwitch: 0x2b,
  sparseSwitch: 0x2c,
  ifEq: 0x32,
  ifEqz: 0x38,
  ifLez: 0x3d,
  staticGet: 0x60,
  staticPut: 0x67,
  lastStaticPut: 0x6d,
  invoke: 0x6e,
  invokeRange: 0x74,
  invokeCustom: 0xfc,
  invokeCustomRange: 0xfd,
  constMethodHandle: 0xfe,
} as const;

const { virtualCall, directCall, staticCall } = EdgeKind;
/** invoke-virtual, -super, -direct, -static and -interface. */
const CALL_KINDS = [virtualCall, directCall, directCall, staticCall, virtualCall];

export function isBetween(opcode: number, first: number, last: number): boolean {
  return opcode >= first && opcode <= last;
}

export function callKindOf(opcode: number): number | undefined {
  if (!isBetween(opcode, Op.invoke, Op.invokeRange + 4)) return undefined;
  return CALL_KINDS[opcode - (opcode >= Op.invokeRange ? Op.invokeRange : Op.invoke)];
}

/** The mask for the register that an instruction writes, in its second byte. 0 if it writes none. */
export const DESTINATION_MASKS = new Uint8Array(256);
for (const [first, last, mask] of [
  [0x0a, 0x0d, 0xff],
  [0x12, 0x12, 0x0f],
  [0x13, 0x1c, 0xff],
  [0x20, 0x23, 0x0f],
  [0x22, 0x22, 0xff],
  [0x2d, 0x31, 0xff],
  [0x44, 0x4a, 0xff],
  [0x52, 0x58, 0x0f],
  [0x60, 0x66, 0xff],
  [0x7b, 0x8f, 0x0f],
  [0x90, 0xaf, 0xff],
  [0xb0, 0xd7, 0x0f],
  [0xd8, 0xe2, 0xff],
  [0xfe, 0xff, 0xff],
] as const) {
  DESTINATION_MASKS.fill(mask, first, last + 1);
}
