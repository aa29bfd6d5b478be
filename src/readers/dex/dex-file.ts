import type { MemberOp, MemberReference, MethodHandle } from "../../code/model.js";
import { binaryName, decodeModifiedUtf8 } from "../../code/names.js";
import { memoised, sumOf } from "../../collections.js";
import { viewOf } from "../view.js";
import { Cursor } from "./cursor.js";

export const NO_INDEX = 0xffffffff;
const CALL_SITE_SECTION = 7;
const METHOD_HANDLE_SECTION = 8;

/** By the kind of a method handle. */
const HANDLE_OPS: MemberOp[] = [
  ...(["put-static", "get-static", "put", "get"] as const),
  ...(["invoke-static", "invoke-virtual", "invoke-direct", "invoke-direct", "invoke-virtual"] as const),
];

/** Items may share data, so a crafted file could make a reader go over the same bytes without end. */
const MAX_STEPS_PER_BYTE = 16;

/** A table of items of one size. */
export class Table {
  constructor(
    readonly count: number,
    private readonly start: number,
    private readonly itemSize: number,
    fileSize: number,
  ) {
    if (start + count * itemSize > fileSize) throw new RangeError();
  }

  offsetOf(index: number): number {
    if (index >= this.count) throw new Error(`index ${index} is past the end of its table`);
    return this.start + index * this.itemSize;
  }
}

/** The id tables of one dex file, decoded on demand. */
export class DexFile {
  readonly strings: Table;
  readonly types: Table;
  readonly protos: Table;
  readonly fields: Table;
  readonly methods: Table;
  readonly classes: Table;
  readonly callSites: Table;
  readonly methodHandles: Table;
  readonly view: DataView;
  private stepsLeft = 0;

  /** Offsets count from the start of `bytes`, even when version 041 puts `header` further in. */
  constructor(
    readonly bytes: Buffer,
    header: number,
  ) {
    this.view = viewOf(bytes);
    this.renewSteps();
    const table = (at: number, itemSize: number): Table =>
      new Table(this.u32(at), this.u32(at + 4), itemSize, bytes.length);
    this.strings = table(header + 0x38, 4);
    this.types = table(header + 0x40, 4);
    this.protos = table(header + 0x48, 12);
    this.fields = table(header + 0x50, 8);
    this.methods = table(header + 0x58, 8);
    this.classes = table(header + 0x60, 32);

    const sections = this.list(this.u32(header + 0x34), 12);
    const section = (type: number, itemSize: number): Table => {
      const at = sections.find((item) => this.u16(item) === type);
      return at === undefined ? new Table(0, 0, itemSize, 0) : table(at + 4, itemSize);
    };
    this.callSites = section(CALL_SITE_SECTION, 4);
    this.methodHandles = section(METHOD_HANDLE_SECTION, 8);
  }

  u16(at: number): number {
    return this.view.getUint16(at, true);
  }

  u32(at: number): number {
    return this.view.getUint32(at, true);
  }

  cursor(at: number): Cursor {
    return new Cursor(this.bytes, at);
  }

  /** For a class that is decoded on its own, however often that has been done. */
  renewSteps(): void {
    this.stepsLeft = MAX_STEPS_PER_BYTE * this.bytes.length;
  }

  spend(steps: number): void {
    if ((this.stepsLeft -= steps) < 0) throw new Error("its items overlap beyond reason");
  }

  /** The offsets of the items of a list that starts with its length. Offset 0 is the empty list. */
  list(at: number, itemSize: number): number[] {
    if (at === 0) return [];
    const items = new Table(this.u32(at), at + 4, itemSize, this.bytes.length);
    this.spend(items.count);
    const offsets: number[] = [];
    for (let index = 0; index < items.count; index++) offsets.push(items.offsetOf(index));
    return offsets;
  }

  /** Where a string's bytes start and end. */
  stringRange(index: number): [number, number] {
    const cursor = this.cursor(this.u32(this.strings.offsetOf(index)));
    cursor.unsigned();
    const start = cursor.offset;
    let end = start;
    while (this.view.getUint8(end) !== 0) end++;
    this.spend(1 + end - start);
    return [start, end];
  }

  readonly string = memoised((index: number) => decodeModifiedUtf8(this.bytes, ...this.stringRange(index)));

  typeStringIndex(index: number): number {
    return this.u32(this.types.offsetOf(index));
  }

  descriptor(typeIndex: number): string {
    return this.string(this.typeStringIndex(typeIndex));
  }

  /** A class's binary name, or an array type's descriptor. */
  readonly className = memoised((typeIndex: number) => {
    const type = this.descriptor(typeIndex);
    return type.startsWith("L") ? binaryName(type.slice(1, -1)) : type;
  });

  optionalClassName(typeIndex: number): string | undefined {
    return typeIndex === NO_INDEX ? undefined : this.className(typeIndex);
  }

  typeList(at: number): number[] {
    return this.list(at, 2).map((item) => this.u16(item));
  }

  readonly proto = memoised((index: number) => {
    const at = this.protos.offsetOf(index);
    const parameters = this.typeList(this.u32(at + 8)).map((type) => this.descriptor(type));
    this.spend(sumOf(parameters, (type) => type.length));
    return `(${parameters.join("")})${this.descriptor(this.u32(at + 4))}`;
  });

  readonly field = memoised((index: number) => this.member(this.fields.offsetOf(index), false));
  readonly method = memoised((index: number) => this.member(this.methods.offsetOf(index), true));

  methodHandle(index: number): MethodHandle {
    const { op, isField, member } = this.methodHandleItem(index);
    return { op, member: isField ? this.field(member) : this.method(member) };
  }

  methodHandleItem(index: number): { op: MemberOp; isField: boolean; member: number } {
    const at = this.methodHandles.offsetOf(index);
    const op = HANDLE_OPS[this.u16(at)] ?? "invoke-virtual";
    return { op, isField: !op.startsWith("invoke"), member: this.u16(at + 4) };
  }

  private member(at: number, isMethod: boolean): MemberReference {
    const descriptor = isMethod ? this.proto(this.u16(at + 2)) : this.descriptor(this.u16(at + 2));
    return { owner: this.className(this.u16(at)), name: this.string(this.u32(at + 4)), descriptor };
  }
}
