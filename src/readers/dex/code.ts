import type { ReferenceKind } from "../../report-types.js";
import type { ClassBuilder } from "../class-builder.js";
import type { DexFile } from "./dex-file.js";
import { codeSize, forEachInstruction, handlersOf } from "./instructions.js";
import { type LineRow, readLineTable } from "./line-table.js";
import { readArray, type Value, ValueType } from "./values.js";

/** Records what an instruction names. `index` is its second unit, and `at` is where it starts. */
type Recorder = (dex: DexFile, builder: ClassBuilder, index: number, at: number) => void;

const type =
  (kind: ReferenceKind): Recorder =>
  (dex, builder, index) => {
    builder.types(kind, dex.descriptor(index));
  };
const field =
  (kind: ReferenceKind, isStatic: boolean): Recorder =>
  (dex, builder, index) => {
    builder.member(kind, dex.field(index), isStatic);
  };
const call =
  (isStatic: boolean): Recorder =>
  (dex, builder, index) => {
    builder.member("call", dex.method(index), isStatic);
  };
const string: Recorder = (dex, builder, index) => {
  builder.string(dex.string(index));
};
const jumboString: Recorder = (dex, builder, _, at) => {
  builder.string(dex.string(dex.u32(at + 2)));
};
const methodType: Recorder = (dex, builder, index) => {
  builder.types("used-type", dex.proto(index));
};
const polymorphicCall: Recorder = (dex, builder, _, at) => {
  builder.types("used-type", dex.proto(dex.u16(at + 6)));
};
const callSite: Recorder = (dex, builder, index) => {
  for (const value of readArray(dex, dex.cursor(dex.u32(dex.callSites.offsetOf(index))))) {
    recordConstant(dex, builder, value);
  }
};

const LAST_FIELD_HANDLE = 3;
const STATIC_HANDLES = [0, 1, 4];

function methodHandle(dex: DexFile, builder: ClassBuilder, index: number): void {
  const at = dex.methodHandles.offsetOf(index);
  const [kind, member] = [dex.u16(at), dex.u16(at + 4)];
  const reference = kind <= LAST_FIELD_HANDLE ? dex.field(member) : dex.method(member);
  builder.member("method-reference", reference, STATIC_HANDLES.includes(kind));
}

const RECORDERS = new Array<Recorder | undefined>(256).fill(undefined);
for (const [first, last, recorder] of [
  [0x1a, 0x1a, string],
  [0x1b, 0x1b, jumboString],
  [0x1c, 0x1c, type("class-literal")],
  [0x1f, 0x1f, type("cast")],
  [0x20, 0x20, type("instanceof")],
  [0x22, 0x22, type("new")],
  [0x23, 0x25, type("array")],
  [0x52, 0x58, field("field-read", false)],
  [0x59, 0x5f, field("field-write", false)],
  [0x60, 0x66, field("field-read", true)],
  [0x67, 0x6d, field("field-write", true)],
  [0x6e, 0x78, call(false)],
  [0x71, 0x71, call(true)],
  [0x77, 0x77, call(true)],
  [0xfa, 0xfb, polymorphicCall],
  [0xfc, 0xfd, callSite],
  [0xfe, 0xfe, methodHandle],
  [0xff, 0xff, methodType],
] as const) {
  RECORDERS.fill(recorder, first, last + 1);
}

/** Records a call site's argument or a static field's initial value. */
export function recordConstant(dex: DexFile, builder: ClassBuilder, { type, index }: Value): void {
  if (type === ValueType.MethodHandle) methodHandle(dex, builder, index);
  else if (type === ValueType.MethodType) builder.types("used-type", dex.proto(index));
  else if (type === ValueType.Type) builder.types("class-literal", dex.descriptor(index));
}

export function recordCode(dex: DexFile, builder: ClassBuilder, item: number): void {
  let lines: LineRow[] | undefined;
  let pc = 0;
  builder.position = () => {
    lines ??= readLineTable(dex, dex.u32(item + 8), codeSize(dex, item));
    const line = lines.findLast((row) => row.pc <= pc)?.line ?? 0;
    return { line: line > 0 ? line : undefined, pc };
  };
  forEachInstruction(dex, item, (opcode, at, instructionPc) => {
    pc = instructionPc;
    const recorder = RECORDERS[opcode];
    if (recorder) recorder(dex, builder, dex.u16(at + 2), at);
  });
  for (const handler of handlersOf(dex, item)) {
    pc = handler.pc;
    builder.types("catch", dex.descriptor(handler.type));
  }
  builder.endCode();
}
