import type { MemberOp, MemberReference, MethodHandle } from "../../code/model.js";
import { binaryName, decodeModifiedUtf8 } from "../../code/names.js";
import { checkedOffset, type Outline, Tag } from "./outline.js";

/** By the kind of a method handle, from 1. */
const HANDLE_OPS: MemberOp[] = [
  ...(["get", "get-static", "put", "put-static"] as const),
  ...(["invoke-virtual", "invoke-static", "invoke-direct", "invoke-direct", "invoke-virtual"] as const),
];

const IS_ASCII = /^[ -~]*$/;

/** Checked access to a class's constants where they lie. Most are never asked for, so none is parsed ahead. */
export class ConstantPool {
  readonly count: number;
  /** The constants of each bootstrap method: its handle, and then its arguments. */
  bootstraps: number[][] = [];
  private readonly offsets: Int32Array;
  /** Texts, class names and members, as far as they have been asked for. */
  private readonly decoded: (string | MemberReference | undefined)[];
  /** The whole pool, since a slice of one string costs far less than a call to decode each constant. */
  private readonly latin1: string;
  private readonly start: number;

  constructor(
    private readonly bytes: Buffer,
    private readonly view: DataView,
    { constantCount, offsets, poolEnd }: Outline,
  ) {
    this.count = constantCount;
    this.offsets = offsets.slice(0, constantCount);
    this.start = Math.min(offsets[1] ?? 0, poolEnd);
    this.latin1 = bytes.toString("latin1", this.start, poolEnd);
    this.decoded = new Array<undefined>(constantCount).fill(undefined);
  }

  /** 0 where there is no constant. */
  tagOf(index: number): number {
    const offset = this.offsets[index] ?? -1;
    return offset < 0 ? 0 : this.view.getUint8(offset);
  }

  /** The first or second index that a constant of this tag holds. */
  operand(index: number, tag: number, position: 0 | 1 = 0): number {
    return this.view.getUint16(this.offsetOf(index, tag) + 1 + 2 * position);
  }

  integer(index: number): number {
    return this.view.getInt32(this.offsetOf(index, Tag.Integer) + 1);
  }

  text(index: number): string {
    const start = this.offsetOf(index, Tag.Utf8) + 3;
    const known = this.decoded[index];
    if (typeof known === "string") return known;
    const end = start + this.view.getUint16(start - 2);
    let bits = 0;
    for (let at = start; at < end; at++) bits |= this.bytes[at] ?? 0;
    return (this.decoded[index] =
      bits < 0x80
        ? this.latin1.slice(start - this.start, end - this.start)
        : decodeModifiedUtf8(this.bytes, start, end));
  }

  /** A class's binary name, or an array type's descriptor. */
  className(index: number): string {
    const name = this.operand(index, Tag.Class);
    const known = this.decoded[index];
    if (typeof known === "string") return known;
    const internal = this.text(name);
    return (this.decoded[index] = internal.startsWith("[") ? internal : binaryName(internal));
  }

  /** The descriptor of a member, or of a dynamic constant. */
  descriptorOf(index: number): string {
    return this.text(
      this.operand(this.operand(index, this.tagOf(index) || Tag.Fieldref, 1), Tag.NameAndType, 1),
    );
  }

  methodHandle(index: number): MethodHandle {
    const at = this.offsetOf(index, Tag.MethodHandle);
    return {
      op: HANDLE_OPS[this.view.getUint8(at + 1) - 1] ?? "get",
      member: this.member(this.view.getUint16(at + 2)),
    };
  }

  member(index: number): MemberReference {
    const known = this.decoded[index];
    if (typeof known === "object") return known;
    const tag = Math.min(Math.max(this.tagOf(index), Tag.Fieldref), Tag.InterfaceMethodref);
    return (this.decoded[index] = {
      owner: this.className(this.operand(index, tag)),
      name: this.text(this.operand(this.operand(index, tag, 1), Tag.NameAndType)),
      descriptor: this.descriptorOf(index),
    });
  }

  mayHoldText(text: string): boolean {
    const lengthByte = String.fromCharCode(text.length & 0xff);
    return !IS_ASCII.test(text) || this.latin1.includes(lengthByte + text);
  }

  isMember(index: number): boolean {
    const tag = this.tagOf(index);
    return tag >= Tag.Fieldref && tag <= Tag.InterfaceMethodref;
  }

  members(): MemberReference[] {
    const members: MemberReference[] = [];
    for (let index = 1; index < this.count; index++)
      if (this.isMember(index)) members.push(this.member(index));
    return members;
  }

  private offsetOf(index: number, tag: number): number {
    return checkedOffset(this.view, this.offsets[index], index, tag);
  }
}
