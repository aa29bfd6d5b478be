// Reflection gives edges of two kinds. Sure ones lead where the code spells out its target. Doubtful ones follow
// one rule: in an app that uses reflection at all, it may run any method of a class that running code
// instantiates or names.
import { Access, is } from "../code/access.js";
import { Flow } from "../code/flow.js";
import { Flag } from "../code/index-rows.js";
import {
  type Annotation,
  type Body,
  type Declaration,
  type Field,
  type Instruction,
  type MemberReference,
  NONE,
} from "../code/model.js";
import { dottedWordsIn, namePartsAt } from "../code/name-parts.js";
import { classesIn, simpleName } from "../code/names.js";
import { distinct, getOrAdd, groupBy, lazy } from "../collections.js";
import type { AppClass } from "../program/app-class.js";
import {
  type CallGraph,
  type Edge,
  edge,
  type MethodNode,
  nameOfMethod,
  Node,
  type Reason,
  type SdkKind,
  type Type,
} from "./call-graph.js";
import { isLiteral, NameUses } from "./name-uses.js";
import type { Roots, Sdk } from "./roots.js";
import { byNamePart } from "./slice.js";

const NATIVE: Reason = { assumed: "native code can call it" };
const BY_LITERAL: Reason = { assumed: "named by a class literal" };
const ANNOTATED: Reason = { assumed: "has an annotation that the app reads" };

/** An instruction that names a class. With `part`, it has only the start or the end of the name. */
interface Naming {
  type: Type;
  at: number;
  part?: string;
}

export class Reflection {
  private readonly names: NameUses;
  private readonly sdkNodes = new Map<Sdk, Partial<Record<SdkKind, Node>>>();
  private readonly readAnnotations = new Map<string, boolean>();
  private readonly targets = lazy(() =>
    [...this.graph.slice].filter((it) => !this.graph.program.bundled.has(it)),
  );
  private readonly classesWith = lazy(() => byNamePart(this.targets()));
  private readonly bySdk = lazy(() => groupBy(this.targets(), (it) => this.roots.sdkOf(it)));

  constructor(
    private readonly graph: CallGraph,
    private readonly roots: Roots,
  ) {
    this.names = new NameUses(graph);
  }

  edgesFromMethod(node: MethodNode, body: Body): Edge[] {
    const flow = lazy(() => new Flow(body));
    const edges = this.namingsIn(node, body).flatMap((it) => this.edgesToNamed(node, flow(), it));
    if (node.type.isBundled || !this.bySdk().has(this.roots.sdkOf(node.owner))) return edges;
    for (const at of this.names.unknownLookupsIn(node, body, flow)) {
      const doubt = `${nameOfMethod(node)} loads a class by a name that the scan cannot work out.`;
      edges.push(
        edge(
          node,
          this.sdkNodeOf(node.owner, "loaded by any name"),
          { assumed: "may be loaded by name", doubt },
          at,
        ),
      );
    }
    return edges;
  }

  edgesFromStage(node: Node): Edge[] {
    const { roots } = this;
    const { kind, type } = node;
    if (kind === "initialised") return [...this.edgesOfAnnotations(node), ...this.edgesOfNativeCode(node)];
    if (kind === "loaded by any name" || kind === "open to native code") return this.edgesOfSdk(node);
    if (type.isBundled || roots.isAssumed || !roots.usesReflection) return [];
    if (kind === "reflected") return this.edgesOfReflected(node);
    if (kind !== "named" && (kind !== "instantiated" || node.reach !== "sure")) return [];
    // Serialisers go on from a class to those of its fields, and a type token names a class in its signature.
    const held =
      kind === "named"
        ? this.typesInFieldsOf(type)
        : this.typesIn(type.definitions.map((it) => it.code.signature));
    return [
      edge(node, type.at("reflected"), mayReflectOn(type, kind === "named" ? "names" : "creates")),
      ...held.map((it) => edge(node, it.at("named"))),
      ...(kind === "named" ? this.edgesOfAnnotations(node) : []),
    ];
  }

  /** A class that is made to be loaded by name has a public constructor without parameters, or no other class mentions it. */
  private edgesOfSdk(node: Node): Edge[] {
    const { graph, roots } = this;
    const isMadeForIt = (it: AppClass): boolean => {
      const constructors = it.code.methods.filter(
        (method) => method.name === "<init>" && !is(method, Access.private),
      );
      const hasPlainOne = constructors.some(
        (method) => is(method, Access.public) && method.descriptor === "()V",
      );
      return (
        hasPlainOne ||
        (constructors.length > 0 &&
          graph.program.index.mentioning(it).every(({ name }) => name.startsWith(`${it.name}$`)))
      );
    };
    return node.type.definitions
      .flatMap((it) => this.bySdk().get(roots.sdkOf(it)) ?? [])
      .flatMap((it) =>
        node.kind === "open to native code" || isMadeForIt(it)
          ? edge(node, graph.type(it.name).at("reflected"))
          : [],
      );
  }

  private edgesOfReflected(node: Node): Edge[] {
    const { graph } = this;
    const { type } = node;
    const supertypes = graph
      .supertypesOf(type)
      .slice(1)
      .filter((it) => it.isInSlice && !it.isBundled);
    // Only a proxy can run an abstract method, and it makes what the method returns.
    const results = graph
      .methodsOf(type, (it) => is(it, Access.abstract))
      .map(({ method }) => method.signature ?? method.descriptor);
    const held = [
      ...this.typesInFieldsOf(type),
      ...this.typesIn(results.map((it) => it.slice(it.lastIndexOf(")")))),
    ];
    const stages = [
      type.at("instantiated by reflection"),
      ...[...supertypes, ...held].map((it) => it.at("reflected")),
    ];
    return [...stages, ...graph.methodsOf(type)].map((it) => edge(node, it));
  }

  private typesInFieldsOf({ definitions }: Type): Type[] {
    const fields = definitions.flatMap((it) => it.code.fields).filter((it) => !is(it, Access.static));
    return this.typesIn(fields.map((it) => it.signature ?? it.descriptor));
  }

  private typesIn(signatures: readonly (string | undefined)[]): Type[] {
    const names = distinct(signatures.flatMap((it) => classesIn(it ?? "")));
    return names.flatMap((name) => this.graph.findInSlice(name) ?? []).filter((it) => !it.isBundled);
  }

  /** The literals and strings that name a class of the slice, in whole or in part. */
  private namingsIn({ owner }: MethodNode, body: Body): Naming[] {
    const { graph } = this;
    const namings: Naming[] = [];
    const add = (name: string, at: number, part?: string): void => {
      const type = graph.findInSlice(name);
      if (type) namings.push({ type, at, part });
    };
    body.instructions.forEach((written, at) => {
      const it = written.op === "get-static" ? this.initialValueOf(written.subject) : written;
      // One without a result is a label of a switch.
      if (it?.op === "class-literal" && written.result !== NONE) add(it.subject, at);
      else if (it?.op === "constant" && typeof it.subject === "string")
        for (const word of dottedWordsIn(it.subject)) add(word, at);
    });
    for (const { part, at } of owner.nameParts ? namePartsAt(body) : [])
      // A whole name with a package has been taken as it stands.
      if (!part.includes(".") || graph.type(part).definitions.length === 0)
        for (const { name } of this.classesWith()(part)) add(name, at, part);
    return namings;
  }

  /** A constant that no code has stored counts where it is read. */
  private initialValueOf(field: MemberReference): Instruction | undefined {
    if (!/^Ljava\/lang\/(String|Class);$/.test(field.descriptor) || !this.graph.findInSlice(field.owner))
      return undefined;
    const found: Partial<Field> | undefined = this.graph.hierarchy.resolve(field)?.members[0];
    return found?.initialValue;
  }

  private edgesToNamed(node: MethodNode, flow: Flow, { type, at, part }: Naming): Edge[] {
    const { graph } = this;
    const use = this.names.useOf(flow, at);
    if (use === "none") return [];
    // A literal is as often a key or a tag as something to create, above all in the class itself.
    if (use === "kept" && isLiteral(flow.instructions, at))
      return [
        type === node.type
          ? edge(node, type.at("reflected"), mayReflectOn(type, "names"), at)
          : edge(node, type.at("named"), BY_LITERAL, at),
      ];

    const strings = new Set(flow.instructions.map((it) => it.op === "constant" && it.subject));
    const isListed = (name: string): boolean =>
      part
        ? name.startsWith(part) || name.endsWith(part)
        : (use === "kept" || use.helper !== undefined) && strings.has(name);
    const doubt =
      (part ?? !isLiteral(flow.instructions, at)) && this.hasAlternative(type, isListed)
        ? `${nameOfMethod(node)} chooses by name among several classes, and may choose ${simpleName(type.name)}.`
        : undefined;
    if (use === "kept")
      return [edge(node, type.at("instantiated by reflection"), { assumed: "loaded by name", doubt }, at)];

    const { isLookup, isAtOnce, helper } = use;
    const reason = {
      ...(isLookup ? { assumed: "loaded by name" } : BY_LITERAL),
      isLookup,
      isAtOnce,
      helper,
      doubt,
    };
    const spelledOut = graph
      .supertypesOf(type)
      .flatMap((it) => (it.isInSlice ? graph.methodsOf(it, ({ name }) => strings.has(name)) : []));
    return [
      ...[type.at("instantiated by reflection"), type.at("named")].map((it) =>
        edge(node, it, reason, use.at),
      ),
      ...spelledOut.map((it) => edge(node, it, { ...reason, isAtOnce: false }, use.at)),
    ];
  }

  /** Whether another class of the same supertype is listed too, so that the code does not spell out which it loads. */
  private hasAlternative(type: Type, isListed: (className: string) => boolean): boolean {
    const { graph } = this;
    const supertypes = graph.supertypesOf(type);
    const shared = supertypes.slice(1).filter((it) => it.definitions.length > 0);
    const siblings = [...graph.program.index.subtypesOf(shared.map((it) => it.name))];
    return siblings.some((it) => isListed(it.name) && !supertypes.includes(graph.type(it.name)));
  }

  /** Whoever reads an annotation can call the method that has it, and create the classes that it names. */
  private edgesOfAnnotations(node: Node): Edge[] {
    const { graph } = this;
    const { type } = node;
    const readOn = ({ annotations }: Declaration): Annotation[] =>
      annotations.filter((it) => it.retention === "runtime" && this.isRead(it.type ?? ""));
    const declarations = type.definitions.flatMap(({ code }) => [code, ...code.fields, ...code.methods]);
    const named = distinct(declarations.flatMap(readOn).flatMap((it) => it.classes)).flatMap(
      (name) => graph.findInSlice(name) ?? [],
    );
    return [
      ...graph.methodsOf(type, (it) => readOn(it).length > 0).map((it) => edge(node, it, ANNOTATED)),
      ...named.map((it) =>
        edge(node, it.at("instantiated by reflection"), { assumed: "named by an annotation" }),
      ),
    ];
  }

  private isRead(annotation: string): boolean {
    const { index } = this.graph.program;
    const namesIt = ({ op, subject }: Instruction): boolean =>
      op === "class-literal" && subject === annotation;
    const reads = (it: AppClass): boolean =>
      it.has(Flag.reflects) &&
      this.roots.isMentioned(it) &&
      it.code.methods.some((method) => index.bodyOf(it, method)?.instructions.some(namesIt));
    return getOrAdd(this.readAnnotations, annotation, () => index.mentioning(annotation).some(reads));
  }

  private edgesOfNativeCode(node: Node): Edge[] {
    const { type } = node;
    const owner = type.definitions.find((it) => it.has(Flag.hasNative));
    if (!owner || type.isBundled) return [];
    const doubt = `${simpleName(type.name)} has native code, which can call any method of its SDK.`;
    return [
      ...[type.at("instantiated"), ...this.graph.methodsOf(type)].map((it) => edge(node, it, NATIVE)),
      edge(node, this.sdkNodeOf(owner, "open to native code"), { assumed: "native code may call it", doubt }),
    ];
  }

  /** Code that makes names up, and native code, may name any class of their SDK. */
  private sdkNodeOf(member: AppClass, kind: SdkKind): Node {
    const nodes = getOrAdd(
      this.sdkNodes,
      this.roots.sdkOf(member),
      (): Partial<Record<SdkKind, Node>> => ({}),
    );
    return (nodes[kind] ??= new Node(kind, this.graph.type(member.name)));
  }
}

function mayReflectOn({ name }: Type, verb: string): Reason {
  return {
    assumed: "reflection may get to it",
    doubt: `Running code ${verb} ${simpleName(name)}, so reflection may get to any of its methods.`,
  };
}
