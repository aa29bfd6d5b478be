import { UNKNOWN } from "../calls/conditions.js";
import type { Body, Flow, Handler } from "../calls/flow.js";
import { compare, COMPARISONS, type Frame, type Value, valueOfStatic } from "../calls/frame.js";
import { viewOf } from "../view.js";
import { constantIndex, forEachInstruction, Opcode, switchTargets } from "./bytecode.js";
import type { ConstantPool } from "./constant-pool.js";
import { Tag } from "./outline.js";

// Only the two top values of the operand stack are followed. An instruction that is not modelled forgets both.
const TOP = -1;
const SECOND = -2;

function push(frame: Frame, value: Value | undefined): Frame {
  return frame.set(SECOND, frame.get(TOP)).set(TOP, value);
}

function pop(frame: Frame): Frame {
  return frame.set(TOP, frame.get(SECOND)).set(SECOND, undefined);
}

function withTop(frame: Frame, value?: Value): Frame {
  return frame.set(SECOND, undefined).set(TOP, value);
}

export function bodyOf(bytes: Uint8Array, pool: ConstantPool, handlers: readonly Handler[]): Body {
  const offsets: number[] = [];
  forEachInstruction(bytes, (_, pc) => offsets.push(pc));
  const view = viewOf(bytes);
  return {
    offsets,
    handlers,
    execute(flow, frame, pc, next) {
      const opcode = view.getUint8(pc);
      const isJump = (opcode >= Opcode.ifeq && opcode <= Opcode.return) || opcode >= Opcode.ifnull;
      if (isJump) jump(flow, frame, bytes, pc, next);
      else if (opcode >= Opcode.getstatic || opcode === Opcode.ldc || opcode === Opcode.ldc_w) {
        const after = afterConstantUse(flow, frame, pool, opcode, constantIndex(bytes, pc));
        if (opcode !== Opcode.athrow) flow.goTo(next, after);
      } else flow.goTo(next, afterMove(frame, view, pc));
    },
  };
}

function jump(flow: Flow, frame: Frame, bytes: Uint8Array, pc: number, next: number): void {
  const view = viewOf(bytes);
  const opcode = view.getUint8(pc);
  const [top, second, emptied] = [frame.get(TOP), frame.get(SECOND), withTop(frame)];
  const target = (): number => pc + (opcode >= Opcode.goto_w ? view.getInt32(pc + 1) : view.getInt16(pc + 1));
  if (opcode < Opcode.if_acmpeq) {
    const comparison = COMPARISONS[(opcode - Opcode.ifeq) % COMPARISONS.length] ?? "eq";
    const truth = opcode < Opcode.if_icmpeq ? compare(comparison, top, 0) : compare(comparison, second, top);
    flow.branch(emptied, truth, target(), next);
  } else if (opcode <= Opcode.if_acmpne) {
    flow.branch(emptied, UNKNOWN, target(), next);
  } else if (opcode === Opcode.ifnull || opcode === Opcode.ifnonnull) {
    flow.branch(emptied, compare(opcode === Opcode.ifnull ? "eq" : "ne", top, 0), target(), next);
  } else if (opcode === Opcode.goto || opcode === Opcode.goto_w) {
    flow.goTo(target(), frame);
  } else if (opcode === Opcode.jsr || opcode === Opcode.jsr_w) {
    // The subroutine can change any local.
    flow.branch(frame.withoutValues(), UNKNOWN, target(), next);
  } else if (opcode === Opcode.tableswitch || opcode === Opcode.lookupswitch) {
    for (const offset of switchTargets(bytes, pc)) flow.goTo(offset, emptied);
  } else if (opcode !== Opcode.ret) {
    flow.return(frame, top);
  }
}

function afterConstantUse(
  flow: Flow,
  frame: Frame,
  pool: ConstantPool,
  opcode: number,
  index: number,
): Frame {
  if (opcode === Opcode.wide) return frame.withoutValues();
  if (opcode === Opcode.getstatic) return push(frame, valueOfStatic(pool.member(index)));
  if (opcode === Opcode.putstatic) flow.store(frame, pool.member(index), frame.get(TOP));
  if (opcode >= Opcode.invokevirtual && opcode <= Opcode.invokeinterface) {
    const method = pool.member(index);
    const isBound = opcode === Opcode.invokestatic || opcode === Opcode.invokespecial;
    const after = frame.afterCall(method, { isBound, isInTry: flow.isInTry, onlyArgument: frame.get(TOP) });
    return withTop(flow.afterUseOf(method.owner, after.frame), after.result);
  }
  const isLoad = opcode === Opcode.ldc || opcode === Opcode.ldc_w;
  const tag = isLoad ? pool.tagOf(index) : 0;
  if (tag === Tag.String) return withTop(frame.afterString(pool.text(pool.operand(index, tag))));
  return withTop(tag === Tag.Class ? flow.afterUseOf(pool.className(index), frame) : frame);
}

function afterMove(frame: Frame, view: DataView, pc: number): Frame {
  const opcode = view.getUint8(pc);
  if (opcode === Opcode.aconst_null) return push(frame, 0);
  if (opcode > Opcode.aconst_null && opcode <= Opcode.iconst_5) return push(frame, opcode - Opcode.iconst_0);
  if (opcode === Opcode.bipush) return push(frame, view.getInt8(pc + 1));
  if (opcode === Opcode.sipush) return push(frame, view.getInt16(pc + 1));
  if (opcode === Opcode.dup) return push(frame, frame.get(TOP));
  if (opcode === Opcode.iinc) return frame.set(view.getUint8(pc + 1), undefined);

  const loaded =
    localOf(view, pc, Opcode.iload, Opcode.iload_0) ?? localOf(view, pc, Opcode.aload, Opcode.aload_0);
  if (loaded !== undefined) return push(frame, frame.get(loaded));
  const stored =
    localOf(view, pc, Opcode.istore, Opcode.istore_0) ?? localOf(view, pc, Opcode.astore, Opcode.astore_0);
  return stored === undefined ? withTop(frame) : pop(frame.set(stored, frame.get(TOP)));
}

/** Each load and store has a general form, and four short ones for the first locals. */
function localOf(view: DataView, pc: number, general: number, firstShort: number): number | undefined {
  const opcode = view.getUint8(pc);
  if (opcode === general) return view.getUint8(pc + 1);
  return opcode >= firstShort && opcode < firstShort + 4 ? opcode - firstShort : undefined;
}
