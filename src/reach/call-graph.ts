import type { Body, ClassCode, Field, Member, Method } from "../code/model.js";
import { distinct, getOrAdd } from "../collections.js";
import type { Artifact } from "../inputs/artifacts.js";
import { type Declared, type Resolution, Resolver } from "../link/resolver.js";
import { isWatched } from "../platform/packages.js";
import type { ClassIndex, IndexedClass } from "../program/class-index.js";

/** The steps in a class's life that running code can bring about. */
export type Stage =
  | "loaded"
  | "initialised"
  /** An object of it exists. */
  | "created"
  /** Reflection creates it. */
  | "named"
  /** Reflection creates it, and can call any of its methods. */
  | "opened"
  /** Reflection looks at its declarations. */
  | "inspected";

/** A method that runs, a stage of a class, a virtual call, or all that an SDK's unseen code may get to. */
export class Node {
  readonly incoming: Edge[] = [];
  readonly outgoing: Edge[] = [];
  /** For a created class: the edges that wait for it. */
  enables: Edge[] | undefined = undefined;
  isReached = false;
  /** Whether only a doubtful edge leads to it. */
  isDoubtful = false;

  constructor(
    readonly kind: Stage | "method" | "call" | "sdk",
    readonly type: Type,
  ) {}
}

export class MethodNode extends Node {
  constructor(
    readonly id: number,
    type: Type,
    readonly owner: IndexedClass,
    readonly method: Method,
  ) {
    super("method", type);
  }
}

export interface Edge {
  /** Undefined at an entry point. */
  from: Node | undefined;
  to: Node;
  /** For an edge from a method: the index of its instruction. */
  at: number;
  /** For a virtual call: the creation of the receiver. */
  needs: Node | undefined;
  label: Label | undefined;
}

/** What sets an edge apart from a plain call. */
export interface Label {
  /** Why it is taken for granted. A catch around such an edge does not cover it, unless it `isAtOnce`. */
  assumed?: string;
  isAtOnce?: boolean;
  /** Set where it is only suspected: why, in a sentence. */
  doubt?: string;
  /** For an entry point. */
  rank?: number;
  /** Whether a class that cannot load throws ClassNotFoundException here. */
  isLookup?: boolean;
  /** The edge exists only if this class loads from the app. */
  viaBundled?: string;
  /** The edge exists only if this class loads from Android. */
  viaPlatform?: string;
  /** The target is an optional back end, which is passed over if this class is absent. */
  probe?: string;
}

export interface VirtualCall {
  node: Node;
  called: Omit<Member, "flags">;
  resolved: Resolution | undefined;
}

/** A class's name. The app may define it once, several times or not at all. */
export class Type {
  readonly isWatched: boolean;
  readonly stages: Partial<Record<Stage, Node>> = {};
  readonly createdSubtypes: Type[] = [];
  /** By name and descriptor. */
  readonly virtualCalls = new Map<string, VirtualCall>();
  /** Methods that a keep rule keeps as long as the class is used. */
  readonly keptMethods: MethodNode[] = [];
  /** Set once it has been decoded. */
  declared: ClassCode | undefined = undefined;
  readonly methods: MethodNode[] = [];
  hasSubtypes: boolean | undefined = undefined;
  canFailToLoad: boolean | undefined = undefined;

  constructor(
    readonly name: string,
    readonly definitions: readonly IndexedClass[],
    readonly isInSlice: boolean,
  ) {
    this.isWatched = isWatched(name);
  }

  at(stage: Stage): Node {
    return (this.stages[stage] ??= new Node(stage, this));
  }
}

/** The classes of a program as it was built. Each is decoded on first use, so code that never runs costs little. */
export class CallGraph {
  readonly resolver: Resolver;
  readonly entryPoints: Edge[] = [];
  private readonly sliceNames: Set<string>;
  private readonly types = new Map<string, Type>();
  private readonly nodes = new Map<Member, MethodNode>();

  constructor(
    readonly index: ClassIndex,
    readonly slice: ReadonlySet<IndexedClass>,
    onTooDeep: (className: string) => void,
  ) {
    this.sliceNames = new Set(Array.from(slice, (it) => it.name));
    this.resolver = new Resolver((name) => this.decode(this.type(name)), onTooDeep);
  }

  type(name: string): Type {
    return getOrAdd(this.types, name, this.createType);
  }

  findInSlice(name: string): Type | undefined {
    return this.sliceNames.has(name) ? this.type(name) : undefined;
  }

  /** A class's declarations, unless only artifacts that are left out define it. */
  declaredUnless(name: string, excluded: readonly Artifact[] = []): Declared | undefined {
    const type = this.type(name);
    return type.definitions.some((it) => !excluded.includes(it.artifact)) ? this.decode(type) : undefined;
  }

  methodsOf(type: Type): MethodNode[] {
    this.decode(type);
    return type.methods;
  }

  fieldsOf(type: Type): readonly Field[] {
    return this.decode(type)?.fields ?? [];
  }

  hasSubtypes(type: Type): boolean {
    return (type.hasSubtypes ??= this.index.subtypesOf(type.name).length > 0);
  }

  /** Empty for one of Android's. */
  nodesOf(resolution: Resolution | undefined): MethodNode[] {
    return resolution?.members.map((it) => this.nodes.get(it)).filter((it) => it !== undefined) ?? [];
  }

  /** The type and those above it. */
  lineageOf(type: Type): Type[] {
    return Array.from(this.resolver.lineageOf(type.name).types, (name) => this.type(name));
  }

  bodyOf({ owner, method }: MethodNode): Body | undefined {
    return this.index.bodyOf(owner, method);
  }

  private readonly createType = (name: string): Type => {
    const definitions = name.startsWith("java.") ? [] : this.index.definitionsOf(name);
    return new Type(name, definitions, this.sliceNames.has(name));
  };

  /** Several definitions count as one that has all of their members. */
  private decode(type: Type): ClassCode | undefined {
    if (type.declared) return type.declared;
    const all = type.definitions.map((owner) => {
      const code = this.index.codeOf(owner);
      for (const method of code.methods) {
        const node = new MethodNode(this.nodes.size, type, owner, method);
        this.nodes.set(method, node);
        type.methods.push(node);
      }
      return code;
    });
    const [first] = all;
    if (!first || all.length === 1) return (type.declared = first);
    const [fields, methods] = [all.flatMap((it) => it.fields), all.flatMap((it) => it.methods)];
    return (type.declared = {
      ...first,
      fields,
      methods,
      interfaces: distinct(all.flatMap((it) => it.interfaces)),
    });
  }
}
