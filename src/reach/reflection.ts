// What reflection, annotations and native code do with a class. The doubtful edges follow one rule: in an app that
// uses reflection at all, it may run any method of a class that is instantiated or named, by code that may run or by
// the declarations of such a class.
import { Access, is } from "../code/access.js";
import { Flag } from "../code/index-rows.js";
import type { Annotation, ClassCode, Declaration, Instruction, Method } from "../code/model.js";
import { classesIn, internalName } from "../code/names.js";
import { distinct, memoised } from "../collections.js";
import type { AppClass } from "../program/app-class.js";
import {
  type CallGraph,
  type Edge,
  edge,
  MethodNode,
  nameOfMethod,
  type Node,
  type Reason,
  type Stage,
  type Summary,
  type Type,
} from "./call-graph.js";
import type { NameUses } from "./name-uses.js";
import type { Doubt } from "./reasons.js";
import type { Roots } from "./roots.js";

const NATIVE: Reason = { assumed: "native" };
const ANNOTATED: Reason = { assumed: "annotated" };
const IN_ANNOTATION: Reason = { assumed: "in-annotation" };

export class Reflection {
  constructor(
    private readonly graph: CallGraph,
    private readonly names: NameUses,
    private readonly roots: Roots,
  ) {}

  edgesInto(node: Node): Edge[] {
    const { graph } = this;
    const { type } = node;
    const from = (stage: Stage, reason?: Reason): Edge => edge(type.at(stage), node, reason);
    const ofReflected = this.isOpen(type) ? [from("reflected")] : [];
    const ofNative = !type.isBundled && type.definitions.some(hasNative) ? [from("initialised", NATIVE)] : [];
    if (node instanceof MethodNode)
      return [
        ...(node.method.name === "<init>" ? [from("instantiated by reflection")] : []),
        ...(node.method.annotations.some(this.isRead) ? this.fromAnnotated(type, node, ANNOTATED) : []),
        ...ofNative,
        ...ofReflected,
      ];
    switch (node.kind) {
      case "initialised":
        // Whoever is handed an enum's class asks for its constants, as EnumSet does.
        return [
          from("instantiated by reflection"),
          ...(graph.hierarchy.hasFlag(type.name, Access.enum) ? [from("named")] : []),
        ];
      case "instantiated":
        return [from("instantiated by reflection"), ...ofNative];
      case "instantiated by reflection": {
        const annotated = graph.mentioning(type).filter((it) => this.namesInAnnotation(it, type));
        return [...annotated.flatMap((it) => this.fromAnnotated(it, node, IN_ANNOTATION)), ...ofReflected];
      }
      case "named":
        // Serialisers go on from a class to those of its fields, and a type token names a class in its signature.
        return [
          ...this.holdersOf(type, fieldTypesOf).map((it) => edge(it.at("named"), node)),
          ...this.holdersOf(type, (it) => [it.signature]).map((it) => edge(it.at("instantiated"), node)),
        ];
      case "reflected":
        return type.isBundled ? [] : this.edgesIntoReflected(node);
      case "unknown lookup":
        return graph.methodsOf(type).flatMap((from) => {
          const doubt: Doubt = { kind: "unknown-lookup", method: nameOfMethod(from) };
          return this.names
            .unknownLookupsIn(from)
            .map((at) => edge(from, node, { assumed: "maybe-loaded-by-name", doubt }, at));
        });
      case "loaded by any name":
      case "open to native code":
        return this.edgesIntoSdk(node);
      default:
        return [];
    }
  }

  /** Whether the one rule holds for it. */
  private isOpen({ isBundled }: Type): boolean {
    return !isBundled && !this.roots.isAssumed && this.roots.usesReflection;
  }

  private edgesIntoReflected(node: Node): Edge[] {
    const { type } = node;
    const heirs = this.graph.directSubtypesOf(type).filter((it) => this.isOpen(it));
    const holders = [...this.holdersOf(type, declaredTypesOf), ...this.outerOf(type)];
    const byRule = [
      edge(type.at("named"), node, mayReflectOn(type, "named")),
      edge(type.at("instantiated"), node, mayReflectOn(type, "created")),
    ];
    return [
      ...(this.isOpen(type) ? byRule : []),
      ...[...heirs, ...holders].map((it) => edge(it.at("reflected"), node)),
      ...type.definitions.flatMap((it) => [
        edge(this.sdkNodeOf(it, "open to native code"), node),
        ...(this.isMadeToBeLoaded(it) ? [edge(this.sdkNodeOf(it, "loaded by any name"), node)] : []),
      ]),
    ];
  }

  /** Of a member class. Reflection lists no anonymous or local one. */
  private outerOf({ name }: Type): Type[] {
    const [, outer] = /^(.+)\$[^\d$][^$]*$/.exec(name) ?? [];
    return outer === undefined || outer.endsWith("$")
      ? []
      : [this.graph.type(outer)].filter((it) => this.isOpen(it));
  }

  /** The classes that name the type in one of these signatures. */
  private holdersOf(type: Type, signaturesOf: (code: ClassCode) => (string | undefined)[]): Type[] {
    const name = `L${internalName(type.name)}`;
    const holds = (signature = ""): boolean =>
      signature.includes(name) && classesIn(signature).includes(type.name);
    return (type.isBundled ? [] : this.graph.mentioning(type)).filter(
      (holder) => this.isOpen(holder) && holder.definitions.some((it) => signaturesOf(it.code).some(holds)),
    );
  }

  /** Such a class has a public constructor without parameters, or no other class mentions it. */
  private isMadeToBeLoaded(it: AppClass): boolean {
    const constructors = it.code.methods.filter(
      (method) => method.name === "<init>" && !is(method, Access.private),
    );
    return (
      constructors.some((method) => is(method, Access.public) && method.descriptor === "()V") ||
      (constructors.length > 0 &&
        this.graph.program.index.mentioning(it).every(({ name }) => name.startsWith(`${it.name}$`)))
    );
  }

  /** Code that makes names up, and native code, may name any class of their SDK. Its first class has the node. */
  private sdkNodeOf(member: AppClass, kind: Summary): Node {
    const { graph } = this;
    const first = this.roots.classesOfSdk(member).find((it) => graph.type(it.name).definitions.includes(it));
    return graph.type((first ?? member).name).at(kind);
  }

  private edgesIntoSdk(node: Node): Edge[] {
    const { graph } = this;
    const members = node.type.definitions.flatMap((it) => this.roots.classesOfSdk(it));
    const typesOf = (classes: AppClass[]): Type[] =>
      classes.map((it) => graph.type(it.name)).filter((it) => !it.isBundled);
    if (node.kind === "open to native code")
      return typesOf(members.filter(hasNative)).map((it) => {
        const doubt: Doubt = { kind: "native-code", className: it.name };
        return edge(it.at("initialised"), node, { assumed: "maybe-native", doubt });
      });
    const loadsByName = (it: AppClass): boolean => it.has(Flag.loadsByName);
    const helped = members.filter((it) => graph.program.index.mentionedBy(it).some(loadsByName));
    return typesOf(distinct([...members.filter(loadsByName), ...helped])).map((it) =>
      edge(it.at("unknown lookup"), node),
    );
  }

  /** Whoever reads an annotation can call the method that has it, and create the classes that it names. */
  private fromAnnotated(annotated: Type, to: Node, reason: Reason): Edge[] {
    const stages: Stage[] = this.isOpen(annotated) ? ["initialised", "named"] : ["initialised"];
    return stages.map((it) => edge(annotated.at(it), to, reason));
  }

  private namesInAnnotation({ definitions }: Type, { name }: Type): boolean {
    const namesIt = ({ annotations }: Declaration): boolean =>
      annotations.some((it) => it.classes.includes(name) && this.isRead(it));
    return definitions.some(
      ({ code }) => namesIt(code) || code.fields.some(namesIt) || code.methods.some(namesIt),
    );
  }

  private readonly isRead = ({ type = "", retention }: Annotation): boolean =>
    retention === "runtime" && this.hasReader(type);

  private readonly hasReader = memoised((annotation: string) => {
    const { index } = this.graph.program;
    const namesIt = (it: Instruction): boolean => it.op === "class-literal" && it.subject === annotation;
    const reads = (it: AppClass): boolean =>
      it.has(Flag.reflects) && this.roots.isMentioned(it) && index.instructionsOf(it).some(namesIt);
    return index.mentioning(annotation).some(reads);
  });
}

export function mayReflectOn({ name }: Type, kind: "named" | "created"): Reason {
  return { assumed: "maybe-reflected", doubt: { kind, className: name } };
}

function hasNative(it: AppClass): boolean {
  return it.has(Flag.hasNative);
}

function fieldTypesOf({ fields }: ClassCode): string[] {
  return fields.filter((it) => !is(it, Access.static)).map((it) => it.signature ?? it.descriptor);
}

/** The types of which reflection may make an object for a class: to fill a field, to pass, to return or as told. */
function declaredTypesOf(code: ClassCode): string[] {
  const annotations = [code, ...code.fields, ...code.methods].flatMap((it) => it.annotations);
  const inAnnotations = annotations
    .filter((it) => it.retention !== "class")
    .flatMap(({ type, classes }) => [...(type === undefined ? [] : [type]), ...classes]);
  return [
    ...fieldTypesOf(code),
    ...code.methods.map(madeTypesOf),
    ...inAnnotations.map((it) => `L${internalName(it)};`),
  ];
}

/** Its parameters. Only a proxy can run an abstract method, and that makes the result too. */
function madeTypesOf(method: Method): string {
  const { descriptor, signature = descriptor } = method;
  return is(method, Access.abstract) ? signature : signature.slice(0, signature.lastIndexOf(")"));
}
