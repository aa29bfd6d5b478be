import { elementClass, resultClass } from "../../code/names.js";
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

/** javac lists it as an inner class wherever there is a lambda. */
const LOOKUP = "java.lang.invoke.MethodHandles$Lookup";

/** Every class names some of Java's, so this goes by the members. Only those that may be Java's are made into strings. */
export function namesJavaGap(
  pool: ConstantPool,
  { offsets }: Outline,
  view: DataView,
  prefilter: Prefilter,
): boolean {
  const { gaps } = prefilter;
  const startOf = (text: number): number => (offsets[text] ?? 0) + 3;
  const isJavas = (type: number): boolean =>
    prefilter.mayBeJavaName(view, startOf(pool.operand(type, Tag.Class)));
  const isGap = (name: string | undefined): boolean =>
    name !== undefined && name !== LOOKUP && gaps.includes(name);
  const mayBeJavas = (member: number, tag: number): boolean => {
    if (isJavas(pool.operand(member, tag))) return true;
    const name = startOf(pool.operand(pool.operand(member, tag, 1), Tag.NameAndType));
    return prefilter.isNameOfLateMember(view, name, name + view.getUint16(name - 2));
  };
  for (let index = 1; index < pool.count; index++) {
    const tag = pool.tagOf(index);
    if (tag === Tag.Class && isJavas(index) && isGap(elementClass(pool.className(index)))) return true;
    if (tag === Tag.InvokeDynamic && isGap(resultClass(pool.descriptorOf(index)))) return true;
    if (pool.isMember(index) && mayBeJavas(index, tag) && gaps.includesMember(pool.member(index)))
      return true;
  }
  return false;
}
