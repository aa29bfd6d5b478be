import type { Prefilter } from "../prefilter.js";
import type { ConstantPool } from "./constant-pool.js";
import { type Outline, Tag } from "./outline.js";

/** Whether a class's constants name a class or a member that a device may lack. */
export function namesGap(
  pool: ConstantPool,
  { offsets }: Outline,
  view: DataView,
  prefilter: Prefilter,
): boolean {
  const namesLibrary = new Uint8Array(pool.count);
  for (let index = 1; index < pool.count; index++) {
    if (pool.tagOf(index) !== Tag.Utf8) continue;
    const start = (offsets[index] ?? 0) + 3;
    if (!prefilter.names.occurIn(view, start, start + view.getUint16(start - 2))) continue;
    if (prefilter.namesGap(pool.text(index))) return true;
    namesLibrary[index] = 1;
  }
  for (let index = 1; index < pool.count; index++) {
    if (!pool.isMember(index)) continue;
    const ownerName = pool.operand(pool.operand(index, pool.tagOf(index)), Tag.Class);
    if (namesLibrary[ownerName] && prefilter.isGap(pool.member(index))) return true;
  }
  return false;
}
