// The index of one archive's classes, as threads pass it and the cache keeps it. An app has millions of
// mentions, so they are numbers: a class's name is a 64-bit hash, and a mention is that hash's place in `keys`.

export interface IndexRows {
  /** Two words for each name. */
  keys: Int32Array;
  /** For each class: the words of `Row`, then its supertypes, then its other mentions. */
  rows: Int32Array;
  /** The classes' internal names, with semicolons between them. */
  names: string;
  /** By a class's number: the strings from which it may put a class's name together. */
  nameParts: Record<number, string[] | undefined>;
}

export const Row = {
  name: 0,
  flags: 1,
  /** Where its file is: the low bits of its zip entry's offset, or its place among loose files. */
  position: 2,
  /** Its place in a dex file. */
  ordinal: 3,
  supertypeCount: 4,
  /** Supertypes included. */
  mentionCount: 5,
  length: 6,
} as const;

export const Flag = { hasNative: 1, loadsByName: 2, reflects: 4, makesProxy: 8 } as const;

const scratch = new DataView(new ArrayBuffer(1024));

/** Numbers names by their hashes, without a string for any. */
export class NameTable {
  count = 0;
  private keys = new Int32Array(1024);
  /** A name's number plus 1. */
  private slots = new Int32Array(1024);

  /** Of an internal name in modified UTF-8. Unless it `adds`, it gives -1 for a new name. */
  numberOfBytes(view: DataView, start: number, end: number, adds = true): number {
    let first = end - start;
    let second = 0x2545f491;
    let at = start;
    for (; at < end; at += 4) {
      // The last word overlaps the one before it.
      const word = at + 4 <= end ? view.getInt32(at, true) : tailOf(view, start, end);
      first = Math.imul(first ^ word, 0x9e3779b1);
      first ^= first >>> 15;
      second = Math.imul(second + word, 0x85ebca6b);
      second = (second << 13) | (second >>> 19);
    }
    return this.numberOfKey(first, second, adds);
  }

  numberOfName(className: string, adds = true): number {
    const bytes =
      3 * className.length <= scratch.byteLength
        ? scratch
        : new DataView(new ArrayBuffer(3 * className.length));
    let size = 0;
    for (let index = 0; index < className.length; index++) {
      const unit = className.charCodeAt(index);
      if (unit > 0 && unit < 0x80) {
        bytes.setUint8(size++, className[index] === "." ? 0x2f : unit);
        continue;
      }
      if (unit >= 0x800) bytes.setUint8(size++, 0xe0 | (unit >> 12));
      bytes.setUint8(size++, unit < 0x800 ? 0xc0 | (unit >> 6) : 0x80 | ((unit >> 6) & 0x3f));
      bytes.setUint8(size++, 0x80 | (unit & 0x3f));
    }
    return this.numberOfBytes(bytes, 0, size, adds);
  }

  numberOfKey(first: number, second: number, adds = true): number {
    const { keys, slots } = this;
    const mask = slots.length - 1;
    let slot = first & mask;
    for (let taken; (taken = slots[slot] ?? 0) !== 0; slot = (slot + 1) & mask)
      if (keys[2 * taken - 2] === first && keys[2 * taken - 1] === second) return taken - 1;
    if (!adds) return -1;
    keys[2 * this.count] = first;
    keys[2 * this.count + 1] = second;
    slots[slot] = ++this.count;
    if (2 * this.count === slots.length) this.grow();
    return this.count - 1;
  }

  toKeys(): Int32Array {
    return this.keys.slice(0, 2 * this.count);
  }

  private grow(): void {
    const { keys } = this;
    this.keys = new Int32Array(4 * keys.length);
    this.slots = new Int32Array(4 * keys.length);
    this.count = 0;
    for (let at = 0; at < keys.length; at += 2) this.numberOfKey(keys[at] ?? 0, keys[at + 1] ?? 0);
  }
}

function tailOf(view: DataView, start: number, end: number): number {
  if (end - start >= 4) return view.getInt32(end - 4, true);
  let word = 0;
  for (let at = start; at < end; at++) word = (word << 8) | view.getUint8(at);
  return word;
}
