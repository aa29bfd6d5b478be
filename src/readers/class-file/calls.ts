import { EdgeKind, Flag } from "../calls/call-facts.js";
import type { Annotated, CallsBuilder, MethodCode } from "../calls/calls-builder.js";
import { MethodEdges } from "../calls/method-edges.js";
import { classesIn } from "../names.js";
import { valueTypeIndexes } from "./annotations.js";
import { bodyOf } from "./body.js";
import { constantIndex, forEachInstruction, Opcode } from "./bytecode.js";
import type { ConstantPool } from "./constant-pool.js";
import { Tag } from "./outline.js";
import type { Attribute, BootstrapMethod, ClassFile, Code } from "./structure.js";

/** By the kind of a method handle. Those for instance fields lead nowhere. */
const HANDLE_EDGES: Record<number, number | undefined> = {
  2: EdgeKind.staticField,
  4: EdgeKind.staticField,
  5: EdgeKind.virtualCall,
  6: EdgeKind.staticCall,
  7: EdgeKind.directCall,
  8: EdgeKind.directCall,
  9: EdgeKind.virtualCall,
};

export function extractCalls(file: ClassFile, pool: ConstantPool, builder: CallsBuilder): void {
  new CallExtractor(file, pool).writeTo(builder);
}

class CallExtractor {
  private readonly bootstrapMethods: BootstrapMethod[];
  /** The classes that annotations name, which whoever reads the annotations may create. */
  private readonly annotationValues: string[] = [];

  constructor(
    private readonly file: ClassFile,
    private readonly pool: ConstantPool,
  ) {
    this.bootstrapMethods = file.attributes.find((it) => it.bootstrap_methods)?.bootstrap_methods ?? [];
  }

  writeTo(builder: CallsBuilder): void {
    const { file, pool } = this;
    const owner = pool.className(file.this_class);
    const sourceFile = file.attributes.find((it) => it.sourcefile_index)?.sourcefile_index;
    builder.beginClass({
      name: owner,
      superName: file.super_class === 0 ? undefined : pool.className(file.super_class),
      interfaces: file.interfaces.map((index) => pool.className(index)),
      sourceFile: sourceFile === undefined ? undefined : pool.text(sourceFile),
      accessFlags: file.access_flags,
      annotations: this.annotationsIn(file.attributes),
      fieldAnnotations: file.fields.flatMap((field) => this.annotationsIn(field.attributes)),
    });
    for (const { name_index, descriptor_index, access_flags, attributes } of file.fields) {
      if (!(access_flags & Flag.static) || pool.text(descriptor_index) !== "Z") continue;
      const hasConstant = attributes.some((it) => it.constantvalue_index);
      builder.field({ owner, name: pool.text(name_index), descriptor: "Z" }, access_flags, hasConstant);
    }
    for (const { name_index, descriptor_index, access_flags: accessFlags, attributes } of file.methods) {
      const [name, descriptor] = [pool.text(name_index), pool.text(descriptor_index)];
      const code = attributes.find((it) => it.code)?.code;
      const annotations = this.annotationsIn(attributes);
      builder.method({ name, descriptor, accessFlags, annotations }, code && this.read(code));
    }
    builder.constants(this.annotationValues, []);
  }

  private annotationsIn(attributes: readonly Attribute[]): Annotated["annotations"] {
    const { pool } = this;
    const found: { type: string; isRuntime: boolean }[] = [];
    for (const { annotations, attribute_name_index: name = 0 } of attributes) {
      if (!annotations) continue;
      const isRuntime = pool.text(name).startsWith("RuntimeVisible");
      for (const { type_index, element_value_pairs: pairs } of annotations) {
        found.push({ type: classesIn(pool.text(type_index))[0] ?? "", isRuntime });
        for (const index of isRuntime ? pairs.flatMap((it) => valueTypeIndexes(it.element_value)) : [])
          this.annotationValues.push(...classesIn(pool.text(index)));
      }
    }
    return found;
  }

  private read(code: Code): MethodCode {
    const { pool } = this;
    const { bytes } = code;
    const edges = new MethodEdges();
    forEachInstruction(bytes, (opcode, pc) => {
      if (opcode < Opcode.ifeq && opcode !== Opcode.ldc && opcode !== Opcode.ldc_w) return;
      edges.offset = pc;
      this.instruction(edges, opcode, constantIndex(bytes, pc));
    });
    const handlers = code.handlers.map(({ start, end, pc, type }) => ({
      start,
      end,
      target: pc,
      type: type === 0 ? undefined : pool.className(type),
    }));
    const lines = inOrder(code.lines);
    return { edges, size: bytes.length, handlers, lines, body: () => bodyOf(bytes, pool, handlers) };
  }

  private instruction(edges: MethodEdges, opcode: number, index: number): void {
    const { pool } = this;
    switch (opcode) {
      case Opcode.getfield:
      case Opcode.putfield:
        break;
      case Opcode.getstatic:
      case Opcode.putstatic:
        edges.staticField(pool.member(index), opcode === Opcode.putstatic);
        break;
      case Opcode.invokevirtual:
      case Opcode.invokeinterface:
        edges.call(EdgeKind.virtualCall, pool.member(index));
        break;
      case Opcode.invokespecial:
        edges.call(EdgeKind.directCall, pool.member(index));
        break;
      case Opcode.invokestatic:
        edges.call(EdgeKind.staticCall, pool.member(index));
        break;
      case Opcode.new:
        edges.type(EdgeKind.create, pool.className(index));
        break;
      case Opcode.ldc:
      case Opcode.ldc_w:
      case Opcode.invokedynamic:
        this.constant(edges, index);
        break;
      case Opcode.monitorenter:
        edges.lock();
        break;
      default:
        if (index !== 0) edges.type(EdgeKind.load, pool.className(index));
        else if (opcode <= Opcode.return || opcode >= Opcode.ifnull) edges.branch();
    }
  }

  /** `seen` ends the cycles that dynamic constants can form. */
  private constant(edges: MethodEdges, index: number, seen?: Set<number>): void {
    const { pool } = this;
    const tag = pool.tagOf(index);
    if (tag === Tag.Class) {
      edges.type(EdgeKind.literal, pool.className(index));
    } else if (tag === Tag.String) {
      edges.string(pool.text(pool.operand(index, tag)));
    } else if (tag === Tag.MethodHandle) {
      const { kind, member } = pool.methodHandle(index);
      if (HANDLE_EDGES[kind] !== undefined) edges.handle(HANDLE_EDGES[kind], member);
    } else if ((tag === Tag.Dynamic || tag === Tag.InvokeDynamic) && !seen?.has(index)) {
      const bootstrap = this.bootstrapMethods[pool.operand(index, tag)];
      if (!bootstrap) throw new Error(`constant ${index} has no bootstrap method`);
      const path = (seen ?? new Set<number>()).add(index);
      for (const part of [bootstrap.bootstrap_method_ref, ...bootstrap.bootstrap_arguments])
        this.constant(edges, part, path);
      edges.dynamicCall(pool.descriptorOf(index, tag));
    }
  }
}

/** Compilers write the table in order, but they need not. */
function inOrder(lines: number[]): number[] {
  let at = 2;
  while (at < lines.length && (lines[at] ?? 0) >= (lines[at - 2] ?? 0)) at += 2;
  if (at >= lines.length) return lines;
  const rows = Array.from({ length: lines.length / 2 }, (_, row) => lines.slice(2 * row, 2 * row + 2));
  return rows.sort(([a = 0], [b = 0]) => a - b).flat();
}
