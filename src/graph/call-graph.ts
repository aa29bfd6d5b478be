import { setImmediate } from "node:timers/promises";
import type { Artifact } from "../inputs/artifacts.js";
import { isWatched } from "../platform/packages.js";
import {
  ABSENT,
  type CallFacts,
  ClassWord,
  EdgeKind,
  EdgeWord,
  KIND_BITS,
  MethodWord,
  type Region,
} from "../readers/calls/call-facts.js";
import type { Arrival, Cell, Subtype } from "./arrivals.js";

import type { Lineage } from "./hierarchy.js";

/** A method's name and descriptor. There is one object for each, so that maps need not hash its text again. */
export interface Signature {
  text: string;
  name: string;
}

/** A class's name. The app may define it once, several times or not at all. */
export class Type {
  readonly definitions: Definition[] = [];
  readonly isWatched: boolean;
  /** Whether any code, running or not, has a `new` for it. */
  isEverCreated = false;
  /** Methods that a keep rule keeps as long as the class is used. */
  keptMethods: Method[] | undefined = undefined;

  /** As it is when all of the app's own copies load. */
  lineage: Lineage | undefined = undefined;

  readonly loaded: Cell<Arrival> = { head: undefined };
  readonly initialised: Cell<Arrival> = { head: undefined };
  readonly created: Cell<Arrival> = { head: undefined };
  readonly reflected: Cell<Arrival> = { head: undefined };
  readonly createdSubtypes: Cell<Subtype> = { head: undefined };
  virtualCalls: Map<Signature, Cell<Arrival>> | undefined = undefined;
  private bySignature: Map<Signature, Method> | undefined = undefined;

  constructor(readonly name: string) {
    this.isWatched = isWatched(name);
  }

  /** Where several artifacts define the class, any may be the one that loads. The others' methods are twins. */
  get methods(): ReadonlyMap<Signature, Method> {
    if (this.bySignature) return this.bySignature;
    const methods = (this.bySignature = new Map<Signature, Method>());
    for (const definition of this.definitions) {
      definition.forEachMethod((at) => {
        const signature = definition.part.signature(at + MethodWord.signature);
        methods.set(signature, new Method(definition, at, signature, methods.get(signature)));
      });
    }
    return methods;
  }

  /** Twins included. */
  get allMethods(): Method[] {
    const all: Method[] = [];
    for (const first of this.methods.values())
      for (let method: Method | undefined = first; method; method = method.twin) all.push(method);
    return all;
  }
}

/** One archive's facts. Its methods take the place of a word, and look up the name that the word holds. */
export class Part {
  readonly words: Int32Array;
  private readonly types: (Type | undefined)[];
  private readonly signatures: (Signature | undefined)[];

  constructor(
    readonly artifact: Artifact,
    readonly facts: CallFacts,
    private readonly graph: CallGraph,
  ) {
    this.words = facts.words;
    this.types = new Array<undefined>(facts.strings.length).fill(undefined);
    this.signatures = new Array<undefined>(facts.strings.length).fill(undefined);
  }

  word(at: number): number {
    return this.words[at] ?? ABSENT;
  }

  text(at: number): string | undefined {
    return this.word(at) === ABSENT ? undefined : this.facts.strings[this.word(at)];
  }

  list(at: number): string[] {
    return this.text(at)?.split(" ") ?? [];
  }

  type(at: number): Type {
    return (this.types[this.word(at)] ??= this.graph.type(this.text(at) ?? ""));
  }

  signature(at: number): Signature {
    return (this.signatures[this.word(at)] ??= this.graph.signature(this.text(at) ?? ""));
  }

  kindOf(edge: number): number {
    return this.word(edge) & ((1 << KIND_BITS) - 1);
  }

  offsetOf(edge: number): number {
    return this.word(edge) >>> KIND_BITS;
  }

  edgesEnd(method: number): number {
    return method + MethodWord.length + EdgeWord.length * this.word(method + MethodWord.edgeCount);
  }
}

/** A class as one artifact has it. */
export class Definition {
  readonly type: Type;
  readonly flags: number;
  readonly superclass: Type | undefined;
  readonly interfaces: Type[] = [];

  constructor(
    readonly part: Part,
    readonly at: number,
  ) {
    this.type = part.type(at + ClassWord.name);
    this.flags = part.word(at + ClassWord.flags);
    const superName = at + ClassWord.superName;
    this.superclass = part.word(superName) === ABSENT ? undefined : part.type(superName);
    for (let index = 0; index < part.word(at + ClassWord.interfaceCount); index++)
      this.interfaces.push(part.type(at + ClassWord.length + index));
  }

  get supertypes(): Type[] {
    return this.superclass ? [this.superclass, ...this.interfaces] : this.interfaces;
  }

  get sourceFile(): string | undefined {
    return this.part.text(this.at + ClassWord.sourceFile);
  }

  /** Returns where the class ends. */
  forEachMethod(visit: (at: number) => void): number {
    let at = this.at + ClassWord.length + this.interfaces.length;
    for (let left = this.part.word(this.at + ClassWord.methodCount); left > 0; left--) {
      visit(at);
      at = this.part.edgesEnd(at);
    }
    return at;
  }

  /** Visits the edges whose owner is a class, and returns where the class ends. */
  forEachEdge(visit: (kind: number, owner: number) => void): number {
    const { part } = this;
    return this.forEachMethod((method) => {
      for (
        let edge = method + MethodWord.length, end = part.edgesEnd(method);
        edge < end;
        edge += EdgeWord.length
      ) {
        const kind = part.kindOf(edge);
        if (kind !== EdgeKind.namePart) visit(kind, edge + EdgeWord.owner);
      }
    });
  }
}

export class Method implements Cell<Arrival> {
  head: Arrival | undefined = undefined;
  readonly flags: number;

  constructor(
    readonly definition: Definition,
    readonly at: number,
    readonly signature: Signature,
    readonly twin: Method | undefined,
  ) {
    this.flags = this.word(MethodWord.flags);
  }

  word(which: number): number {
    return this.definition.part.word(this.at + which);
  }

  get firstEdge(): number {
    return this.at + MethodWord.length;
  }

  get edgesEnd(): number {
    return this.definition.part.edgesEnd(this.at);
  }

  /** Undefined where the code always runs, unguarded. */
  regionAt(offset: number): Region | undefined {
    const index = this.word(MethodWord.regions);
    if (index === ABSENT) return undefined;
    return this.definition.part.facts.regions[index]?.findLast((region) => region.start <= offset);
  }
}

export interface GraphPiece {
  artifact: Artifact;
  facts: CallFacts;
}

/** All classes of one program. Names become objects on first use, so code that never runs costs little. */
export class CallGraph {
  readonly parts: Part[] = [];
  readonly definitions: Definition[] = [];
  private readonly types = new Map<string, Type>();
  private readonly signatures = new Map<string, Signature>();

  /** A patch's pieces come first, and its classes take the place of the app's. */
  static async of(pieces: readonly GraphPiece[]): Promise<CallGraph> {
    const graph = new CallGraph();
    for (const { artifact, facts } of pieces) {
      graph.add(new Part(artifact, facts, graph));
      await setImmediate();
    }
    return graph;
  }

  type(name: string): Type {
    let type = this.types.get(name);
    if (!type) this.types.set(name, (type = new Type(name)));
    return type;
  }

  /** Only one that the app defines. */
  find(name: string): Type | undefined {
    const type = this.types.get(name);
    return type?.definitions.length ? type : undefined;
  }

  signature(text: string): Signature {
    let signature = this.signatures.get(text);
    if (!signature) this.signatures.set(text, (signature = { text, name: text.slice(0, text.indexOf("(")) }));
    return signature;
  }

  private add(part: Part): void {
    this.parts.push(part);
    for (let at = 0; at < part.words.length;) {
      const definition = new Definition(part, at);
      if (part.artifact.isPlugin || !definition.type.definitions[0]?.part.artifact.isPatch) {
        definition.type.definitions.push(definition);
        this.definitions.push(definition);
      }
      at = definition.forEachEdge((kind, owner) => {
        if (kind === EdgeKind.create) part.type(owner).isEverCreated = true;
      });
    }
  }
}
