import { distinct, groupBy } from "../collections.js";
import { CREATED_BY_NAME } from "../platform/logging.js";
import { DEX_CLASS_LOADERS, isWatched, LOGGING, packagesRoutedBy } from "../platform/packages.js";
import type { ReferenceKind } from "../report-types.js";
import type { ClassFacts, MemberFacts, Use } from "./facts.js";
import type { ReadContext } from "./read-context.js";

const ACC_STATIC = 0x8;
const ACC_ABSTRACT = 0x400;
const MAX_USES_PER_CLASS = 1_000_000;

export interface ClassHeader {
  name: string;
  superName: string | undefined;
  interfaces: string[];
  sourceFile: string | undefined;
  accessFlags: number;
  members: { name: string; descriptor: string }[];
}

export interface MemberReference {
  /** A class name, or the descriptor of an array type. */
  owner: string;
  name: string;
  descriptor: string;
}

/** What each instruction that names one member adds to the facts. */
interface MemberEffect {
  isRecorded: boolean;
  passedTypes: string[];
}

export interface BuiltClass {
  facts: ClassFacts;
  /** False when no rule could care about the class. */
  matters: boolean;
}

export type Position = Pick<Use, "line" | "pc">;

const NOWHERE: Position = { line: undefined, pc: undefined };
const nowhere = (): Position => NOWHERE;

/** Turns what either reader meets in a class into facts, so that both follow the same conventions. */
export class ClassBuilder {
  private readonly facts: ClassFacts;
  private readonly mayBeLoader: boolean;
  /** False when a member matters only if its owner or its descriptor names a watched class. */
  readonly wantsEveryMember: boolean;
  private readonly helpers = new Set<string>();
  private readonly declared: Map<string, ClassHeader["members"]>;
  private readonly effects = new Map<MemberReference, MemberEffect>();
  private uses: Use[];
  /** Types that the current member passes or receives. Only those that it has no other use of are kept. */
  private readonly passedTypes = new Map<string, Position>();
  private useCount = 0;
  private hasStubMessage = false;
  private createsRuntimeException = false;
  /** Says where the current instruction is. Only asked when there is something to record. */
  position: () => Position = nowhere;

  constructor(
    header: ClassHeader,
    private readonly context: ReadContext,
  ) {
    const { name, superName, interfaces, sourceFile, accessFlags } = header;
    this.declared = groupBy(header.members, (member) => member.name);
    this.uses = [];
    this.facts = {
      name,
      superName,
      interfaces,
      sourceFile,
      isAbstract: (accessFlags & ACC_ABSTRACT) !== 0,
      code: "none",
      uses: this.uses,
      fields: [],
      methods: [],
      routes: [],
      helpers: [],
    };
    this.mayBeLoader =
      superName !== undefined && (DEX_CLASS_LOADERS.includes(superName) || context.followed.has(superName));
    this.wantsEveryMember = this.mayBeLoader || context.followed.size > 0;
    if (superName !== undefined && isWatched(superName)) this.add("extends", superName);
    for (const implemented of interfaces.filter(isWatched)) this.add("implements", implemented);
  }

  /** Later uses belong to this field or method. */
  beginMember(name: string, descriptor: string, accessFlags: number): void {
    this.endMember();
    const member: MemberFacts = { name, descriptor, isStatic: (accessFlags & ACC_STATIC) !== 0, uses: [] };
    const isMethod = descriptor.startsWith("(");
    (isMethod ? this.facts.methods : this.facts.fields).push(member);
    this.uses = member.uses;
    this.hasStubMessage = this.createsRuntimeException = false;
    this.position = nowhere;
    this.types(isMethod ? "method-type" : "field-type", descriptor);
  }

  types(kind: ReferenceKind, descriptor: string): void {
    if (kind === "new" && descriptor === "Ljava/lang/RuntimeException;") this.createsRuntimeException = true;
    this.addAll(kind, this.context.watchedIn(descriptor));
  }

  /** Records what a generic signature adds to the erased declaration. */
  signature(signature: string): void {
    for (const target of this.context.watchedIn(signature)) {
      const isErased = this.uses.some((use) => use.target === target && use.kind !== "annotation");
      if (!isErased) this.add("signature", target);
    }
  }

  member(kind: ReferenceKind, reference: MemberReference, isStatic: boolean): void {
    const { owner, name, descriptor } = reference;
    const { isRecorded, passedTypes } = this.effects.get(reference) ?? this.learn(reference);
    if (isRecorded) {
      const { line, pc } = this.position();
      this.record({ kind, target: owner, member: name, descriptor, isStatic, line, pc });
    } else if (owner.startsWith("[")) {
      this.types("array", owner);
    }
    this.addAll("used-type", passedTypes);
  }

  string(text: string): void {
    if (text === "Stub!") this.hasStubMessage = true;
    if (CREATED_BY_NAME.has(text) && this.facts.name.startsWith(LOGGING)) this.add("by-name", text);
    const routes = packagesRoutedBy(text);
    if (routes.length > 0) this.facts.routes = distinct([...this.facts.routes, ...routes]);
  }

  endCode(): void {
    if (this.hasStubMessage && this.createsRuntimeException) this.facts.code = "stub";
    // A stub's static initialiser throws nothing, so it says nothing about the class.
    else if (this.facts.code === "none" && this.facts.methods.at(-1)?.name !== "<clinit>")
      this.facts.code = "real";
  }

  finish(): BuiltClass {
    this.endMember();
    const { facts, context } = this;
    facts.helpers = [...this.helpers].filter((name) => !/^(javax?|android|dalvik)\./.test(name));
    const matters =
      this.useCount > 0 ||
      this.mayBeLoader ||
      facts.routes.length > 0 ||
      isWatched(facts.name) ||
      facts.interfaces.some((name) => context.followed.has(name));
    return { facts, matters };
  }

  private learn(reference: MemberReference): MemberEffect {
    const { owner, name, descriptor } = reference;
    const { context } = this;
    const isOwn =
      owner === this.facts.name && this.declared.get(name)?.some((it) => it.descriptor === descriptor);
    const isRecorded = !isOwn && (isWatched(owner) || context.followed.has(owner));
    const passed = context.watchedIn(descriptor);
    const effect = {
      isRecorded,
      passedTypes: passed.includes(owner) ? passed.filter((it) => it !== owner) : passed,
    };
    this.effects.set(reference, effect);
    if (this.mayBeLoader) this.helpers.add(owner);
    return effect;
  }

  private addAll(kind: ReferenceKind, targets: readonly string[]): void {
    for (let index = 0, target; (target = targets[index]); index++) this.add(kind, target);
  }

  private add(kind: ReferenceKind, target: string): void {
    if (target === this.facts.name) return;
    if (kind !== "used-type") this.record(useOf(kind, target, this.position()));
    else if (!this.passedTypes.has(target)) this.passedTypes.set(target, this.position());
  }

  private endMember(): void {
    if (this.passedTypes.size === 0) return;
    for (const { kind, target } of this.uses) {
      if (kind !== "annotation" && kind !== "signature") this.passedTypes.delete(target);
    }
    for (const [target, position] of this.passedTypes) this.record(useOf("used-type", target, position));
    this.passedTypes.clear();
  }

  private record(use: Use): void {
    if (++this.useCount > MAX_USES_PER_CLASS) throw new Error("over a million references in one class");
    this.uses.push(use);
  }
}

/** With every key, as a member's use has, because objects of one shape keep the rules' loops fast. */
function useOf(kind: ReferenceKind, target: string, { line, pc }: Position): Use {
  return { kind, target, member: undefined, descriptor: undefined, isStatic: false, line, pc };
}
