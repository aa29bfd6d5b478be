// Translates Dalvik bytecode into the model's instructions.
import {
  type Body,
  COMPARISONS,
  type Instruction,
  instruction,
  type InvokeOp,
  type Jump,
  lineIn,
  NO_OPERANDS,
  NONE,
} from "../../code/model.js";
import { parameterRegisters } from "../../code/names.js";
import { lazy } from "../../collections.js";
import { codeSize, forEachInstruction, tryRowsOf } from "./code-item.js";
import type { DexFile } from "./dex-file.js";
import { readLineTable } from "./line-table.js";
import { Op } from "./opcodes.js";
import { readArray, type Value, ValueType } from "./values.js";

/** The fifth is invoke-interface, which the model takes for a virtual call. */
const INVOKE_OPS: InvokeOp[] = ["invoke-virtual", "invoke-super", "invoke-direct", "invoke-static"];
const LOGICAL = ["and", "or", "xor"] as const;

export function translate(dex: DexFile, item: number, descriptor: string, isStatic: boolean): Body {
  const instructions: Instruction[] = [];
  let call: Instruction | undefined;
  const add = (it: Instruction, pc: number): Instruction => {
    it.pc = pc;
    instructions.push(it);
    return it;
  };
  forEachInstruction(dex, item, (opcode, at, pc) => {
    if (opcode >= Op.moveResult && opcode < Op.moveException) {
      if (call) call.result = dex.view.getUint8(at + 1);
    } else if (isCallSite(opcode)) {
      [call] = callSiteAt(dex, opcode, at).map((it) => add(it, pc));
    } else if (opcode !== 0) call = add(instructionAt(dex, opcode, at, pc), pc);
  });
  const size = codeSize(dex, item);
  const lines = lazy(() => readLineTable(dex, dex.u32(item + 8), size));
  const firstParameter = dex.u16(item) - dex.u16(item + 2);
  return {
    instructions,
    handlers: tryRowsOf(dex, item).map((it) => ({ ...it, type: dex.optionalClassName(it.type) })),
    parameters: parameterRegisters(descriptor, !isStatic).map((slot) => firstParameter + slot),
    size,
    lineAt: (pc) => lineIn(lines(), pc),
  };
}

function isCallSite(opcode: number): boolean {
  return opcode === Op.invokeCustom || opcode === Op.invokeCustom + 1;
}

/** One instruction on its own. A call site comes with its constants. */
export function instructionsAt(dex: DexFile, opcode: number, at: number, pc: number): Instruction[] {
  return isCallSite(opcode) ? callSiteAt(dex, opcode, at) : [instructionAt(dex, opcode, at, pc)];
}

function instructionAt(dex: DexFile, opcode: number, at: number, pc: number): Instruction {
  const { view } = dex;
  const register = view.getUint8(at + 1);
  const low = register & 0xf;
  const high = register >> 4;
  const index = (): number => dex.u16(at + 2);

  if (opcode >= Op.invokePolymorphic) {
    if (opcode === Op.constMethodType) return instruction("method-type", dex.proto(index()), register);
    if (opcode === Op.constMethodHandle)
      return instruction("method-handle", dex.methodHandle(index()), register);
    return instruction("method-type", dex.proto(dex.u16(at + 6)));
  }
  if (opcode >= Op.unary) return arithmeticAt(dex, opcode, at);
  if (opcode >= Op.invoke) {
    const isRange = opcode >= Op.invokeRange;
    const op = INVOKE_OPS[opcode - (isRange ? Op.invokeRange : Op.invoke)] ?? "invoke-virtual";
    const method = dex.method(index());
    const slots = parameterRegisters(method.descriptor, op !== "invoke-static");
    return instruction(op, method, NONE, argumentsAt(dex, at, isRange, slots));
  }
  if (opcode >= Op.staticPut) return instruction("put-static", dex.field(index()), NONE, [register]);
  if (opcode >= Op.staticGet) return instruction("get-static", dex.field(index()), register);
  if (opcode >= Op.instancePut) return instruction("put", dex.field(index()), NONE, [high, low]);
  if (opcode >= Op.instanceGet) return instruction("get", dex.field(index()), low, [high]);
  if (opcode === Op.arrayGetObject)
    return instruction("get-element", undefined, register, [view.getUint8(at + 2)]);
  if (opcode === Op.arrayPutObject)
    return instruction("put-element", undefined, NONE, [view.getUint8(at + 2), register]);
  if (opcode >= Op.arrayGet) return instruction("compute", undefined, opcode < Op.arrayPut ? register : NONE);
  if (opcode >= Op.ifEq) {
    const comparison = COMPARISONS[(opcode - Op.ifEq) % COMPARISONS.length];
    const jump = { targets: [pc + view.getInt16(at + 2, true), pc + 2], comparison };
    return instruction("jump", jump, NONE, opcode >= Op.ifEqz ? [register] : [low, high]);
  }
  if (opcode >= Op.compare) return instruction("compute", undefined, register);
  if (opcode >= Op.goto)
    return instruction(
      "jump",
      jumpAt(dex, opcode, at, pc),
      NONE,
      opcode >= Op.packedSwitch ? [register] : NO_OPERANDS,
    );
  if (opcode < Op.moveResult) {
    // Each kind of move comes in three widths.
    const width = (opcode - Op.move) % 3;
    const [to, from] =
      width === 0 ? [low, high] : [width === 1 ? register : index(), dex.u16(at + 2 * width)];
    return instruction("move", undefined, to, [from]);
  }
  if (opcode >= Op.returnVoid && opcode < Op.const4)
    return instruction("return", undefined, NONE, opcode === Op.returnVoid ? NO_OPERANDS : [register]);

  switch (opcode) {
    case Op.moveException:
      return instruction("caught", undefined, register);
    case Op.const4:
      return instruction("constant", view.getInt8(at + 1) >> 4, low);
    case Op.const16:
      return instruction("constant", view.getInt16(at + 2, true), register);
    case Op.const32:
      return instruction("constant", view.getInt32(at + 2, true), register);
    case Op.constString:
      return instruction("constant", dex.string(index()), register);
    case Op.constStringJumbo:
      return instruction("constant", dex.string(dex.u32(at + 2)), register);
    case Op.constClass:
      return instruction("class-literal", dex.className(index()), register);
    case Op.monitorEnter:
      return instruction("lock", undefined, NONE, [register]);
    case Op.checkCast:
      return instruction("cast", dex.className(index()), register, [register]);
    case Op.instanceOf:
      return instruction("instanceof", dex.className(index()), low, [high]);
    case Op.newInstance:
      return instruction("new", dex.className(index()), register);
    case Op.newArray:
      return instruction("array", dex.className(index()), low);
    case Op.filledNewArray:
    case Op.filledNewArray + 1: {
      const isRange = opcode > Op.filledNewArray;
      const elements = argumentsAt(dex, at, isRange, [...Array(isRange ? register : high).keys()]);
      return instruction("array", dex.className(index()), NONE, elements);
    }
    case Op.throw:
      return instruction("throw", undefined, NONE, [register]);
    case Op.arrayLength:
      return instruction("compute", undefined, low);
    default:
      return instruction("compute", undefined, opcode < Op.constString ? register : NONE);
  }
}

function arithmeticAt(dex: DexFile, opcode: number, at: number): Instruction {
  const { view } = dex;
  const register = view.getUint8(at + 1);
  const isNarrow = opcode < Op.binary || (opcode >= Op.binaryInPlace && opcode < Op.binaryLiteral8);
  const result = isNarrow ? register & 0xf : register;
  let op;
  if ((op = LOGICAL[opcode - Op.andInt]))
    return instruction(op, undefined, result, [view.getUint8(at + 2), view.getUint8(at + 3)]);
  if ((op = LOGICAL[opcode - Op.andIntInPlace]))
    return instruction(op, undefined, result, [result, register >> 4]);
  if ((op = LOGICAL[opcode - Op.andIntLiteral16]))
    return instruction(op, view.getInt16(at + 2, true), result, [register >> 4]);
  if ((op = LOGICAL[opcode - Op.andIntLiteral8]))
    return instruction(op, view.getInt8(at + 3), result, [view.getUint8(at + 2)]);
  return instruction("compute", undefined, result);
}

function jumpAt(dex: DexFile, opcode: number, at: number, pc: number): Jump {
  const { view } = dex;
  if (opcode === Op.goto) return { targets: [pc + view.getInt8(at + 1)] };
  if (opcode === Op.goto16) return { targets: [pc + view.getInt16(at + 2, true)] };
  const distance = view.getInt32(at + 2, true);
  if (opcode === Op.goto32) return { targets: [pc + distance] };
  const payload = at + 2 * distance;
  const length = dex.u16(payload + 2);
  dex.spend(length);
  const word = (index: number): number => view.getInt32(payload + 4 + 4 * index, true);
  const isPacked = opcode === Op.packedSwitch;
  const targets = Array.from({ length }, (_, index) => pc + word((isPacked ? 1 : length) + index));
  const keys = targets.map((_, index) => (isPacked ? word(0) + index : word(index)));
  return { targets: [...targets, pc + 3], keys };
}

/** The registers that a call has in these slots of its list. */
function argumentsAt(dex: DexFile, at: number, isRange: boolean, slots: readonly number[]): number[] {
  const first = dex.u16(at + 4);
  const nibbles = first | ((dex.view.getUint8(at + 1) & 0xf) << 16);
  return slots.map((slot) => (isRange ? first + slot : (nibbles >> (4 * slot)) & 0xf));
}

export function callSiteValues(dex: DexFile, index: number): Value[] {
  return readArray(dex, dex.cursor(dex.u32(dex.callSites.offsetOf(index))));
}

function callSiteAt(dex: DexFile, opcode: number, at: number): Instruction[] {
  const [bootstrap, , type, ...constants] = callSiteValues(dex, dex.u16(at + 2));
  if (!bootstrap || !type) throw new Error("a call site lacks its type");
  const descriptor = dex.proto(type.index);
  const operands = argumentsAt(dex, at, opcode > Op.invokeCustom, parameterRegisters(descriptor, false));
  const loads = [bootstrap, ...constants].map((value) => loadValue(dex, value));
  return [instruction("dynamic", descriptor, NONE, operands), ...loads];
}

/** For a call site's constant, or a static field's initial value. */
export function loadValue(dex: DexFile, { type, index }: Value): Instruction {
  if (type === ValueType.MethodHandle) return instruction("method-handle", dex.methodHandle(index));
  if (type === ValueType.MethodType) return instruction("method-type", dex.proto(index));
  if (type === ValueType.Type) return instruction("class-literal", dex.className(index));
  if (type === ValueType.String) return instruction("constant", dex.string(index));
  const isInteger = type <= ValueType.Int || type >= ValueType.Null;
  return isInteger ? instruction("constant", index) : instruction("compute", undefined);
}
