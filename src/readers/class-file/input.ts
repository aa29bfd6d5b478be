/** Reads a class file's items in order, as chapter 4 of the JVM's specification lays them out. */
export class Input {
  constructor(
    readonly view: DataView,
    public offset: number,
  ) {}

  u1(): number {
    return this.view.getUint8(this.offset++);
  }

  u2(): number {
    return this.view.getUint16((this.offset += 2) - 2);
  }

  u4(): number {
    return this.view.getUint32((this.offset += 4) - 4);
  }

  skip(size: number): void {
    if ((this.offset += size) > this.view.byteLength) throw new RangeError();
  }

  text(size: number): string {
    const { buffer, byteOffset } = this.view;
    const start = this.offset;
    this.skip(size);
    return Buffer.from(buffer, byteOffset + start, size).toString();
  }

  /** A table that starts with its length. */
  list<T>(readItem: () => T, length = this.u2()): T[] {
    const items: T[] = [];
    while (items.length < length) items.push(readItem());
    return items;
  }
}
