import { type Instruction, instruction, type MemberOp, NO_OPERANDS, NONE } from "../../code/model.js";
import type { ConstantPool } from "./constant-pool.js";
import { Tag } from "./outline.js";

/** By the kind of a method handle, from 1. */
const HANDLE_OPS: MemberOp[] = [
  ...(["get", "get-static", "put", "put-static"] as const),
  ...(["invoke-virtual", "invoke-static", "invoke-direct", "invoke-direct", "invoke-virtual"] as const),
];

/** The instructions that load a constant. `seen` ends the cycles that dynamic constants can form. */
export function loadConstant(
  pool: ConstantPool,
  index: number,
  pc: number,
  result = NONE,
  operands = NO_OPERANDS,
  seen?: Set<number>,
): Instruction[] {
  const tag = pool.tagOf(index);
  switch (tag) {
    case 0:
      throw new Error(`there is no constant ${index}`);
    case Tag.Integer:
      return [instruction("constant", pool.integer(index), pc, result)];
    case Tag.String:
      return [instruction("constant", pool.text(pool.operand(index, tag)), pc, result)];
    case Tag.Class:
      return [instruction("class-literal", pool.className(index), pc, result)];
    case Tag.MethodType:
      return [instruction("method-type", pool.text(pool.operand(index, tag)), pc, result)];
    case Tag.MethodHandle: {
      const { kind, member } = pool.methodHandle(index);
      return [instruction("method-handle", { op: HANDLE_OPS[kind - 1] ?? "get", member }, pc, result)];
    }
    case Tag.Dynamic:
    case Tag.InvokeDynamic: {
      const call = instruction("dynamic", pool.descriptorOf(index), pc, result, operands);
      if (seen?.has(index)) return [call];
      const [parts, withThis] = [
        pool.bootstraps[pool.operand(index, tag)],
        (seen ?? new Set<number>()).add(index),
      ];
      if (!parts) throw new Error(`constant ${index} has no bootstrap method`);
      return [call, ...parts.flatMap((it) => loadConstant(pool, it, pc, NONE, NO_OPERANDS, withThis))];
    }
    default:
      return [instruction("compute", undefined, pc, result)];
  }
}
