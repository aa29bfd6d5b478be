import type { ReferenceKind } from "../../report-types.js";
import { type BuiltClass, ClassBuilder, type Position } from "../class-builder.js";
import type { ReadContext } from "../read-context.js";
import { annotationTypeIndexes, valueTypeIndexes } from "./annotations.js";
import { constantIndex, forEachInstruction, Opcode } from "./bytecode.js";
import type { ConstantPool } from "./constant-pool.js";
import { Tag } from "./outline.js";
import type { Attribute, BootstrapMethod, ClassFile, Code } from "./structure.js";

const TYPE_INSTRUCTIONS: Record<number, ReferenceKind | undefined> = {
  [Opcode.new]: "new",
  [Opcode.anewarray]: "array",
  [Opcode.multianewarray]: "array",
  [Opcode.checkcast]: "cast",
  [Opcode.instanceof]: "instanceof",
};

const MEMBER_INSTRUCTIONS: Record<number, ReferenceKind | undefined> = {
  [Opcode.getstatic]: "field-read",
  [Opcode.getfield]: "field-read",
  [Opcode.putstatic]: "field-write",
  [Opcode.putfield]: "field-write",
};

/** The method handle kinds getStatic, putStatic and invokeStatic. */
const STATIC_HANDLE_KINDS = [2, 4, 6];

export function extractFacts(file: ClassFile, pool: ConstantPool, context: ReadContext): BuiltClass {
  return new FactExtractor(file, pool, context).extract();
}

class FactExtractor {
  private readonly builder: ClassBuilder;
  private readonly bootstrapMethods: BootstrapMethod[];

  constructor(
    private readonly file: ClassFile,
    private readonly pool: ConstantPool,
    context: ReadContext,
  ) {
    const sourceFile = file.attributes.find((it) => it.sourcefile_index)?.sourcefile_index;
    const header = {
      name: pool.className(file.this_class),
      superName: file.super_class === 0 ? undefined : pool.className(file.super_class),
      interfaces: file.interfaces.map((index) => pool.className(index)),
      sourceFile: sourceFile === undefined ? undefined : pool.text(sourceFile),
      accessFlags: file.access_flags,
      members: [...file.fields, ...file.methods].map((member) => ({
        name: pool.text(member.name_index),
        descriptor: pool.text(member.descriptor_index),
      })),
    };
    this.builder = new ClassBuilder(header, context);
    this.bootstrapMethods = file.attributes.find((it) => it.bootstrap_methods)?.bootstrap_methods ?? [];
  }

  extract(): BuiltClass {
    const { file, pool, builder } = this;
    this.declaration(file.attributes);
    for (const member of [...file.fields, ...file.methods]) {
      builder.beginMember(
        pool.text(member.name_index),
        pool.text(member.descriptor_index),
        member.access_flags,
      );
      this.declaration(member.attributes);
      for (const { code } of member.attributes) if (code) this.code(code);
    }
    return builder.finish();
  }

  private declaration(attributes: readonly Attribute[]): void {
    const { pool, builder } = this;
    let signature: number | undefined;
    for (const attribute of attributes) {
      if (attribute.code) continue;
      const { signature_index: generic, exception_index_table: thrown } = attribute;
      if (generic !== undefined) {
        signature ??= generic;
      } else if (thrown) {
        for (const index of thrown) builder.types("throws", pool.classDescriptor(index));
      } else {
        const { default_value: fallback } = attribute;
        for (const index of fallback ? valueTypeIndexes(fallback) : annotationTypeIndexes(attribute)) {
          builder.types("annotation", pool.text(index));
        }
      }
    }
    if (signature !== undefined) builder.signature(pool.text(signature));
  }

  private code({ bytes, handlers, lines, attributes }: Code): void {
    const { pool, builder } = this;
    if (attributes.length > 0) this.declaration(attributes);
    let currentPc = 0;
    builder.position = () => positionAt(lines, currentPc);
    forEachInstruction(bytes, (opcode, pc) => {
      currentPc = pc;
      const index = constantIndex(bytes, pc);
      if (index !== 0) this.instruction(opcode, index);
    });
    // One catch clause becomes several rows where the compiler splits the guarded range.
    let seen: Set<number> | undefined;
    for (const { pc, type } of handlers) {
      if (type === 0 || (seen ??= new Set()).has(pc * 0x10000 + type)) continue;
      seen.add(pc * 0x10000 + type);
      currentPc = pc;
      builder.types("catch", pool.classDescriptor(type));
    }
    builder.endCode();
  }

  private instruction(opcode: number, index: number): void {
    const { pool, builder } = this;
    if (opcode >= Opcode.getstatic && opcode <= Opcode.invokeinterface) {
      const member = builder.wantsEveryMember ? pool.member(index) : pool.watchedMember(index);
      const isStatic = opcode <= Opcode.putstatic || opcode === Opcode.invokestatic;
      if (member) builder.member(MEMBER_INSTRUCTIONS[opcode] ?? "call", member, isStatic);
      return;
    }
    const kind = TYPE_INSTRUCTIONS[opcode];
    if (kind) builder.types(kind, pool.classDescriptor(index));
    else this.loadedConstant(index);
  }

  /** `seen` ends the cycles that dynamic constants can form. */
  private loadedConstant(index: number, seen?: Set<number>): void {
    const { pool, builder } = this;
    const tag = pool.tagOf(index);
    switch (tag) {
      case 0:
        throw new Error(`there is no constant ${index}`);
      case Tag.Class:
        builder.types("class-literal", pool.classDescriptor(index));
        break;
      case Tag.String:
        builder.string(pool.text(pool.operand(index, tag)));
        break;
      case Tag.MethodType:
        builder.types("used-type", pool.text(pool.operand(index, tag)));
        break;
      case Tag.MethodHandle: {
        const { kind, member } = pool.methodHandle(index);
        builder.member("method-reference", member, STATIC_HANDLE_KINDS.includes(kind));
        break;
      }
      case Tag.Dynamic:
      case Tag.InvokeDynamic: {
        if (seen?.has(index)) break;
        const path = (seen ?? new Set<number>()).add(index);
        const bootstrap = this.bootstrapMethods[pool.operand(index, tag)];
        if (!bootstrap) throw new Error(`constant ${index} has no bootstrap method`);
        builder.types("used-type", pool.descriptorOf(index, tag));
        for (const argument of bootstrap.bootstrap_arguments) this.loadedConstant(argument, path);
      }
    }
  }
}

/** The table need not be sorted. */
function positionAt(lines: readonly number[], pc: number): Position {
  let start = 0;
  let line = 0;
  for (let at = 0; at < lines.length; at += 2) {
    const rowStart = lines[at] ?? 0;
    if (rowStart > pc || rowStart < start) continue;
    start = rowStart;
    line = lines[at + 1] ?? 0;
  }
  return { line: line || undefined, pc };
}
