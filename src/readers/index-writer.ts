import { Flag, type IndexRows, NameTable, Row } from "../code/index-rows.js";
import type { ClassCode } from "../code/model.js";
import { namePartsIn } from "../code/name-parts.js";
import { type ClassSummary, summarise } from "../code/sites.js";
import type { Check } from "../report-types.js";
import { byteSet } from "./byte-search.js";
import { type Prefilter, prefilterFor } from "./prefilter.js";

export interface ReadOptions {
  javassist: boolean;
  /** Whether the inputs make up an app. Only then does the index have more of a class file than its supertypes. */
  isApp: boolean;
  checks: Check[];
}

/** What is known of the classes of one archive or folder. */
export interface ClassListing {
  index: IndexRows;
  classCount: number;
  /** Only of a library's classes, and of those that name a gap in one. */
  summaries: ClassSummary[];
  hasDex: boolean;
  usesMaps: boolean;
}

/** A class gets the flag if it has the name anywhere. They are the first names of every table. */
const FLAGGED_NAMES: [string, number][] = [
  ["forName", Flag.loadsByName],
  ["loadClass", Flag.loadsByName],
  ["java.lang.reflect.Proxy", Flag.reflects | Flag.makesProxy],
  ...[
    ...["Method", "Field", "Constructor", "ParameterizedType"].map((it) => `java.lang.reflect.${it}`),
    "java.lang.annotation.Annotation",
    "java.io.ObjectOutputStream",
    "java.io.ObjectInputStream",
  ].map((name): [string, number] => [name, Flag.reflects]),
];

const [DOT, SLASH, SEMICOLON, LESS_THAN, L] = Buffer.from("./;<L");
const JAVA = Buffer.from("java").readInt32LE();
/** What the flagged names of the JDK have at this place, which few others do. */
const SAMPLES = { at: 10, words: ["refl", "anno", "ject"].map((it) => Buffer.from(it).readInt32LE()) };
const LONGEST_NAME = 1024;
const IN_NAME = byteSet(/[\w$\x80-\xff]/);
const PRIMITIVE = byteSet(/[BCDFIJSZ]/);
const scratch = new DataView(new ArrayBuffer(LONGEST_NAME));

/** Writes the index of one archive. A name is given as bytes, and comes back as its number. */
export class IndexWriter {
  flags = 0;
  hasDex = false;
  usesMaps = false;
  readonly prefilter: Prefilter;
  private readonly summaries: ClassSummary[] = [];
  private readonly table = new NameTable();
  private readonly rows: number[] = [];
  private readonly names: string[] = [];
  private readonly nameParts: IndexRows["nameParts"] = {};
  /** By name: where the row starts that last mentioned it. */
  private readonly mentionedAt: number[] = [];
  private start = 0;
  private committed = 0;

  constructor(readonly options: ReadOptions) {
    this.prefilter = prefilterFor(options.checks);
    for (const [name] of FLAGGED_NAMES) this.table.numberOfName(name);
  }

  /** -1 for one of the JDK's, which no app defines. */
  numberOf(view: DataView, start: number, end: number): number {
    const isJava =
      end - start > 5 && view.getInt32(start, true) === JAVA && view.getUint8(start + 4) === SLASH;
    if (!isJava) return this.table.numberOfBytes(view, start, end);
    const mayBeFlagged =
      end - start > SAMPLES.at + 4 && SAMPLES.words.includes(view.getInt32(start + SAMPLES.at, true));
    return mayBeFlagged ? this.table.numberOfBytes(view, start, end, false) : -1;
  }

  /** -1 unless it is the name of a method that loads classes. */
  numberOfLookup(view: DataView, start: number, end: number): number {
    if (end - start !== "forName".length && end - start !== "loadClass".length) return -1;
    const name = this.table.numberOfBytes(view, start, end, false);
    return name < FLAGGED_NAMES.length ? name : -1;
  }

  /** Visits what may be a class's name in a descriptor, a signature or any other text. */
  forEachNameIn(view: DataView, start: number, end: number, visit: (name: number) => void): void {
    for (let at = start; at < end; at++) {
      // A path can start with a slash.
      if (view.getUint8(at) === SLASH) continue;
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
    this.flags = 0;
    this.rows.push(name, 0, position, ordinal, 0, 0);
    this.isNew(name);
  }

  readonly mention = (name: number): void => {
    if (name >= FLAGGED_NAMES.length) {
      if (this.isNew(name)) this.rows.push(name);
    } else if (name >= 0) this.flags |= FLAGGED_NAMES[name]?.[1] ?? 0;
  };

  endSupertypes(): void {
    this.rows[this.start + Row.supertypeCount] = this.rows.length - this.start - Row.length;
  }

  /** Only a class that may matter to a rule is decoded, which about 3 in 100 do. It gets a summary. */
  end(internalName: string, mayMatter: boolean, decode: () => ClassCode): ClassSummary | undefined {
    const place = this.names.length;
    const summary = mayMatter ? summarise(decode(), this.prefilter.gaps, place) : undefined;
    const parts = this.flags & Flag.loadsByName ? namePartsIn(decode()) : [];
    if (summary) this.summaries.push(summary);
    if (parts.length > 0) this.nameParts[place] = parts;
    this.rows[this.start + Row.flags] = this.flags;
    this.rows[this.start + Row.mentionCount] = this.rows.length - this.start - Row.length;
    this.names.push(internalName.includes(";") ? "" : internalName);
    this.committed = this.rows.length;
    return summary;
  }

  finish(): ClassListing {
    this.rows.length = this.committed;
    const { table, rows, names, nameParts, summaries, hasDex, usesMaps } = this;
    const index = { keys: table.toKeys(), rows: new Int32Array(rows), names: names.join(";"), nameParts };
    return { index, classCount: names.length, summaries, hasDex, usesMaps };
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
