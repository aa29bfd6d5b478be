import { distinct, getOrAdd } from "../../collections.js";
import type { MemberReference } from "../class-builder.js";
import { ABSENT, type CallFacts, ClassWord, EdgeKind, Flag, KIND_BITS } from "./call-facts.js";
import { ALWAYS, NEVER, UNKNOWN } from "./conditions.js";
import { type Body, Flow, GUARDS_BY_CAUGHT_TYPE, type Handler } from "./flow.js";
import { givesAnswer, isFlag, memberKey } from "./frame.js";
import { MethodEdges } from "./method-edges.js";

export interface Annotated {
  annotations: readonly { type: string; isRuntime: boolean }[];
}

export interface ClassStart extends Annotated {
  name: string;
  superName: string | undefined;
  interfaces: string[];
  sourceFile: string | undefined;
  accessFlags: number;
  fieldAnnotations: Annotated["annotations"];
}

export interface MethodCode {
  edges: MethodEdges;
  size: number;
  handlers: readonly Handler[];
  /** Pairs of an offset and the line that starts there, in the order of offsets. */
  lines: readonly number[];
  /** Only asked for when the method has something to decide. */
  body?(): Body;
}

/** Annotations for compilers and checkers. Some are kept at run time, but no framework calls a method for them. */
const INERT_ANNOTATION =
  /^(dalvik\.annotation|kotlin|org\.checkerframework|org\.jspecify|com\.google\.errorprone|org\.jetbrains\.annotations)\.|\.(Deprecated|SafeVarargs|Nullable|No[nt][nN]ull|CheckForNull|CheckReturnValue|GuardedBy|VisibleForTesting|Beta)$/;
const newMap = (): Map<string, number> => new Map();
const BOUND = Flag.static | Flag.private | Flag.final;

/** Writes the `CallFacts` of one archive, from what either reader meets in it. */
export class CallsBuilder {
  private readonly providers: string[] = [];
  private readonly keepRules: string[] = [];
  private readonly words: number[] = [];
  private readonly strings: string[] = [];
  private readonly indexes = new Map<string, number>();
  private readonly signatures = new Map<string, Map<string, number>>();
  private readonly regions: CallFacts["regions"] = [];
  private readonly outcomes: CallFacts["outcomes"] = [];
  private className = "";
  private classStart = 0;

  beginClass(start: ClassStart): void {
    const { words } = this;
    this.className = start.name;
    this.classStart = words.length;
    words.push(this.indexOf(start.name), this.indexOf(start.superName), this.indexOf(start.sourceFile));
    words.push(
      start.accessFlags & 0xffff,
      this.listOf(start.annotations),
      this.listOf(start.fieldAnnotations),
    );
    words.push(start.interfaces.length, 0);
    for (const name of start.interfaces) words.push(this.indexOf(name));
  }

  /** Only a flag that other classes cannot write is known by what its own class stores in it. */
  field(field: MemberReference, accessFlags: number, startsTrue: boolean): void {
    if (!isFlag(field) || !(accessFlags & Flag.static) || !(accessFlags & (Flag.private | Flag.final)))
      return;
    const isFinal = (accessFlags & Flag.final) !== 0;
    this.outcomes.push({
      member: memberKey(field),
      source: isFinal ? "final-field" : "field",
      whenTrue: startsTrue ? ALWAYS : NEVER,
      whenFalse: isFinal ? NEVER : ALWAYS,
    });
  }

  method(
    {
      name,
      descriptor,
      accessFlags,
      annotations,
    }: Annotated & { name: string; descriptor: string; accessFlags: number },
    code: MethodCode | undefined,
  ): void {
    const { words } = this;
    const hasTry = code !== undefined && code.handlers.length > 0;
    const isMarked = annotations.some((it) => it.isRuntime && !INERT_ANNOTATION.test(it.type));
    const flags =
      (accessFlags & 0xffff) | (hasTry ? Flag.hasTry : 0) | (isMarked ? Flag.hasRuntimeAnnotation : 0);
    const helper =
      accessFlags & BOUND && givesAnswer(descriptor)
        ? { owner: this.className, name, descriptor }
        : undefined;
    const edges = code?.edges.finish() ?? [];

    const methodCount = this.classStart + ClassWord.methodCount;
    words[methodCount] = (words[methodCount] ?? 0) + 1;
    words.push(this.signatureOf({ name, descriptor }), flags, this.listOf(annotations), code?.size ?? 0);
    words.push(
      hasTry ? 0 : (code?.edges.firstBranch ?? 0),
      code ? this.decide(code, helper) : ABSENT,
      edges.length,
    );
    const lines = code?.lines ?? [];
    let row = 0;
    for (const { kind, offset, owner, member } of edges) {
      while (row < lines.length && (lines[row] ?? 0) <= offset) row += 2;
      words.push(
        kind | (offset << KIND_BITS),
        this.indexOf(owner),
        typeof member === "object" ? this.signatureOf(member) : this.indexOf(member),
        lines[row - 1] ?? 0,
      );
    }
  }

  /** What a class names outside its code counts as named by its static initialiser. */
  constants(classNames: readonly string[], strings: readonly string[]): void {
    if (classNames.length + strings.length === 0) return;
    const edges = new MethodEdges();
    for (const name of distinct(classNames)) edges.type(EdgeKind.literal, name);
    for (const text of strings) edges.string(text);
    edges.branch();
    const head = { name: "<clinit>", descriptor: "()V", accessFlags: Flag.static, annotations: [] };
    if (edges.finish().length > 0) this.method(head, { edges, size: 0, handlers: [], lines: [] });
  }

  text(role: "services" | "keep-rules", text: string): void {
    if (role === "keep-rules") this.keepRules.push(text);
    else for (const [name] of text.replace(/#.*/g, "").matchAll(/\S+/g)) this.providers.push(name);
  }

  finish(): CallFacts {
    const { strings, regions, outcomes, providers, keepRules } = this;
    return { strings, words: new Int32Array(this.words), regions, outcomes, providers, keepRules };
  }

  /** Returns the index of the method's regions. */
  private decide(code: MethodCode, helper: MemberReference | undefined): number {
    const { edges, handlers } = code;
    const isWorthIt =
      edges.hasTest ||
      edges.writtenFlags.length > 0 ||
      (helper && edges.loadsByName) ||
      handlers.some(({ type }) => GUARDS_BY_CAUGHT_TYPE.has(type));
    if (!isWorthIt || !code.body) return ABSENT;
    const flow = Flow.of(code.body());
    const stores =
      flow?.stores.values() ?? edges.writtenFlags.map((it) => ({ member: memberKey(it), ...UNKNOWN }));
    for (const store of stores) this.outcomes.push({ ...store, source: "store" });
    if (!flow) return ABSENT;
    if (helper) {
      const member = memberKey(helper);
      for (const result of flow.results.values()) this.outcomes.push({ ...result, member, source: "result" });
    }
    const regions = flow.regions();
    return regions.length === 0 ? ABSENT : this.regions.push(regions) - 1;
  }

  /** Without joining the two, unless the signature is new. */
  private signatureOf({ name, descriptor }: Pick<MemberReference, "name" | "descriptor">): number {
    const byDescriptor = getOrAdd(this.signatures, name, newMap);
    let index = byDescriptor.get(descriptor);
    if (index === undefined) byDescriptor.set(descriptor, (index = this.strings.push(name + descriptor) - 1));
    return index;
  }

  private listOf(annotations: Annotated["annotations"]): number {
    if (annotations.length === 0) return ABSENT;
    const types = distinct(annotations.map((it) => it.type)).filter((it) => !INERT_ANNOTATION.test(it));
    return types.length === 0 ? ABSENT : this.indexOf(types.join(" "));
  }

  private indexOf(text: string | undefined): number {
    if (text === undefined) return ABSENT;
    let index = this.indexes.get(text);
    if (index === undefined) this.indexes.set(text, (index = this.strings.push(text) - 1));
    return index;
  }
}
