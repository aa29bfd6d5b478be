import { distinct } from "../collections.js";
import { isLoggingCode, isNamedByLogging } from "../platform/logging.js";
import {
  DEX_CLASS_LOADERS,
  isWatched,
  isWatchedClassName,
  mayNameWatched,
  packagesRoutedBy,
} from "../platform/packages.js";
import type { ReferenceKind } from "../report-types.js";
import type { ClassFacts, MemberFacts, Use } from "./facts.js";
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
import { classesIn, elementClass } from "./names.js";

const MAX_USES_PER_CLASS = 1_000_000;
const NO_HEIRS: ReadonlySet<string> = new Set();
const NO_CLASSES: string[] = [];

/**
 * Finds a class's references. `heirs` are the app's classes whose members count like a watched class's.
 * Undefined when no rule could care about the class, unless it `isWanted` anyway.
 */
export function factsOf(code: ClassCode, heirs = NO_HEIRS, isWanted = false): ClassFacts | undefined {
  const finder = new ReferenceFinder(code, heirs);
  const facts = finder.find();
  const matters =
    finder.useCount > 0 ||
    finder.mayBeLoader ||
    facts.routes.length > 0 ||
    isWatched(code.name) ||
    code.interfaces.some((name) => heirs.has(name));
  return matters || isWanted ? facts : undefined;
}

function watchedIn(descriptor: string): string[] {
  return mayNameWatched(descriptor) ? distinct(classesIn(descriptor).filter(isWatched)) : NO_CLASSES;
}

class ReferenceFinder {
  readonly mayBeLoader: boolean;
  useCount = 0;
  private kindOfCode: ClassFacts["code"] = "none";
  private readonly routes = new Set<string>();
  private readonly helpers = new Set<string>();
  private readonly strings: string[] = [];
  private readonly effects = new Map<MemberReference, { isRecorded: boolean; passed: string[] }>();
  // These are about the member in hand.
  private uses: Use[] = [];
  private body: Body | undefined;
  /** Types that it passes or receives, and where first. Only those that it has no other use of are kept. */
  private readonly passedTypes = new Map<string, number | undefined>();

  constructor(
    private readonly code: ClassCode,
    private readonly heirs: ReadonlySet<string>,
  ) {
    const { superName = "" } = code;
    this.mayBeLoader = DEX_CLASS_LOADERS.includes(superName) || heirs.has(superName);
  }

  find(): ClassFacts {
    const { code, uses } = this;
    const { name, superName, interfaces, sourceFile, flags } = code;
    this.addWatched("extends", superName);
    for (const implemented of interfaces) this.addWatched("implements", implemented);
    this.declaration(code);
    const fields = code.fields.map((field) => this.field(field));
    const methods = code.methods.map((method) => this.method(method));
    for (const method of methods)
      method.uses = method.uses.filter((it) => it.kind !== "by-name" || this.isLoadedByName(it.target));
    const helpers = [...this.helpers].filter((it) => !/^(javax?|android|dalvik)\./.test(it));
    const routes = [...this.routes];
    return {
      name,
      superName,
      interfaces,
      sourceFile,
      flags,
      code: this.kindOfCode,
      uses,
      fields,
      methods,
      routes,
      helpers,
    };
  }

  private field(field: Field): MemberFacts {
    return this.member(field, "field-type", () => {
      this.declaration(field);
      if (field.initialValue && field.initialValue.op !== "constant")
        this.instruction(field.initialValue, undefined);
    });
  }

  private method(method: Method): MemberFacts {
    return this.member(method, "method-type", () => {
      for (const thrown of method.throws) this.addWatched("throws", thrown);
      this.declaration(method);
      const body = (this.body = method.decodeBody?.());
      if (!body) return;
      for (const it of body.instructions) this.instruction(it, it.pc);
      // One catch clause becomes several handlers where the compiler splits the guarded range.
      const clauses = new Map(body.handlers.map((it) => [`${it.target} ${it.type ?? ""}`, it]));
      for (const { type, target } of clauses.values()) this.addWatched("catch", type, target);

      if (this.strings.at(-1) === "Stub!" && isStub(body)) this.kindOfCode = "stub";
      // A stub's static initialiser throws nothing, so it says nothing about the class.
      else if (this.kindOfCode === "none" && method.name !== "<clinit>") this.kindOfCode = "real";
    });
  }

  private member(
    { name, descriptor, flags }: Member,
    kind: ReferenceKind,
    findUses: () => void,
  ): MemberFacts {
    const uses: Use[] = (this.uses = []);
    for (const target of watchedIn(descriptor)) this.add(kind, target);
    findUses();
    if (this.passedTypes.size > 0) {
      for (const use of uses)
        if (!["annotation", "signature", "by-name"].includes(use.kind)) this.passedTypes.delete(use.target);
      for (const [target, pc] of this.passedTypes) this.add("used-type", target, pc);
      this.passedTypes.clear();
    }
    return { name, descriptor, flags, uses };
  }

  private declaration({ annotations, signature }: Declaration): void {
    for (const { type, classes } of annotations)
      for (const name of [type, ...classes]) this.addWatched("annotation", name);
    for (const target of watchedIn(signature ?? "")) {
      const isErased = this.uses.some((use) => use.target === target && use.kind !== "annotation");
      if (!isErased) this.add("signature", target);
    }
  }

  private instruction(it: Instruction, pc: number | undefined): void {
    if (it.subject === undefined) return;
    if (isInvoke(it)) this.memberUse("call", it.op, it.subject, pc);
    else if (isFieldAccess(it))
      this.memberUse(it.op.startsWith("get") ? "field-read" : "field-write", it.op, it.subject, pc);
    else if (isTypeUse(it)) this.addWatched(it.op, elementClass(it.subject), pc);
    else if (it.op === "method-handle")
      this.memberUse("method-reference", it.subject.op, it.subject.member, pc);
    else if (it.op === "method-type" || it.op === "dynamic") this.pass(watchedIn(it.subject), pc);
    else if (typeof it.subject === "string") this.string(it.subject, pc);
  }

  private memberUse(
    kind: ReferenceKind,
    op: MemberOp,
    reference: MemberReference,
    pc: number | undefined,
  ): void {
    const { owner: target, name: member, descriptor } = reference;
    const { isRecorded, passed } = this.effects.get(reference) ?? this.learn(reference);
    if (isRecorded)
      this.record({ kind, target, member, descriptor, isStatic: isStaticOp(op), line: undefined, pc });
    else if (target.startsWith("[")) this.addWatched("array", elementClass(target), pc);
    this.pass(passed, pc);
  }

  private learn(reference: MemberReference): { isRecorded: boolean; passed: string[] } {
    const { owner, name, descriptor } = reference;
    const { code } = this;
    const isSame = (it: Member): boolean => it.name === name && it.descriptor === descriptor;
    const isRecorded =
      (isWatched(owner) || this.heirs.has(owner)) &&
      !(owner === code.name && (code.methods.some(isSame) || code.fields.some(isSame)));
    const effect = { isRecorded, passed: watchedIn(descriptor).filter((it) => it !== owner) };
    this.effects.set(reference, effect);
    if (this.mayBeLoader) this.helpers.add(owner);
    return effect;
  }

  private string(text: string, pc: number | undefined): void {
    this.strings.push(text);
    for (const route of packagesRoutedBy(text)) this.routes.add(route);
    if (isNamedByLogging(text) || isWatchedClassName(text)) this.add("by-name", text, pc);
  }

  private isLoadedByName(className: string): boolean {
    return !isNamedByLogging(className) || isLoggingCode(className, this.code.name, this.strings);
  }

  private pass(types: readonly string[], pc: number | undefined): void {
    for (const type of types) if (!this.passedTypes.has(type)) this.passedTypes.set(type, pc);
  }

  private addWatched(kind: ReferenceKind, target: string | undefined, pc?: number): void {
    if (target !== undefined && isWatched(target)) this.add(kind, target, pc);
  }

  /** With every key, as a member's use has, because objects of one shape keep the rules' loops fast. */
  private add(kind: ReferenceKind, target: string, pc?: number): void {
    if (target !== this.code.name)
      this.record({
        kind,
        target,
        member: undefined,
        descriptor: undefined,
        isStatic: false,
        line: undefined,
        pc,
      });
  }

  private record(use: Use): void {
    if (++this.useCount > MAX_USES_PER_CLASS) throw new Error("over a million references in one class");
    if (use.pc !== undefined) use.line = this.body?.lineAt(use.pc);
    this.uses.push(use);
  }
}

function isStub({ instructions }: Body): boolean {
  const has = (op: string, subject: string): boolean =>
    instructions.some((it) => it.op === op && it.subject === subject);
  return has("constant", "Stub!") && has("new", "java.lang.RuntimeException");
}
