// Finds the places where a class names the classes of interest.
import { distinct, memoised } from "../collections.js";
import type { ReferenceKind } from "../report-types.js";
import {
  type Body,
  type ClassCode,
  type Declaration,
  type Field,
  type Instruction,
  isFieldAccess,
  isInvoke,
  isStaticOp,
  isTypeUse,
  type Member,
  type MemberOp,
  type MemberReference,
  type Method,
} from "./model.js";
import { classesIn, elementClass, resultClass } from "./names.js";

/** A place in a method or in a class's declarations that names a class, or a member of one. */
export interface CodeSite {
  kind: ReferenceKind;
  target: string;
  member: string | undefined;
  descriptor: string | undefined;
  isStatic: boolean;
  /** The field or method that it is in. Undefined in the class's header. */
  from: Pick<Member, "name" | "descriptor"> | undefined;
  line: number | undefined;
  /** In dex code without lines, R8's mapping takes it for the line. */
  pc: number | undefined;
}

/** Which classes and members to look for. */
export interface Interest {
  /** Whether every use of the class counts. */
  includes(className: string): boolean;
  /** For a member of any other class. */
  includesMember(reference: MemberReference): boolean;
  /** Whether making a lambda of the interface counts as creating one. */
  includesLambda(interfaceName: string): boolean;
  /** False only if a descriptor or a signature surely names none. */
  mayOccurIn(descriptor: string): boolean;
  /** For a string constant. */
  isClassName(text: string): boolean;
}

/** What is kept of a class that is a library's or names a gap in one, so that a repeat scan need not decode it. */
export interface ClassSummary {
  /** Its place among the classes of its archive's index. */
  place: number;
  sourceFile: string | undefined;
  sourceMap: string | undefined;
  /**
   * Its methods only throw `RuntimeException("Stub!")`, are real, or have no code. A placeholder is what D8 packages
   * for a framework class that is newer than minSdk.
   */
  bodies: "stub" | "real" | "none" | "placeholder";
  sites: CodeSite[];
  javassist?: JavassistView;
}

/** A class as Javassist presents it, for the report that reproduces the original plugin's log. */
export interface JavassistView {
  classes: string[];
  calls: { owner: string; method: string; line: number }[];
}

const MAX_SITES_PER_CLASS = 1_000_000;

/** ART skips a catch clause whose class is absent, and looks at a declaration only for reflection. */
const NEVER_THROW: ReferenceKind[] = [
  "field-type",
  "method-type",
  "throws",
  "signature",
  "annotation",
  "catch",
  "used-type",
];

export function canThrow({ kind }: { kind: ReferenceKind }): boolean {
  return !NEVER_THROW.includes(kind);
}

/** With every key, because objects of one shape keep the linker's loops fast. */
export function codeSite(
  kind: ReferenceKind,
  target: string,
  from?: CodeSite["from"],
  pc?: number,
  line?: number,
): CodeSite {
  return { kind, target, member: undefined, descriptor: undefined, isStatic: false, from, line, pc };
}

export function summarise(code: ClassCode, interest: Interest, place = 0): ClassSummary {
  const { bodies, sites } = new SiteFinder(code, interest);
  const { name, sourceFile, sourceMap, fields, methods } = code;
  const isPlaceholder =
    /^(android|java)\./.test(name) &&
    fields.length === 0 &&
    methods.map((it) => it.name).join() === "<clinit>";
  return { place, sourceFile, sourceMap, bodies: isPlaceholder ? "placeholder" : bodies, sites };
}

class SiteFinder {
  readonly sites: CodeSite[] = [];
  bodies: ClassSummary["bodies"] = "none";
  // These are about the member in hand.
  private from: CodeSite["from"];
  private firstSite = 0;
  private body: Body | undefined;
  /** Types that it passes or receives, and where first. Only those that it has no other use of are kept. */
  private readonly passedTypes = new Map<string, number | undefined>();

  constructor(
    private readonly code: ClassCode,
    private readonly interest: Interest,
  ) {
    this.addIfWanted("extends", code.superName);
    for (const implemented of code.interfaces) this.addIfWanted("implements", implemented);
    this.declaration(code);
    for (const field of code.fields)
      this.member(field, "field-type", () => {
        this.field(field);
      });
    for (const method of code.methods)
      this.member(method, "method-type", () => {
        this.method(method);
      });
  }

  private field(field: Field): void {
    this.declaration(field);
    if (field.initialValue && field.initialValue.op !== "constant")
      this.instruction(field.initialValue, undefined);
  }

  private method(method: Method): void {
    for (const thrown of method.throws) this.addIfWanted("throws", thrown);
    this.declaration(method);
    const body = (this.body = method.decodeBody?.());
    if (!body) return;
    for (const it of body.instructions) this.instruction(it, it.pc);
    // One catch clause becomes several handlers where the compiler splits the guarded range.
    const clauses = new Map(body.handlers.map((it) => [`${it.target} ${it.type ?? ""}`, it]));
    for (const { type, target } of clauses.values()) this.addIfWanted("catch", type, target);

    if (isStub(body)) this.bodies = "stub";
    // A stub's static initialiser throws nothing, so it says nothing about the class.
    else if (this.bodies === "none" && method.name !== "<clinit>") this.bodies = "real";
  }

  private member({ name, descriptor }: Member, kind: ReferenceKind, findSites: () => void): void {
    this.from = { name, descriptor };
    this.firstSite = this.sites.length;
    for (const target of this.wantedIn(descriptor)) this.add(kind, target);
    findSites();
    if (this.passedTypes.size === 0) return;
    for (const site of this.sites.slice(this.firstSite))
      if (!["annotation", "signature", "by-name"].includes(site.kind)) this.passedTypes.delete(site.target);
    for (const [target, pc] of this.passedTypes) this.add("used-type", target, pc);
    this.passedTypes.clear();
  }

  private declaration({ annotations, signature = "" }: Declaration): void {
    for (const { type, classes } of annotations)
      for (const name of [type, ...classes]) this.addIfWanted("annotation", name);
    for (const target of this.wantedIn(signature)) {
      const isErased = this.sites
        .slice(this.firstSite)
        .some((it) => it.target === target && it.kind !== "annotation");
      if (!isErased) this.add("signature", target);
    }
  }

  private instruction(it: Instruction, pc: number | undefined): void {
    if (it.subject === undefined) return;
    if (isInvoke(it)) this.memberUse("call", it.op, it.subject, pc);
    else if (isFieldAccess(it))
      this.memberUse(it.op.startsWith("get") ? "field-read" : "field-write", it.op, it.subject, pc);
    else if (isTypeUse(it)) this.addIfWanted(it.op, elementClass(it.subject), pc);
    else if (it.op === "method-handle")
      this.memberUse("method-reference", it.subject.op, it.subject.member, pc);
    else if (it.op === "method-type") this.pass(this.wantedIn(it.subject), pc);
    else if (it.op === "dynamic") this.callSite(it.subject, pc);
    else if (typeof it.subject === "string" && this.interest.isClassName(it.subject))
      this.add("by-name", it.subject, pc);
  }

  private callSite(descriptor: string, pc: number | undefined): void {
    const made = resultClass(descriptor);
    if (made !== undefined && this.interest.includesLambda(made)) this.add("new", made, pc);
    this.pass(this.wantedIn(descriptor), pc);
  }

  private memberUse(
    kind: ReferenceKind,
    op: MemberOp,
    reference: MemberReference,
    pc: number | undefined,
  ): void {
    const { owner: target, name: member, descriptor } = reference;
    const { isRecorded, passed } = this.effectOf(reference);
    const { from } = this;
    if (isRecorded)
      this.record({ kind, target, member, descriptor, isStatic: isStaticOp(op), from, line: undefined, pc });
    else if (target.startsWith("[")) this.addIfWanted("array", elementClass(target), pc);
    this.pass(passed, pc);
  }

  private readonly effectOf = memoised((reference: MemberReference) => {
    const { code, interest } = this;
    const { owner, name, descriptor } = reference;
    const isSame = (it: Member): boolean => it.name === name && it.descriptor === descriptor;
    const isOwn = (): boolean =>
      owner === code.name && (code.methods.some(isSame) || code.fields.some(isSame));
    const isRecorded = (interest.includes(owner) || interest.includesMember(reference)) && !isOwn();
    return { isRecorded, passed: this.wantedIn(descriptor).filter((it) => it !== owner) };
  });

  private wantedIn(descriptor: string): string[] {
    const { interest } = this;
    return interest.mayOccurIn(descriptor)
      ? distinct(classesIn(descriptor).filter((it) => interest.includes(it)))
      : [];
  }

  private pass(types: readonly string[], pc: number | undefined): void {
    for (const type of types) if (!this.passedTypes.has(type)) this.passedTypes.set(type, pc);
  }

  private addIfWanted(kind: ReferenceKind, target: string | undefined, pc?: number): void {
    if (target !== undefined && this.interest.includes(target)) this.add(kind, target, pc);
  }

  private add(kind: ReferenceKind, target: string, pc?: number): void {
    if (target !== this.code.name) this.record(codeSite(kind, target, this.from, pc));
  }

  private record(site: CodeSite): void {
    if (site.pc !== undefined) site.line = this.body?.lineAt(site.pc);
    if (this.sites.push(site) > MAX_SITES_PER_CLASS)
      throw new Error("over a million references in one class");
  }
}

function isStub({ instructions }: Body): boolean {
  const has = (op: string, subject: string): boolean =>
    instructions.some((it) => it.subject === subject && it.op === op);
  return has("constant", "Stub!") && has("new", "java.lang.RuntimeException");
}
