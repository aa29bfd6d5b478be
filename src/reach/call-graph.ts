import { Access, is } from "../code/access.js";
import { type Body, type Instruction, type InvokeOp, type Member, type Method, NONE } from "../code/model.js";
import { simpleName } from "../code/names.js";
import { getOrAdd } from "../collections.js";
import { hierarchyAsBuilt } from "../link/device.js";
import type { Hierarchy, Resolution, Signature } from "../link/hierarchy.js";
import type { AppClass } from "../program/app-class.js";
import type { Program } from "../program/program.js";

/** The steps in a class's life that running code can bring about. */
export type Stage =
  | "loaded"
  | "initialised"
  | "instantiated"
  /** Running code holds its Class object. */
  | "named"
  | "instantiated by reflection"
  /** Reflection may look at its declarations, and run any of its methods. */
  | "reflected";

/** The classes of an SDK that code may get to without naming them. */
export type SdkKind = "loaded by any name" | "open to native code";

/** A method, a stage of a class, a virtual call, or some classes of an SDK. */
export class Node {
  readonly incoming: Edge[] = [];
  readonly outgoing: Edge[] = [];
  /** The edges that need it. */
  readonly enables: Edge[] = [];
  /** Undefined until an edge leads to it. It is "possible" if each way passes a doubtful edge. */
  reach: "sure" | "possible" | undefined = undefined;

  constructor(
    readonly kind: Stage | "method" | "call" | SdkKind,
    readonly type: Type,
  ) {}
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
  /** Whether it has been dispatched to the classes that were instantiated before it. */
  isVisited = false;

  constructor(
    type: Type,
    readonly called: Signature,
    readonly resolved: Resolution | undefined,
  ) {
    super("call", type);
  }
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
  /** Why it is taken for granted. A catch around such an edge does not cover it, unless it `isAtOnce`. */
  assumed?: string;
  isAtOnce?: boolean;
  /** Set where it is only possible: why, in a sentence. */
  doubt?: string;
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
  readonly stages: Partial<Record<Stage, Node>> = {};
  /** Both hold the type itself, if it qualifies. */
  readonly instantiatedSubtypes: Type[] = [];
  readonly namedSubtypes: Type[] = [];
  /** By name and descriptor. */
  readonly calls = new Map<string, CallNode>();

  constructor(
    readonly name: string,
    readonly definitions: readonly AppClass[],
    readonly isInSlice: boolean,
    readonly isBundled: boolean,
  ) {}

  at(stage: Stage): Node {
    return (this.stages[stage] ??= new Node(stage, this));
  }
}

/** The nodes of a program as it was built. Each is made on first use, so code that never runs costs little. */
export class CallGraph {
  readonly hierarchy: Hierarchy;
  readonly entryPoints: Edge[] = [];
  private readonly sliceNames: Set<string>;
  private readonly types = new Map<string, Type>();
  private readonly methods = new Map<Member, MethodNode>();

  constructor(
    readonly program: Program,
    readonly slice: ReadonlySet<AppClass>,
  ) {
    this.sliceNames = new Set(Array.from(slice, (it) => it.name));
    this.hierarchy = hierarchyAsBuilt(program);
  }

  type(name: string): Type {
    return getOrAdd(this.types, name, this.createType);
  }

  findInSlice(name: string): Type | undefined {
    return this.sliceNames.has(name) ? this.type(name) : undefined;
  }

  /** The type itself comes first. */
  supertypesOf(type: Type): Type[] {
    return Array.from(this.hierarchy.supertypesOf(type.name).all, (name) => this.type(name));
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
    if (!callee || duplicate || program.libraries.androidClass(callee.type.name)) return undefined;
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

  bodyOf({ owner, method }: MethodNode): Body | undefined {
    return this.program.index.bodyOf(owner, method);
  }

  private readonly createType = (name: string): Type => {
    const { index, bundled, stubs } = this.program;
    const definitions = name.startsWith("java.")
      ? []
      : index.definitionsOf(name).filter((it) => !stubs.has(it));
    return new Type(
      name,
      definitions,
      this.sliceNames.has(name),
      definitions.some((it) => bundled.has(it)),
    );
  };
}

export function nameOfMethod({ type, method }: MethodNode): string {
  return `${simpleName(type.name)}.${method.name}`;
}
