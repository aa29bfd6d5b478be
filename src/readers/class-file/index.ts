import { Access } from "../../code/access.js";
import { Flag } from "../../code/index-rows.js";
import type { ClassCode } from "../../code/model.js";
import { decodeModifiedUtf8, internalName } from "../../code/names.js";
import { lazy } from "../../collections.js";
import { corruption, UnreadableError } from "../../errors.js";
import { MAPS_PACKAGES } from "../../platform/maps.js";
import { holdsAt } from "../byte-search.js";
import type { IndexWriter } from "../index-writer.js";
import { describeImpostor } from "../magic.js";
import type { Prefilter } from "../prefilter.js";
import { viewOf } from "../view.js";
import { ConstantPool } from "./constant-pool.js";
import { ClassFile } from "./decode.js";
import { namesGap, namesJavaGap } from "./gaps.js";
import { Input } from "./input.js";
import { javassistView } from "./javassist-view.js";
import { Outline, Tag } from "./outline.js";
import { ClassStructure } from "./structure.js";

const MAGIC = 0xcafebabe;
const MAPS_PREFIXES = MAPS_PACKAGES.map((name) => Buffer.from(`${internalName(name)}/`));
const outline = new Outline();

const [SEMICOLON, OPENING_BRACKET] = Buffer.from(";(");

/** Reads the class files that lie back to back in one buffer, without a copy or a view for each. */
export class ClassFileReader {
  private readonly view: DataView;

  constructor(private readonly bytes: Buffer) {
    this.view = viewOf(bytes);
  }

  decode(): ClassCode {
    outline.read(this.view, 0, this.bytes.length);
    return this.parse(this.bytes.length, this.pool());
  }

  /** Adds a class to the index. */
  list(index: IndexWriter, position: number, start = 0, end = this.bytes.length): void {
    const { bytes, view } = this;
    if (end - start < 4 || view.getUint32(start) !== MAGIC)
      throw new UnreadableError(describeImpostor(bytes.subarray(start, end)) ?? "not a class file");
    try {
      outline.read(view, start, end);
      const name = this.nameAt(outline.poolEnd + 2);
      const nameEnd = this.endOf(name);
      index.begin(view, name, nameEnd, position, 0);
      this.noteSupertypes(index);
      if (index.options.isApp) this.noteMentions(index);
      const pool = lazy(() => this.pool());
      const mayMatter = this.mayMatter(index.prefilter, name, pool);
      const code = lazy(() => this.parse(end, pool()));
      const summary = index.end(decodeModifiedUtf8(bytes, name, nameEnd), mayMatter, code);
      if (summary && index.options.javassist)
        summary.javassist = javassistView(this.structureOf(start, end), index.prefilter.libraries);
    } catch (error) {
      throw corruption("class file", error);
    }
  }

  private noteSupertypes(index: IndexWriter): void {
    const { view } = this;
    const { poolEnd } = outline;
    const mention = (start: number): void => {
      index.mention(index.numberOf(view, start, this.endOf(start)));
    };
    if (view.getUint16(poolEnd + 4) !== 0) mention(this.nameAt(poolEnd + 4));
    for (let left = view.getUint16(poolEnd + 6); left > 0; left--)
      mention(this.nameAt(poolEnd + 6 + 2 * left));
    index.endSupertypes();
  }

  private noteMentions(index: IndexWriter): void {
    const { bytes, view } = this;
    const { offsets, named, namedCount, constantCount } = outline;
    if (outline.methodFlags & Access.native) index.flags |= Flag.hasNative;
    for (let which = 0; which < namedCount; which++) {
      const at = named[which] ?? 0;
      const start = this.textOf(at);
      const end = this.endOf(start);
      if (bytes[at] === Tag.String) index.forEachNameIn(view, start, end, index.mention);
      else {
        index.mention(index.numberOf(view, start, end));
        index.usesMaps ||= bytes[start] === 0x63 && isInMaps(view, start, end);
      }
    }
    for (let constant = 1; constant < constantCount; constant++) {
      const at = offsets[constant] ?? -1;
      if (at < 0 || bytes[at] !== Tag.Utf8) continue;
      // What is left to look at: descriptors and signatures, and the names of the methods that load classes.
      const end = this.endOf(at + 3);
      const isType = bytes[end - 1] === SEMICOLON || bytes[at + 3] === OPENING_BRACKET;
      if (isType) index.forEachNameIn(view, at + 3, end, index.mention);
      else index.mention(index.numberOfLookup(view, at + 3, end));
    }
  }

  /** Whether the class is a library's, or may have a site. `name` is where its own name starts. */
  private mayMatter(prefilter: Prefilter, name: number, pool: () => ConstantPool): boolean {
    const { bytes, view } = this;
    const { offsets, named, namedCount, poolEnd } = outline;
    for (let which = 0; which < namedCount; which++) {
      const at = named[which] ?? 0;
      const start = this.textOf(at);
      if (bytes[at] === Tag.String && prefilter.mayBeClassName(view, start, this.endOf(start))) return true;
    }
    if (prefilter.libraries.checksJava && namesJavaGap(pool(), outline, view, prefilter)) return true;
    if (!prefilter.names.occurIn(view, offsets[1] ?? poolEnd, poolEnd)) return false;
    return (
      prefilter.names.occurIn(view, name, this.endOf(name)) || namesGap(pool(), outline, view, prefilter)
    );
  }

  /** Where the text starts of the class constant or the string constant at `at`. */
  private textOf(at: number): number {
    return outline.offsetOf(this.view, this.view.getUint16(at + 1), Tag.Utf8) + 3;
  }

  private endOf(text: number): number {
    return text + this.view.getUint16(text - 2);
  }

  /** Where the name starts of the class whose constant's index stands at `at`. */
  private nameAt(at: number): number {
    const { view } = this;
    return this.textOf(outline.offsetOf(view, view.getUint16(at), Tag.Class));
  }

  private pool(): ConstantPool {
    return new ConstantPool(this.bytes, this.view, outline);
  }

  private parse(end: number, pool: ConstantPool, onSkipped?: (offset: number) => void): ClassCode {
    const input = new Input(viewOf(this.bytes.subarray(0, end)), outline.poolEnd);
    return new ClassFile(input, pool, onSkipped).code;
  }

  /**
   * java-class-tools gets only what our decoder has accepted. In its copy, an attribute that was skipped has the class
   * for a name, so it is taken as plain bytes.
   */
  private structureOf(start: number, end: number): ClassStructure {
    const copy = Buffer.from(this.bytes.subarray(start, end));
    const thisClass = this.view.getUint16(outline.poolEnd + 2);
    const { methods } = this.parse(end, this.pool(), (offset) =>
      copy.writeUInt16BE(thisClass, offset - start),
    );
    for (const it of methods) it.decodeBody?.();
    return new ClassStructure(copy);
  }
}

function isInMaps(view: DataView, start: number, end: number): boolean {
  return MAPS_PREFIXES.some((prefix) => end - start > prefix.length && holdsAt(view, start, prefix));
}
