export const Tag = {
  Utf8: 1,
  Integer: 3,
  Long: 5,
  Double: 6,
  Class: 7,
  String: 8,
  Fieldref: 9,
  InterfaceMethodref: 11,
  NameAndType: 12,
  MethodHandle: 15,
  MethodType: 16,
  Dynamic: 17,
  InvokeDynamic: 18,
} as const;

/** The size of each constant by tag, the tag included. 0 marks a tag that does not exist. */
const CONSTANT_SIZES = Uint8Array.of(0, 3, 0, 5, 5, 9, 9, 3, 3, 5, 5, 5, 5, 0, 0, 4, 3, 5, 5, 3, 3);

/**
 * Walks a class file from end to end without building anything. Every class gets this walk, so a
 * cut-off one is noticed even when nothing in it asks for parsing. One instance is reused for all.
 */
export class Outline {
  /** Where each constant starts, or -1 for a slot that holds none. */
  readonly offsets = new Int32Array(0x10001);
  constantCount = 0;
  /** Where each class constant and string constant starts. */
  readonly named = new Int32Array(0x10000);
  namedCount = 0;
  poolEnd = 0;
  /** The flags of all its methods together. */
  methodFlags = 0;

  read(view: DataView, start: number, end: number): void {
    const { offsets, named } = this;
    let namedCount = 0;
    const count = view.getUint16(start + 8);
    let at = start + 10;
    offsets[0] = -1;
    for (let index = 1; index < count; index++) {
      if (at >= end) throw new RangeError();
      offsets[index] = at;
      const tag = view.getUint8(at);
      if (tag === Tag.Utf8) {
        at += 3 + view.getUint16(at + 1);
        continue;
      }
      const size = CONSTANT_SIZES[tag] ?? 0;
      if (size === 0) throw new Error(`constant ${index} has the unknown tag ${tag}`);
      if (tag === Tag.Class || tag === Tag.String) named[namedCount++] = at;
      else if (tag === Tag.Long || tag === Tag.Double) offsets[++index] = -1;
      at += size;
    }
    this.constantCount = count;
    this.namedCount = namedCount;
    this.poolEnd = at;

    at += 8 + 2 * view.getUint16(at + 6);
    at = this.skipMembers(view, this.skipMembers(view, at, end), end);
    let attributes = view.getUint16(at);
    for (at += 2; attributes > 0; attributes--) at += 6 + view.getUint32(at + 2);
    if (at > end) throw new RangeError();
    this.offsetOf(view, view.getUint16(this.poolEnd + 2), Tag.Class);
  }

  offsetOf(view: DataView, index: number, tag: number): number {
    return checkedOffset(view, index < this.constantCount ? this.offsets[index] : -1, index, tag);
  }

  private skipMembers(view: DataView, start: number, end: number): number {
    let at = start + 2;
    this.methodFlags = 0;
    for (let members = view.getUint16(start); members > 0; members--) {
      this.methodFlags |= view.getUint16(at);
      let attributes = view.getUint16(at + 6);
      for (at += 8; attributes > 0; attributes--) at += 6 + view.getUint32(at + 2);
      if (at > end) throw new RangeError();
    }
    return at;
  }
}

export function checkedOffset(view: DataView, offset = -1, index: number, tag: number): number {
  if (offset < 0 || view.getUint8(offset) !== tag) throw new Error(`constant ${index} is of the wrong type`);
  return offset;
}
