import type { MemberReference } from "../class-builder.js";
import { decodeModifiedUtf8 } from "../names.js";
import type { ReadContext } from "../read-context.js";
import { type Outline, Tag } from "./outline.js";
import { WATCHED } from "./screen.js";

/** Checked access to a class's constants where they lie. Most are never asked for, so none is parsed ahead. */
export class ConstantPool {
  readonly count: number;
  private readonly texts: (string | undefined)[];
  private readonly classNames: (string | undefined)[];
  /** The whole pool, since a slice of one string costs far less than a call to decode each constant. */
  private readonly latin1: string;
  private readonly start: number;
  /** Null for a member that names no watched package. */
  private readonly members: (MemberReference | null | undefined)[];

  /** `outline` must stay on this class while the pool is in use. */
  constructor(
    private readonly bytes: Buffer,
    private readonly view: DataView,
    private readonly outline: Outline,
    private readonly context: ReadContext,
  ) {
    this.count = outline.constantCount;
    this.start = Math.min(outline.offsets[1] ?? 0, outline.poolEnd);
    this.latin1 = bytes.toString("latin1", this.start, outline.poolEnd);
    this.classNames = new Array<undefined>(this.count).fill(undefined);
    this.texts = new Array<undefined>(this.count).fill(undefined);
    this.members = new Array<undefined>(this.count).fill(undefined);
  }

  /** 0 where there is no constant. */
  tagOf(index: number): number {
    const offset = index < this.count ? (this.outline.offsets[index] ?? -1) : -1;
    return offset < 0 ? 0 : this.view.getUint8(offset);
  }

  /** The first or second index that a constant of this tag holds. */
  operand(index: number, tag: number, position: 0 | 1 = 0): number {
    return this.view.getUint16(this.outline.offsetOf(this.view, index, tag) + 1 + 2 * position);
  }

  text(index: number): string {
    const known = this.texts[index];
    if (known !== undefined) return known;
    const start = this.outline.offsetOf(this.view, index, Tag.Utf8) + 3;
    const end = start + this.view.getUint16(start - 2);
    let bits = 0;
    for (let at = start; at < end; at++) bits |= this.bytes[at] ?? 0;
    const text =
      bits < 0x80
        ? this.latin1.slice(start - this.start, end - this.start)
        : decodeModifiedUtf8(this.bytes, start, end);
    return (this.texts[index] = text);
  }

  /** A class's binary name, or an array type's descriptor. */
  className(index: number): string {
    const known = this.classNames[index];
    if (known !== undefined) return known;
    const name = this.text(this.operand(index, Tag.Class));
    return (this.classNames[index] = name.startsWith("[") ? name : this.context.binaryName(name));
  }

  classDescriptor(index: number): string {
    const name = this.text(this.operand(index, Tag.Class));
    return name.startsWith("[") ? name : `L${name};`;
  }

  /** The descriptor of a member, or of a dynamic constant. */
  descriptorOf(index: number, tag: number): string {
    return this.text(this.operand(this.operand(index, tag, 1), Tag.NameAndType, 1));
  }

  methodHandle(index: number): { kind: number; member: MemberReference } {
    const at = this.outline.offsetOf(this.view, index, Tag.MethodHandle);
    return { kind: this.view.getUint8(at + 1), member: this.member(this.view.getUint16(at + 2)) };
  }

  member(index: number): MemberReference {
    const known = this.members[index];
    if (known) return known;
    const tag = this.memberTag(index);
    return (this.members[index] = {
      owner: this.className(this.operand(index, tag)),
      name: this.text(this.operand(this.operand(index, tag, 1), Tag.NameAndType)),
      descriptor: this.descriptorOf(index, tag),
    });
  }

  /** Null, with nothing decoded, if neither its owner nor its descriptor has a watched package. */
  watchedMember(index: number): MemberReference | null {
    const known = this.members[index];
    if (known !== undefined) return known;
    const tag = this.memberTag(index);
    const isWatched =
      this.hasWatchedName(this.operand(this.operand(index, tag), Tag.Class)) ||
      this.hasWatchedName(this.operand(this.operand(index, tag, 1), Tag.NameAndType, 1));
    return isWatched ? this.member(index) : (this.members[index] = null);
  }

  private hasWatchedName(textIndex: number): boolean {
    const start = this.outline.offsetOf(this.view, textIndex, Tag.Utf8) + 3;
    return WATCHED.occurIn(this.view, start, start + this.view.getUint16(start - 2));
  }

  private memberTag(index: number): number {
    const tag = this.tagOf(index);
    return tag >= Tag.Fieldref && tag <= Tag.InterfaceMethodref ? tag : Tag.Fieldref;
  }
}
