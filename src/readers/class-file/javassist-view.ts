import { isInvoke, type Method } from "../../code/model.js";
import { classesIn, elementClass, sourceTypeName } from "../../code/names.js";
import type { JavassistView } from "../../code/sites.js";
import { distinct } from "../../collections.js";
import { ALL_LIBRARIES } from "../../platform/libraries.js";
import type { ConstantPool } from "./constant-pool.js";
import type { ClassFile } from "./decode.js";
import { type Code, linesOf } from "./instructions.js";
import { Tag } from "./outline.js";

/**
 * What Javassist 3.27 gives as `CtClass.getRefClasses()`, and as the `MethodCall`s of declared methods.
 * It counts constants that no code uses, and overlooks signatures and annotation defaults.
 */
export function javassistView(file: ClassFile): JavassistView | undefined {
  const { code, pool } = file;
  const members = [...code.fields, ...code.methods];
  const classes = [
    ...Array.from({ length: pool.count }, (_, index) => classesOfConstant(pool, index)).flat(),
    ...members.flatMap(({ descriptor }) => classesIn(descriptor)),
    ...[code, ...members]
      .flatMap((it) => it.annotations)
      .flatMap(({ type, classes }) => (type ? [type, ...classes] : [])),
  ].filter((it) => ALL_LIBRARIES.includes(it));
  if (classes.length === 0) return undefined;
  const calls = code.methods.flatMap((method, index) => callsIn(method, file.bodies[index]));
  return { classes: distinct(classes), calls };
}

function classesOfConstant(pool: ConstantPool, index: number): string[] {
  const tag = pool.tagOf(index);
  if (tag === Tag.Class) return [elementClass(pool.className(index)) ?? ""];
  if (tag === Tag.NameAndType) return classesIn(pool.text(pool.operand(index, tag, 1)));
  return tag === Tag.MethodType ? classesIn(pool.text(pool.operand(index, tag))) : [];
}

function callsIn({ name: caller, decodeBody }: Method, code: Code | undefined): JavassistView["calls"] {
  if (!code || !decodeBody || caller.startsWith("<")) return [];
  const lines = linesOf(code);
  return decodeBody()
    .instructions.filter(isInvoke)
    .flatMap(({ subject: { owner, name, descriptor }, pc }) => {
      const type = owner.startsWith("[") ? sourceTypeName(owner) : owner;
      return name !== "<init>" && ALL_LIBRARIES.includes(type)
        ? { owner: type, method: name + descriptor, line: lineAt(lines, pc) }
        : [];
    });
}

/** Javassist takes the table as sorted, which it need not be. */
function lineAt(lines: readonly number[], pc: number): number {
  const next = lines.findIndex((start, at) => at % 2 === 0 && pc < start);
  return lines[next < 0 ? lines.length - 1 : Math.max(1, next - 1)] ?? -1;
}
