import { isWatchedClassName } from "../../platform/packages.js";
import type { MemberReference } from "../class-builder.js";
import { binaryName, classesIn } from "../names.js";
import { EdgeKind, LATER } from "./call-facts.js";
import { isFlag, isSdkLevel, loadsByName } from "./frame.js";

export interface Edge {
  kind: number;
  offset: number;
  owner: string;
  member: MemberReference | string | undefined;
}

const NAME_PART = /^[\p{L}\d_$./]{1,300}$/u;
const DOTTED = /^\.?[^./]+([./][^./]+)+$/;
/** Where a format string or a concatenation's recipe has its holes. */
// eslint-disable-next-line no-control-regex -- javac marks the holes with it
const HOLE = /\x01|%s/;
const JOINS_STRINGS = /^(append|concat|format|stringPlus|replace)$/;
/** Calls that take a class literal and run none of that class's code. */
const ONLY_LOOKS =
  /^(get(Simple|Canonical)Name|desiredAssertionStatus|getClassLoader|getPackage|getResource(AsStream)?|isInstance|isAssignableFrom|getLog|getLogger)$/;
const REFLECTS = /^(newInstance|get(Declared)?(Method|Constructor)s?)$/;

/** Gathers what one method's instructions lead to. A reader calls it for each in order, with `offset` set. */
export class MethodEdges {
  offset = 0;
  firstBranch = 0x7fffffff;
  /** Whether it reads something that may decide a branch: SDK_INT, a flag, a helper or a watched class's name. */
  hasTest = false;
  loadsByName = false;
  readonly writtenFlags: MemberReference[] = [];
  private readonly edges: Edge[] = [];
  private readonly nameParts: Edge[] = [];
  /** Literals that are only a lock or a logger's name. They stay literals in a method that reflects. */
  private readonly idleLiterals: Edge[] = [];
  private lastLiteral: Edge | undefined;
  /** Where the edges since the last call start. */
  private sinceCall = 0;
  private joinsStrings = false;
  private reflects = false;

  call(kind: number, method: MemberReference): void {
    const { owner, name, descriptor } = method;
    this.pairNames();
    if (this.lastLiteral) {
      if (ONLY_LOOKS.test(name)) this.idleLiterals.push(this.lastLiteral);
      // A name can go on to a logger, or to a class loader.
      if (name !== "getName") this.lastLiteral = undefined;
    }
    this.loadsByName ||= loadsByName(method);
    this.reflects ||= owner === "java.lang.Class" && REFLECTS.test(name);
    if (this.nameParts.length > 0) this.joinsStrings ||= JOINS_STRINGS.test(name);
    const edge = this.add(kind, owner, method);
    this.hasTest ||= edge !== undefined && kind !== EdgeKind.virtualCall && descriptor === "()Z";
    this.sinceCall = this.edges.length;
  }

  /** A lambda's body, or a method reference. */
  handle(kind: number, method: MemberReference): void {
    if (method.name === "<init>") this.add(EdgeKind.create, method.owner);
    this.add(kind | LATER, method.owner, method);
  }

  /** An invokedynamic, whose result may be a lambda with default methods, or a concatenation. */
  dynamicCall(descriptor: string): void {
    const result = descriptor.slice(descriptor.lastIndexOf(")") + 1);
    this.joinsStrings ||= result === "Ljava/lang/String;";
    for (const type of classesIn(result)) this.add(EdgeKind.create, type);
  }

  staticField(field: MemberReference, isWrite: boolean): void {
    this.lastLiteral = undefined;
    if (isWrite && isFlag(field)) this.writtenFlags.push(field);
    else this.hasTest ||= isFlag(field) || isSdkLevel(field);
    this.add(EdgeKind.staticField, field.owner);
  }

  /** `name` is a class's, or an array type's descriptor. */
  type(kind: number, name: string): void {
    const edge = name.startsWith("[")
      ? this.add(EdgeKind.load, classesIn(name)[0] ?? "java.")
      : this.add(kind, name);
    if (kind === EdgeKind.literal) this.lastLiteral = edge;
  }

  string(text: string): void {
    if (!NAME_PART.test(text)) {
      const parts = text.split(HOLE, 5);
      if (parts.length > 1) for (const part of parts) if (NAME_PART.test(part)) this.addPart(part);
      return;
    }
    this.addPart(text);
    if (!DOTTED.test(text)) return;
    this.hasTest ||= isWatchedClassName(text);
    this.add(EdgeKind.name, binaryName(text));
  }

  lock(): void {
    if (this.lastLiteral) this.idleLiterals.push(this.lastLiteral);
    this.lastLiteral = undefined;
  }

  branch(): void {
    this.firstBranch = Math.min(this.firstBranch, this.offset);
    this.lastLiteral = undefined;
    this.sinceCall = this.edges.length;
  }

  /** In the order of offsets. */
  finish(): Edge[] {
    if (!this.reflects) for (const edge of this.idleLiterals) edge.kind = EdgeKind.load;
    if (!this.loadsByName) return this.edges;
    // An obfuscated name can lack a package.
    const parts = this.joinsStrings ? this.nameParts : this.nameParts.filter((it) => !it.owner.includes("."));
    const added = parts.map((part) => (this.joinsStrings ? part : { ...part, kind: EdgeKind.name }));
    return [...this.edges, ...added].sort((a, b) => a.offset - b.offset);
  }

  /** Two names in one call, as in `tryLoad("org.apache.commons.logging.Log", "sdk.CommonsLogger")`. */
  private pairNames(): void {
    if (!this.hasTest || this.edges.length - this.sinceCall < 2) return;
    const names = this.edges.slice(this.sinceCall).filter((edge) => edge.kind === EdgeKind.name);
    const watched = names.filter((edge) => isWatchedClassName(edge.owner));
    const backEnd = names.find((edge) => !watched.includes(edge));
    if (backEnd && names.length === 2 && watched[0])
      Object.assign(backEnd, { kind: EdgeKind.backEnd, member: watched[0].owner });
  }

  private addPart(text: string): void {
    this.nameParts.push({
      kind: EdgeKind.namePart,
      offset: this.offset,
      owner: binaryName(text),
      member: undefined,
    });
  }

  /** Nothing that the JDK runs is the app's, except callbacks, which are found from the created classes. */
  private add(kind: number, owner: string, member?: MemberReference): Edge | undefined {
    if (owner.startsWith("java.") || owner.startsWith("[")) return undefined;
    const edge = { kind, offset: this.offset, owner, member };
    this.edges.push(edge);
    return edge;
  }
}
