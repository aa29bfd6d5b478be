import Pbf from "pbf";

const VARINT = 0;
const LENGTH_DELIMITED = 2;

/** One message's fields by number. pbf does not check lengths, so each is cut to a buffer of its own. */
export class Message {
  private readonly fields: [number, Buffer | number][] = [];

  constructor(bytes: Buffer = Buffer.alloc(0)) {
    const reader = new Pbf(bytes);
    while (reader.pos < bytes.length) {
      const key = reader.readVarint();
      if ((key & 7) === VARINT) {
        this.fields.push([key >> 3, reader.readVarint()]);
      } else if ((key & 7) === LENGTH_DELIMITED) {
        const length = reader.readVarint();
        this.fields.push([key >> 3, bytes.subarray(reader.pos, (reader.pos += length))]);
      } else {
        reader.skip(key);
      }
    }
    if (reader.pos !== bytes.length) throw new RangeError();
  }

  number(field: number): number | undefined {
    return this.values(field).find((value) => typeof value === "number");
  }

  string(field: number): string {
    return this.buffers(field)[0]?.toString() ?? "";
  }

  messages(field: number): Message[] {
    return this.buffers(field).map((bytes) => new Message(bytes));
  }

  hasFieldsBeside(field: number): boolean {
    return this.fields.some(([number]) => number !== field);
  }

  private buffers(field: number): Buffer[] {
    return this.values(field).filter((value) => typeof value !== "number");
  }

  private values(field: number): (Buffer | number)[] {
    return this.fields.filter(([number]) => number === field).map(([, value]) => value);
  }
}
