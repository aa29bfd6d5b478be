import { Access, is } from "../code/access.js";
import { Flow } from "../code/flow.js";
import {
  type Body,
  type ClassCode,
  type Instruction,
  type InvokeOp,
  type Member,
  type Method,
  NONE,
} from "../code/model.js";
import { simpleName } from "../code/names.js";
import { distinct, getOrAdd, memoised } from "../collections.js";
import { ALL_LIBRARIES } from "../platform/libraries.js";
import type { AppClass } from "../program/app-class.js";
import type { Hierarchy, Resolution, Signature } from "../program/hierarchy.js";
import type { Program } from "../program/program.js";
import type { Assumption, Doubt } from "./reasons.js";

/** The steps in a class's life that running code can bring about. */
export const STAGES = [
  "loaded",
  "initialised",
  "instantiated",
  // Running code holds its Class object.
  "named",
  "instantiated by reflection",
  // Reflection may look at its declarations, and run any of its methods.
  "reflected",
] as const;
export type Stage = (typeof STAGES)[number];

/**
 * Each stands for any of several instructions: a virtual call on a class, a class's lookup of a name that is not known,
 * and the two ways by which code gets to the classes of its SDK without naming them.
 */
const SUMMARIES = ["any call", "unknown lookup", "loaded by any name", "open to native code"] as const;
export type Summary = (typeof SUMMARIES)[number];

/** A node is only possible if each way to it passes a doubtful edge. */
export const Certainty = { none: 0, possible: 1, sure: 2 } as const;

/** A method, a stage of a class, a virtual call, or a summary. */
export class Node {
  /** Complete once it `isExpanded`. */
  readonly incoming: Edge[] = [];
  /** The edges that start here, or need it. */
  readonly dependents: Edge[] = [];
  isExpanded = false;
  /** What is known of it so far lies between these. */
  certainty: number = Certainty.none;
  ceiling: number;
  /** The edge that has given it its certainty. */
  witness: Edge | undefined = undefined;

  constructor(
    readonly kind: Stage | "method" | "call" | Summary,
    readonly type: Type,
  ) {
    // Each way to this stage is doubtful.
    this.ceiling = kind === "reflected" ? Certainty.possible : Certainty.sure;
  }
}

export class MethodNode extends Node {
  constructor(
    readonly id: number,
    type: Type,
    readonly owner: AppClass,
    readonly method: Method,
  ) {
    super("method", type);
  }
}

export class CallNode extends Node {
  constructor(
    type: Type,
    readonly called: Signature,
    readonly resolved: Resolution | undefined,
  ) {
    super("call", type);
  }
}

export function isSummary({ kind }: Node): boolean {
  return SUMMARIES.some((it) => it === kind);
}

export interface Edge {
  /** Undefined at an entry point. */
  from: Node | undefined;
  to: Node;
  /** For an edge from a method: the index of its instruction. */
  at: number;
  reason: Reason | undefined;
  /** It exists only if this is reached too, as a virtual call needs its receiver to be instantiated. */
  needs: Node | undefined;
}

export function edge(from: Node | undefined, to: Node, reason?: Reason, at = NONE, needs?: Node): Edge {
  return { from, to, at, reason, needs };
}

/** What sets an edge apart from a plain call. */
export interface Reason {
  /** Why it is taken for granted. A catch around such an edge does not cover it, unless it `isCovered`. */
  assumed?: Assumption;
  /** Whether what is thrown at its end comes out of its instruction, as it is. */
  isCovered?: boolean;
  /** Set where it is only possible. */
  doubt?: Doubt;
  /** It is a last resort, which counts only if its start is sure and none of these is. */
  unless?: () => Node[];
  /** For an entry point. */
  rank?: number;
  /** Whether a class that cannot load throws ClassNotFoundException here. */
  isLookup?: boolean;
  /** Where the instruction calls a helper that makes the lookup: that one, and the index of its lookup. */
  helper?: { node: MethodNode; at: number };
  /** The edge exists only if this class loads from the app. */
  viaBundled?: string;
  /** The edge exists only if this class loads from Android. */
  viaAndroid?: string;
}

/** A class's name. The app may define it once, several times or not at all. */
export class Type {
  private readonly nodes: Partial<Record<Stage | Summary, Node>> = {};
  /** By name and descriptor. */
  readonly calls = new Map<string, CallNode>();

  constructor(
    readonly name: string,
    readonly definitions: readonly AppClass[],
    readonly isBundled: boolean,
  ) {}

  at(kind: Stage | Summary): Node {
    return (this.nodes[kind] ??= new Node(kind, this));
  }
}

/** The nodes of a program as it was built. Each is made on first use. */
export class CallGraph {
  readonly hierarchy: Hierarchy;
  private readonly methods = new Map<Member, MethodNode>();

  /** Only the classes in play are searched for calls. */
  constructor(
    readonly program: Program,
    private readonly isInPlay: (it: AppClass) => boolean = () => true,
  ) {
    this.hierarchy = program.asBuilt;
  }

  readonly type = memoised((name: string): Type => {
    const { index, bundled, stubs } = this.program;
    const definitions = name.startsWith("java.")
      ? []
      : index.definitionsOf(name).filter((it) => !stubs.has(it));
    const isBundled = definitions.some((it) => bundled.has(it));
    return new Type(name, definitions, isBundled);
  });

  /** The type itself comes first, here and in the next two. */
  supertypesOf(type: Type): Type[] {
    return Array.from(this.hierarchy.supertypesOf(type.name).all, (name) => this.type(name));
  }

  readonly subtypesOf = memoised((type: Type) => this.with(type, this.program.index.subtypesOf([type.name])));

  mentioning(type: Type): Type[] {
    return this.with(type, this.program.index.mentioning(type.name).filter(this.isInPlay));
  }

  directSubtypesOf(type: Type): Type[] {
    return this.with(type, this.program.index.directSubtypesOf(type.name)).slice(1);
  }

  nodeOf(owner: AppClass, method: Method): MethodNode {
    return getOrAdd(
      this.methods,
      method,
      () => new MethodNode(this.methods.size, this.type(owner.name), owner, method),
    );
  }

  methodsOf({ definitions }: Type, isWanted?: (method: Method) => boolean): MethodNode[] {
    return definitions.flatMap((owner) =>
      (isWanted ? owner.code.methods.filter(isWanted) : owner.code.methods).map((it) =>
        this.nodeOf(owner, it),
      ),
    );
  }

  /** Those that a search of its code leaves. */
  methodsFound({ definitions }: Type, narrow: (code: ClassCode) => readonly Method[]): MethodNode[] {
    const found: MethodNode[] = [];
    for (const owner of definitions)
      for (const it of this.program.index.attempt(owner, () => narrow(owner.code)) ?? [])
        found.push(this.nodeOf(owner, it));
    return found;
  }

  /** Empty for a field, and for a method of Android's. */
  nodesOf(resolution: Resolution | undefined): MethodNode[] {
    if (!resolution || resolution.owner.isAndroids) return [];
    const { owner, members } = resolution;
    const known = members.length === 1 && this.methods.get(members[0]);
    return known ? [known] : this.methodsOf(this.type(owner.name), (it) => members.includes(it));
  }

  /** The one method that a call can run, if it is the app's. */
  boundCallee({ op, subject }: Instruction<InvokeOp>): MethodNode | undefined {
    const { program, hierarchy } = this;
    const [callee, duplicate] = hierarchy.isApps(subject.owner)
      ? this.nodesOf(hierarchy.resolve(subject))
      : [];
    // Android's copy of a bundled class can have other code.
    if (!callee || duplicate || ALL_LIBRARIES.androidClass(callee.type.name)) return undefined;
    if (op !== "invoke-virtual" || is(callee.method, Access.private | Access.final)) return callee;
    return hierarchy.hasFlag(subject.owner, Access.interface) ||
      program.index.directSubtypesOf(subject.owner).length > 0
      ? undefined
      : callee;
  }

  callOf(type: Type, called: Signature): CallNode {
    const { name, descriptor } = called;
    return getOrAdd(
      type.calls,
      name + descriptor,
      () => new CallNode(type, called, this.hierarchy.resolve({ owner: type.name, name, descriptor })),
    );
  }

  /** For a method that is looked at once. Most are, and their bodies would fill the heap. */
  decode({ owner, method }: MethodNode): Body | undefined {
    return this.program.index.bodyOf(owner, method);
  }

  readonly bodyOf = memoised((node: MethodNode) => this.decode(node));

  /** With no branch decided. */
  readonly flowOf = memoised((node: MethodNode) => {
    const body = this.bodyOf(node);
    return body && new Flow(body);
  });

  private with(first: Type, others: Iterable<AppClass>): Type[] {
    return distinct([first, ...Array.from(others, (it) => this.type(it.name))]);
  }
}

export function nameOfMethod({ type, method }: MethodNode): string {
  return `${simpleName(type.name)}.${method.name}`;
}
