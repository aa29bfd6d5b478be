import { type Instruction, instruction, NO_OPERANDS, NONE } from "../../code/model.js";
import type { ConstantPool } from "./constant-pool.js";
import { Tag } from "./outline.js";

/** The instructions that load a constant. `seen` ends the cycles that dynamic constants can form. */
export function loadConstant(
  pool: ConstantPool,
  index: number,
  result = NONE,
  operands = NO_OPERANDS,
  seen?: Set<number>,
): Instruction[] {
  const tag = pool.tagOf(index);
  switch (tag) {
    case 0:
      throw new Error(`there is no constant ${index}`);
    case Tag.Integer:
      return [instruction("constant", pool.integer(index), result)];
    case Tag.String:
      return [instruction("constant", pool.text(pool.operand(index, tag)), result)];
    case Tag.Class:
      return [instruction("class-literal", pool.className(index), result)];
    case Tag.MethodType:
      return [instruction("method-type", pool.text(pool.operand(index, tag)), result)];
    case Tag.MethodHandle:
      return [instruction("method-handle", pool.methodHandle(index), result)];
    case Tag.Dynamic:
    case Tag.InvokeDynamic: {
      const call = instruction("dynamic", pool.descriptorOf(index), result, operands);
      if (seen?.has(index)) return [call];
      const parts = pool.bootstraps[pool.operand(index, tag)];
      const withThis = (seen ?? new Set<number>()).add(index);
      if (!parts) throw new Error(`constant ${index} has no bootstrap method`);
      return [call, ...parts.flatMap((it) => loadConstant(pool, it, NONE, NO_OPERANDS, withThis))];
    }
    default:
      return [instruction("compute", undefined, result)];
  }
}
