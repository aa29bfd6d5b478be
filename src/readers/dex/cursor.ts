/** Reads the variable-length numbers of a dex file's data section. */
export class Cursor {
  constructor(
    private readonly bytes: Buffer,
    public offset: number,
  ) {}

  byte(): number {
    const value = this.bytes[this.offset++];
    if (value === undefined) throw new RangeError();
    return value;
  }

  unsigned(): number {
    return this.leb128() >>> 0;
  }

  signed(): number {
    const start = this.offset;
    const value = this.leb128();
    const unusedBits = Math.max(0, 32 - 7 * (this.offset - start));
    return (value << unusedBits) >> unusedBits;
  }

  /** A little-endian number of `size` bytes. */
  fixed(size: number): number {
    let value = 0;
    for (let left = size, weight = 1; left > 0; left--, weight *= 256) value += this.byte() * weight;
    return value;
  }

  private leb128(): number {
    let value = 0;
    for (let shift = 0; shift < 35; shift += 7) {
      const byte = this.byte();
      value |= (byte & 0x7f) << shift;
      if (byte < 0x80) return value;
    }
    throw new Error("a number is longer than five bytes");
  }
}
