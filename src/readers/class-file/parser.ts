import { JavaClassFileReader } from "java-class-tools";
import { getOrAdd } from "../../collections.js";
import { viewOf } from "../view.js";
import type { ConstantPool } from "./constant-pool.js";
import { Tag } from "./outline.js";
import type { Attribute, ClassFile, Code, ElementValue, Member } from "./structure.js";

interface TextConstant {
  tag: number;
  bytes: number[];
}

/** The methods of java-class-tools' reader that are overridden here. This is why its version is pinned. */
interface ReaderInternals {
  buf: Input;
  /** It looks up nothing but attributes' names. */
  classFile: { constant_pool: Record<number, TextConstant> };
  _readInterfaces(count: number): number[];
  _readMemberInfoArray(count: number): Member[];
  _readAttributeInfoArray(count: number): Attribute[];
  _readAttributeInfo(): Attribute;
  _readElementValue(): ElementValue;
}

const WANTED = new Set([
  ...["SourceFile", "BootstrapMethods", "ConstantValue", "Exceptions", "Signature", "AnnotationDefault"],
  ...["", "Parameter", "Type"].flatMap((of) => [
    `RuntimeVisible${of}Annotations`,
    `RuntimeInvisible${of}Annotations`,
  ]),
]);
const MAX_ANNOTATION_DEPTH = 32;
const SKIPPED: Attribute = {};
const NAME_CONSTANTS = new Map<string, TextConstant>();
const constantFor = (text: string): TextConstant => ({ tag: Tag.Utf8, bytes: [...Buffer.from(text)] });

/** All that java-class-tools asks of the buffer library that it would otherwise copy each file into. */
class Input {
  private readonly view: DataView;

  constructor(
    readonly buffer: Buffer,
    public offset: number,
  ) {
    this.view = viewOf(buffer);
  }

  readUint8(): number {
    return this.view.getUint8(this.offset++);
  }

  readUint16(): number {
    return this.view.getUint16((this.offset += 2) - 2);
  }

  readUint32(): number {
    return this.view.getUint32((this.offset += 4) - 4);
  }
}

/**
 * java-class-tools allocates by the lengths that a file declares, and copies code byte by byte.
 * This subclass bounds the first, avoids the second, and skips the attributes that nothing reads.
 */
class BoundedReader extends (JavaClassFileReader as unknown as new () => ReaderInternals) {
  /** The method body that is being read. */
  private code: Code | undefined = undefined;
  private annotationDepth = 0;

  constructor(private readonly pool: ConstantPool) {
    super();
    this.classFile = { constant_pool: {} };
  }

  /** The library's own `read` makes a new JavaScript class for each file, which defeats V8's optimiser. */
  parse(afterPool: Buffer): ClassFile {
    const buf = (this.buf = new Input(afterPool, 0));
    return {
      access_flags: buf.readUint16(),
      this_class: buf.readUint16(),
      super_class: buf.readUint16(),
      interfaces: this._readInterfaces(buf.readUint16()),
      fields: this._readMemberInfoArray(buf.readUint16()),
      methods: this._readMemberInfoArray(buf.readUint16()),
      attributes: this._readAttributeInfoArray(buf.readUint16()),
    };
  }

  override _readAttributeInfo(): Attribute {
    const { buf } = this;
    const start = buf.offset;
    const nameIndex = buf.readUint16();
    const name = this.pool.text(nameIndex);
    const end = buf.readUint32() + buf.offset;
    if (end > buf.buffer.length) throw new RangeError();
    let attribute = SKIPPED;
    if (name === "Code" && !this.code) {
      attribute = { code: this.readCode() };
    } else if (name === "LineNumberTable" && this.code) {
      const size = 4 * buf.readUint16();
      this.code.lineTables.push(buf.buffer.subarray(buf.offset, (buf.offset += size)));
    } else if (WANTED.has(name)) {
      this.classFile.constant_pool[nameIndex] = getOrAdd(NAME_CONSTANTS, name, constantFor);
      buf.offset = start;
      attribute = super._readAttributeInfo();
    } else {
      buf.offset = end;
    }
    if (buf.offset !== end) throw new Error(`a ${name} attribute has the wrong length`);
    return attribute;
  }

  private readCode(): Code {
    const { buf } = this;
    buf.offset += 2;
    const maxLocals = buf.readUint16();
    const length = buf.readUint32();
    if (buf.offset + length > buf.buffer.length) throw new RangeError();
    const bytes = new Uint8Array(buf.buffer.buffer, buf.buffer.byteOffset + buf.offset, length);
    const code: Code = (this.code = { bytes, maxLocals, handlers: [], lineTables: [], attributes: [] });
    buf.offset += length;
    for (let left = buf.readUint16(); left > 0; left--) {
      const [start, end] = [buf.readUint16(), buf.readUint16()];
      code.handlers.push({ start, end, target: buf.readUint16(), type: buf.readUint16() });
    }
    code.attributes = this._readAttributeInfoArray(buf.readUint16());
    this.code = undefined;
    return code;
  }

  override _readAttributeInfoArray(count: number): Attribute[] {
    const attributes: Attribute[] = [];
    for (let left = count; left > 0; left--) {
      const attribute = this._readAttributeInfo();
      if (attribute !== SKIPPED) attributes.push(attribute);
    }
    return attributes;
  }

  override _readElementValue(): ElementValue {
    if (++this.annotationDepth > MAX_ANNOTATION_DEPTH) throw new Error("annotations nest too deeply");
    const value = super._readElementValue();
    this.annotationDepth--;
    return value;
  }
}

export function parseClassFile(afterPool: Buffer, pool: ConstantPool): ClassFile {
  return new BoundedReader(pool).parse(afterPool);
}
