import { distinct } from "../../collections.js";
import { isWatched } from "../../platform/packages.js";
import type { JavassistView } from "../facts.js";
import { classesIn, sourceTypeName } from "../names.js";
import { annotationTypeIndexes } from "./annotations.js";
import { constantIndex, forEachInstruction, Opcode } from "./bytecode.js";
import type { ConstantPool } from "./constant-pool.js";
import { Tag } from "./outline.js";
import type { ClassFile, Member } from "./structure.js";

/** What Javassist 3.27 gives as `CtClass.getRefClasses()`, and as the `MethodCall`s of declared methods. */
export function javassistView(file: ClassFile, pool: ConstantPool): JavassistView | undefined {
  const classes = distinct(descriptorsIn(file, pool).flatMap(classesIn)).filter(isWatched);
  if (classes.length === 0) return undefined;
  return { classes, calls: file.methods.flatMap((method) => callsIn(method, pool)) };
}

/** Javassist counts constants that no code uses, and overlooks signatures and annotation defaults. */
function descriptorsIn(file: ClassFile, pool: ConstantPool): string[] {
  const members = [...file.fields, ...file.methods];
  const attributes = [...file.attributes, ...members.flatMap((member) => member.attributes)];
  const inConstants = Array.from({ length: pool.count }, (_, index) => descriptorsOfConstant(pool, index));
  const indexes = [
    ...members.map((member) => member.descriptor_index),
    ...attributes.flatMap((it) => it.code?.attributes ?? [it]).flatMap(annotationTypeIndexes),
  ];
  return [...inConstants.flat(), ...indexes.map((index) => pool.text(index))];
}

function descriptorsOfConstant(pool: ConstantPool, index: number): string[] {
  const tag = pool.tagOf(index);
  if (tag === Tag.Class) return [pool.classDescriptor(index)];
  if (tag === Tag.NameAndType) return [pool.text(pool.operand(index, tag, 1))];
  return tag === Tag.MethodType ? [pool.text(pool.operand(index, tag))] : [];
}

function callsIn(method: Member, pool: ConstantPool): JavassistView["calls"] {
  const calls: JavassistView["calls"] = [];
  const code = method.attributes.find((it) => it.code)?.code;
  if (!code || pool.text(method.name_index).startsWith("<")) return calls;
  forEachInstruction(code.bytes, (opcode, pc) => {
    const index = constantIndex(code.bytes, pc);
    if (opcode < Opcode.invokevirtual || opcode > Opcode.invokeinterface) return;
    const { owner, name, descriptor } = pool.member(index);
    const type = owner.startsWith("[") ? sourceTypeName(owner) : owner;
    if (name !== "<init>" && isWatched(type)) {
      calls.push({ owner: type, method: name + descriptor, line: lineAt(code.lines, pc) });
    }
  });
  return calls;
}

/** Javassist takes the table as sorted, which it need not be. */
function lineAt(lines: readonly number[], pc: number): number {
  const next = lines.findIndex((start, at) => at % 2 === 0 && pc < start);
  return lines[next < 0 ? lines.length - 1 : Math.max(1, next - 1)] ?? -1;
}
