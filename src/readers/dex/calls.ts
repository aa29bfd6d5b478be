import { EdgeKind } from "../calls/call-facts.js";
import type { Annotated, CallsBuilder, MethodCode } from "../calls/calls-builder.js";
import { MethodEdges } from "../calls/method-edges.js";
import { classesIn } from "../names.js";
import { typesIn } from "./annotations.js";
import { bodyOf } from "./body.js";
import type { ClassDefinition } from "./class-definition.js";
import type { DexFile } from "./dex-file.js";
import { codeSize, forEachInstruction, tryRowsOf } from "./instructions.js";
import { readLineTable } from "./line-table.js";
import { callKindOf, isBetween, Op } from "./opcodes.js";
import { readArray, type Value, ValueType } from "./values.js";

/** By the kind of a method handle. Those for instance fields lead nowhere. */
const HANDLE_EDGES: Record<number, number | undefined> = {
  0: EdgeKind.staticField,
  1: EdgeKind.staticField,
  4: EdgeKind.staticCall,
  5: EdgeKind.virtualCall,
  6: EdgeKind.directCall,
  7: EdgeKind.directCall,
  8: EdgeKind.virtualCall,
};

export function extractCalls(dex: DexFile, definition: ClassDefinition, builder: CallsBuilder): void {
  const { superclass, sourceFile, annotations, staticValues } = definition;
  const annotationValues: string[] = [];
  const listed = (values: readonly Value[] = []): Annotated["annotations"] =>
    values.flatMap(({ index, children, isRuntime }) => {
      for (const child of isRuntime ? children : [])
        for (const type of typesIn(dex, child)) annotationValues.push(...classesIn(type));
      return isRuntime === undefined ? [] : { type: dex.className(index), isRuntime };
    });

  builder.beginClass({
    name: dex.className(definition.type),
    superName: superclass === undefined ? undefined : dex.className(superclass),
    interfaces: definition.interfaces.map((type) => dex.className(type)),
    sourceFile: sourceFile === undefined ? undefined : dex.string(sourceFile),
    accessFlags: definition.accessFlags,
    annotations: listed(annotations.ofClass),
    fieldAnnotations: listed([...annotations.ofFields.values()].flat()),
  });
  definition.fields.forEach(({ index, accessFlags }, position) => {
    builder.field(dex.field(index), accessFlags, Boolean(staticValues[position]?.index));
  });
  for (const { index, accessFlags, code } of definition.methods) {
    const { name, descriptor } = dex.method(index);
    const head = { name, descriptor, accessFlags, annotations: listed(annotations.ofMethods.get(index)) };
    builder.method(head, code === 0 ? undefined : readCode(dex, code));
  }
  const initial = (type: number): number[] =>
    staticValues.filter((it) => it.type === type).map((it) => it.index);
  builder.constants(
    [...annotationValues, ...initial(ValueType.Type).map((type) => dex.className(type))],
    initial(ValueType.String).map((index) => dex.string(index)),
  );
}

function readCode(dex: DexFile, item: number): MethodCode {
  const edges = new MethodEdges();
  forEachInstruction(dex, item, (opcode, at, pc) => {
    edges.offset = pc;
    instruction(dex, edges, opcode, at);
  });
  const size = codeSize(dex, item);
  const handlers = tryRowsOf(dex, item).map(({ start, end, pc, type }) => ({
    start,
    end,
    target: pc,
    type: type === undefined ? undefined : dex.className(type),
  }));
  const lines: number[] = [];
  for (const { pc, line } of readLineTable(dex, dex.u32(item + 8), size)) lines.push(pc, line);
  return { edges, size, handlers, lines, body: () => bodyOf(dex, item, handlers) };
}

function instruction(dex: DexFile, edges: MethodEdges, opcode: number, at: number): void {
  const index = (): number => dex.u16(at + 2);
  const callKind = callKindOf(opcode);
  if (callKind !== undefined) edges.call(callKind, dex.method(index()));
  else if (isBetween(opcode, Op.staticGet, Op.lastStaticPut))
    edges.staticField(dex.field(index()), opcode >= Op.staticPut);
  else if (opcode === Op.constString) edges.string(dex.string(index()));
  else if (opcode === Op.constStringJumbo) edges.string(dex.string(dex.u32(at + 2)));
  else if (opcode === Op.constClass) edges.type(EdgeKind.literal, dex.className(index()));
  else if (opcode === Op.newInstance) edges.type(EdgeKind.create, dex.className(index()));
  else if (opcode === Op.monitorEnter) edges.lock();
  else if (isBetween(opcode, Op.checkCast, Op.filledNewArrayRange) && opcode !== Op.arrayLength)
    edges.type(EdgeKind.load, dex.className(index()));
  else if (isBetween(opcode, Op.goto, Op.sparseSwitch) || isBetween(opcode, Op.ifEq, Op.ifLez))
    edges.branch();
  else if (opcode === Op.constMethodHandle) methodHandle(dex, edges, index());
  else if (opcode === Op.invokeCustom || opcode === Op.invokeCustomRange) callSite(dex, edges, index());
}

function callSite(dex: DexFile, edges: MethodEdges, site: number): void {
  const values = readArray(dex, dex.cursor(dex.u32(dex.callSites.offsetOf(site))));
  values.forEach(({ type, index }, position) => {
    if (type === ValueType.MethodHandle) methodHandle(dex, edges, index);
    else if (type === ValueType.String && position > 2) edges.string(dex.string(index));
    else if (type === ValueType.MethodType && position === 2) edges.dynamicCall(dex.proto(index));
  });
}

function methodHandle(dex: DexFile, edges: MethodEdges, index: number): void {
  const at = dex.methodHandles.offsetOf(index);
  const [kind, member] = [HANDLE_EDGES[dex.u16(at)], dex.u16(at + 4)];
  if (kind !== undefined)
    edges.handle(kind, kind === EdgeKind.staticField ? dex.field(member) : dex.method(member));
}
