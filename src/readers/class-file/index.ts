import { corruption, UnreadableError } from "../../errors.js";
import type { ReadContext } from "../read-context.js";
import type { CodeFacts } from "../facts.js";
import { describeImpostor } from "../magic.js";
import { viewOf } from "../view.js";
import { CallsBuilder } from "../calls/calls-builder.js";
import { extractCalls } from "./calls.js";
import type { ClassFile } from "./structure.js";
import { extractFacts } from "./class-facts.js";
import { ConstantPool } from "./constant-pool.js";
import { javassistView } from "./javassist-view.js";
import { Outline } from "./outline.js";
import { ATTRIBUTES_FOR_CALLS, ATTRIBUTES_FOR_FACTS, parseClassFile } from "./parser.js";
import { screenClass } from "./screen.js";

const MAGIC = 0xcafebabe;
const outline = new Outline();

/** Reads the class files that lie back to back in one buffer, without a copy or a view for each. */
export class ClassFileReader {
  private readonly view: DataView;

  constructor(
    private readonly bytes: Buffer,
    private readonly context: ReadContext,
  ) {
    this.view = viewOf(bytes);
  }

  read(code: CodeFacts | CallsBuilder, start = 0, end = this.bytes.length): void {
    const { bytes, view, context } = this;
    if (end - start < 4 || view.getUint32(start) !== MAGIC) {
      throw new UnreadableError(describeImpostor(bytes.subarray(start, end)) ?? "not a class file");
    }
    try {
      outline.read(view, start, end);
      if (code instanceof CallsBuilder) {
        extractCalls(...this.parse(end, ATTRIBUTES_FOR_CALLS), code);
        return;
      }
      if (screenClass(bytes, view, outline, context, code))
        this.addFacts(...this.parse(end, ATTRIBUTES_FOR_FACTS), code);
    } catch (error) {
      throw corruption("class file", error);
    }
    code.classCount++;
  }

  private parse(end: number, attributes: ReadonlySet<string>): [ClassFile, ConstantPool] {
    const pool = new ConstantPool(this.bytes, this.view, outline, this.context);
    return [parseClassFile(this.bytes.subarray(outline.poolEnd, end), pool, attributes), pool];
  }

  private addFacts(file: ClassFile, pool: ConstantPool, code: CodeFacts): void {
    const javassist = this.context.options.javassist ? javassistView(file, pool) : undefined;
    const { facts, matters } = extractFacts(file, pool, this.context);
    if (javassist) facts.javassist = javassist;
    if (matters || javassist) code.classes.push(facts);
  }
}
