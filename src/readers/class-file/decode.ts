// Translates a class file into the model.
import { Access } from "../../code/access.js";
import type { Annotation, ClassCode, Field, Handler, Method } from "../../code/model.js";
import { parameterRegisters } from "../../code/names.js";
import { readAnnotations } from "./annotations.js";
import type { ConstantPool } from "./constant-pool.js";
import { loadConstant } from "./constants.js";
import type { Input } from "./input.js";
import { type Code, translate } from "./instructions.js";
import { ClassFileSearch, type MethodCode } from "./search.js";

/** What the attributes of a class, a member or a body say. */
interface Attributes {
  annotations: Annotation[];
  throws: string[];
  signature?: string;
  sourceFile?: string;
  sourceMap?: string;
  constant?: number;
  code?: Code;
}

export class ClassFile {
  readonly code: ClassCode;
  private readonly bodies: MethodCode[] = [];

  /** `onSkipped` is told where each attribute starts of which only the length was checked. */
  constructor(
    private readonly input: Input,
    private readonly pool: ConstantPool,
    private readonly onSkipped?: (offset: number) => void,
  ) {
    const flags = input.u2();
    const name = pool.className(input.u2());
    const superclass = input.u2();
    const superName = superclass === 0 ? undefined : pool.className(superclass);
    const interfaces = input.list(this.readClass);
    const fields = input.list(this.readField);
    const methods = input.list(this.readMethod);
    const { annotations, signature, sourceFile, sourceMap } = this.readAttributes();
    this.code = {
      name,
      superName,
      interfaces,
      sourceFile,
      sourceMap,
      flags,
      annotations,
      signature,
      fields,
      methods,
      search: new ClassFileSearch(pool, this.bodies),
    };
  }

  private readonly readClass = (): string => this.pool.className(this.input.u2());

  private readonly readField = (): Field => {
    const { input, pool } = this;
    const flags = input.u2();
    const name = pool.text(input.u2());
    const descriptor = pool.text(input.u2());
    const { annotations, signature, constant } = this.readAttributes();
    const initialValue = constant && flags & Access.static ? loadConstant(pool, constant)[0] : undefined;
    return { name, descriptor, flags, annotations, signature, initialValue };
  };

  private readonly readMethod = (): Method => {
    const { input, pool } = this;
    const flags = input.u2();
    const name = pool.text(input.u2());
    const descriptor = pool.text(input.u2());
    const { annotations, signature, throws, code } = this.readAttributes();
    const decodeBody =
      code &&
      (() => translate(code, parameterRegisters(descriptor, !(flags & Access.static)), pool, this.code.name));
    const method = { name, descriptor, flags, annotations, signature, throws, decodeBody };
    if (code) this.bodies.push({ method, code });
    return method;
  };

  private readAttributes(found: Attributes = { annotations: [], throws: [] }): Attributes {
    const { input, pool } = this;
    for (let left = input.u2(); left > 0; left--) {
      const start = input.offset;
      const name = pool.text(input.u2());
      const end = input.u4() + input.offset;
      if (!this.addAttribute(name, end, found)) {
        input.skip(end - input.offset);
        this.onSkipped?.(start);
      }
      if (input.offset !== end) throw new Error(`a ${name} attribute has the wrong length`);
    }
    return found;
  }

  /** False for one that nothing reads. */
  private addAttribute(name: string, end: number, found: Attributes): boolean {
    const { input, pool } = this;
    if (name === "Code" && !found.code) this.addCode(found);
    else if (name === "LineNumberTable" && found.code) {
      found.code.lineTables.push(input.offset);
      input.skip(4 * input.u2());
    } else if (name === "Signature") found.signature = pool.text(input.u2());
    else if (name === "SourceFile") found.sourceFile = pool.text(input.u2());
    else if (name === "SourceDebugExtension") found.sourceMap = input.text(end - input.offset);
    else if (name === "ConstantValue") found.constant = input.u2();
    else if (name === "Exceptions") found.throws = input.list(this.readClass);
    else if (name === "BootstrapMethods")
      pool.bootstraps = input.list(() => [input.u2(), ...input.list(() => input.u2())]);
    else {
      const annotations = readAnnotations(name, input, pool);
      if (!annotations) return false;
      found.annotations = found.annotations.concat(annotations);
    }
    return true;
  }

  private addCode(found: Attributes): void {
    const { input, pool } = this;
    input.skip(2);
    const maxLocals = input.u2();
    const size = input.u4();
    const start = input.offset;
    input.skip(size);
    const handlers = input.list((): Handler => {
      const start = input.u2();
      const end = input.u2();
      const target = input.u2();
      const type = input.u2();
      return { start, end, target, type: type === 0 ? undefined : pool.className(type) };
    });
    found.code = { file: input.view, start, size, maxLocals, handlers, lineTables: [] };
    this.readAttributes(found);
  }
}
