import { EdgeKind } from "../calls/call-facts.js";
import type { Body, Flow, Handler } from "../calls/flow.js";
import { compare, COMPARISONS, type Frame, type Value, valueOfStatic } from "../calls/frame.js";
import type { DexFile } from "./dex-file.js";
import { CODE_HEADER_SIZE, forEachInstruction } from "./instructions.js";
import { callKindOf, DESTINATION_MASKS, isBetween, Op } from "./opcodes.js";

/** The slot that holds a call's result until the next instruction takes it. */
const RESULT = -1;

export function bodyOf(dex: DexFile, item: number, handlers: readonly Handler[]): Body {
  const offsets: number[] = [];
  forEachInstruction(dex, item, (_opcode, _at, pc) => offsets.push(pc));
  return {
    offsets,
    handlers,
    execute(flow, frame, pc, next) {
      const at = item + CODE_HEADER_SIZE + 2 * pc;
      const opcode = dex.view.getUint8(at);
      const register = dex.view.getUint8(at + 1);
      if (isBetween(opcode, Op.returnVoid, Op.returnObject)) {
        flow.return(frame, frame.get(register));
      } else if (isBetween(opcode, Op.ifEq, Op.ifLez)) {
        const comparison = COMPARISONS[(opcode - Op.ifEq) % COMPARISONS.length] ?? "eq";
        const truth =
          opcode >= Op.ifEqz
            ? compare(comparison, frame.get(register), 0)
            : compare(comparison, frame.get(register & 0xf), frame.get(register >> 4));
        flow.branch(frame, truth, pc + dex.view.getInt16(at + 2, true), next);
      } else if (isBetween(opcode, Op.goto, Op.sparseSwitch)) {
        for (const distance of jumpsOf(dex, opcode, at)) flow.goTo(pc + distance, frame);
        if (opcode >= Op.packedSwitch) flow.goTo(next, frame);
      } else if (opcode !== Op.throw) {
        flow.goTo(next, after(dex, flow, frame, opcode, at));
      }
    },
  };
}

function jumpsOf(dex: DexFile, opcode: number, at: number): number[] {
  const { view } = dex;
  if (opcode === Op.goto) return [view.getInt8(at + 1)];
  if (opcode === Op.goto16) return [view.getInt16(at + 2, true)];
  const distance = view.getInt32(at + 2, true);
  if (opcode === Op.goto32) return [distance];
  const payload = at + 2 * distance;
  const count = dex.u16(payload + 2);
  dex.spend(count);
  const first = payload + 4 + (opcode === Op.packedSwitch ? 4 : 4 * count);
  return Array.from({ length: count }, (_, index) => view.getInt32(first + 4 * index, true));
}

function after(dex: DexFile, flow: Flow, before: Frame, opcode: number, at: number): Frame {
  const register = dex.view.getUint8(at + 1);
  let frame = before.set(RESULT, undefined);
  if (isBetween(opcode, Op.move, Op.moveResult - 1)) {
    // Each kind of move comes in three widths.
    const width = (opcode - Op.move) % 3;
    if (width === 0) return frame.set(register & 0xf, frame.get(register >> 4));
    return frame.set(width === 1 ? register : dex.u16(at + 2), frame.get(dex.u16(at + 2 * width)));
  }
  const callKind = callKindOf(opcode);
  if (callKind !== undefined) {
    const method = dex.method(dex.u16(at + 2));
    const firstArgument = dex.u16(at + 4) & (opcode >= Op.invokeRange ? 0xffff : 0xf);
    const call = frame.afterCall(method, {
      isBound: callKind !== EdgeKind.virtualCall,
      isInTry: flow.isInTry,
      onlyArgument: frame.get(firstArgument),
    });
    return flow.afterUseOf(method.owner, call.frame).set(RESULT, call.result);
  }

  let value: Value | undefined;
  if (isBetween(opcode, Op.moveResult, Op.moveException - 1)) value = before.get(RESULT);
  else if (opcode === Op.const4) value = dex.view.getInt8(at + 1) >> 4;
  else if (opcode === Op.const16) value = dex.view.getInt16(at + 2, true);
  else if (opcode === Op.constString) frame = frame.afterString(dex.string(dex.u16(at + 2)));
  else if (opcode === Op.constStringJumbo) frame = frame.afterString(dex.string(dex.u32(at + 2)));
  else if (opcode === Op.constClass) frame = flow.afterUseOf(dex.className(dex.u16(at + 2)), frame);
  else if (isBetween(opcode, Op.staticGet, Op.staticPut - 1))
    value = valueOfStatic(dex.field(dex.u16(at + 2)));
  else if (isBetween(opcode, Op.staticPut, Op.lastStaticPut))
    flow.store(frame, dex.field(dex.u16(at + 2)), frame.get(register));
  const mask = DESTINATION_MASKS[opcode] ?? 0;
  return mask === 0 ? frame : frame.set(register & mask, value);
}
