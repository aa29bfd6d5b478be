import type { ClassFacts } from "../code/facts.js";
import { type IndexRows, NameTable, Row, Trait } from "../code/index-rows.js";
import type { ClassCode } from "../code/model.js";
import { namePartsIn } from "../code/name-parts.js";

export interface ReadOptions {
  javassist: boolean;
  /** Whether the inputs make up an app. Only then is it worth finding the classes that text names. */
  isApp: boolean;
}

/** What a reader adds to as it goes through the classes of one archive or folder. */
export interface ClassListing {
  classCount: number;
  /** Only the classes that can matter to a rule. */
  classes: ClassFacts[];
  usesMaps: boolean;
}

/** A class has the trait if it has the name anywhere. They are the first names of every table. */
const TELLTALES: [string, number][] = [
  ["forName", Trait.loadsByName],
  ["loadClass", Trait.loadsByName],
  ...["Method", "Field", "ParameterizedType"].map((it): [string, number] => [
    `java.lang.reflect.${it}`,
    Trait.reflects,
  ]),
];

const [DOT, SLASH, SEMICOLON, LESS_THAN, L] = Buffer.from("./;<L");
const JAVA = Buffer.from("java").readInt32LE();
const REFLECT = Buffer.from("refl").readInt32LE();
const LONGEST_NAME = 1024;
const byteSet = (pattern: RegExp): Uint8Array =>
  Uint8Array.from({ length: 256 }, (_, byte) => Number(pattern.test(String.fromCharCode(byte))));
const IN_NAME = byteSet(/[\w$\x80-\xff]/);
const PRIMITIVE = byteSet(/[BCDFIJSZ]/);
const scratch = new DataView(new ArrayBuffer(LONGEST_NAME));

/** Writes the index of one archive. A name is given as bytes, and comes back as its number. */
export class IndexWriter {
  traits = 0;
  private readonly table = new NameTable();
  private readonly rows: number[] = [];
  private readonly names: string[] = [];
  private readonly nameParts: IndexRows["nameParts"] = {};
  /** By name: where the row starts that last mentioned it. */
  private readonly mentionedAt: number[] = [];
  private start = 0;
  private committed = 0;

  constructor() {
    for (const [name] of TELLTALES) this.table.numberOfName(name);
  }

  /** -1 for one of the JDK's, which no app defines. */
  numberOf(view: DataView, start: number, end: number): number {
    const isJava =
      end - start > 5 && view.getInt32(start, true) === JAVA && view.getUint8(start + 4) === SLASH;
    if (!isJava) return this.table.numberOfBytes(view, start, end);
    const isReflection = end - start > 14 && view.getInt32(start + 10, true) === REFLECT;
    return isReflection ? this.table.numberOfBytes(view, start, end, false) : -1;
  }

  /** Visits what may be a class's name in a descriptor, a signature or any other text. */
  forEachNameIn(view: DataView, start: number, end: number, visit: (name: number) => void): void {
    if (end - start === "forName".length || end - start === "loadClass".length) {
      const name = this.table.numberOfBytes(view, start, end, false);
      if (name >= 0 && name < TELLTALES.length) visit(name);
    }
    for (let at = start; at < end; at++) {
      const first = at;
      let hasDot = false;
      let hasSlash = false;
      let byte = 0;
      for (; at < end; at++) {
        if (IN_NAME[(byte = view.getUint8(at))]) continue;
        if (byte === DOT) hasDot = true;
        else if (byte === SLASH) hasSlash = true;
        else break;
      }
      if (at === first) continue;
      let from = first;
      if (at < end && (byte === SEMICOLON || byte === LESS_THAN))
        while (PRIMITIVE[view.getUint8(from)]) from++;
      const isDescriptor =
        at < end && (byte === SEMICOLON || byte === LESS_THAN) && view.getUint8(from) === L;
      if (hasDot) visit(this.numberOfDotted(view, isDescriptor ? from + 1 : first, at));
      else if (isDescriptor || hasSlash) visit(this.numberOf(view, isDescriptor ? from + 1 : first, at));
    }
  }

  /** Starts a class's row, in place of any that was left unfinished. Its first mentions are its supertypes. */
  begin(view: DataView, start: number, end: number, position: number, ordinal: number): void {
    const name = this.table.numberOfBytes(view, start, end);
    if (this.rows.length > this.committed) this.mentionedAt.fill(-1);
    this.start = this.rows.length = this.committed;
    this.traits = 0;
    this.rows.push(name, 0, position, ordinal, 0, 0);
    this.isNew(name);
  }

  readonly mention = (name: number): void => {
    if (name >= TELLTALES.length) {
      if (this.isNew(name)) this.rows.push(name);
    } else if (name >= 0) this.traits |= TELLTALES[name]?.[1] ?? 0;
  };

  endSupertypes(): void {
    this.rows[this.start + Row.supertypeCount] = this.rows.length - this.start - Row.length;
  }

  end(internalName: string, decode: () => ClassCode): void {
    const parts = this.traits & Trait.loadsByName ? namePartsIn(decode()) : [];
    if (parts.length > 0) this.nameParts[this.names.length] = parts;
    this.rows[this.start + Row.traits] = this.traits;
    this.rows[this.start + Row.mentionCount] = this.rows.length - this.start - Row.length;
    this.names.push(internalName.includes(";") ? "" : internalName);
    this.committed = this.rows.length;
  }

  finish(): IndexRows {
    this.rows.length = this.committed;
    const { nameParts } = this;
    return {
      keys: this.table.toKeys(),
      rows: new Int32Array(this.rows),
      names: this.names.join(";"),
      nameParts,
    };
  }

  private isNew(name: number): boolean {
    const { mentionedAt, start } = this;
    while (mentionedAt.length <= name) mentionedAt.push(-1);
    if (mentionedAt[name] === start) return false;
    mentionedAt[name] = start;
    return true;
  }

  private numberOfDotted(view: DataView, start: number, end: number): number {
    let size = Math.min(end - start, LONGEST_NAME);
    for (let index = 0; index < size; index++) {
      const byte = view.getUint8(start + index);
      scratch.setUint8(index, byte === DOT ? 0x2f : byte);
    }
    // A name can end a sentence.
    if (size > 0 && scratch.getUint8(size - 1) === SLASH) size--;
    return this.numberOf(scratch, 0, size);
  }
}
