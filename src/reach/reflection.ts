// The first rule of reflection: a class that running code names, in a literal or a string, gets created.
// Where that code also invokes by reflection, any of the class's methods can run.
import { Trait } from "../code/index-rows.js";
import {
  type Body,
  type Field,
  type Instruction,
  isInvoke,
  type MemberReference,
  NONE,
} from "../code/model.js";
import { dottedWordsIn, isLookup, namePartsAt } from "../code/name-parts.js";
import { getOrAdd, lazy } from "../collections.js";
import { LOG_FACTORY } from "../platform/logging.js";
import { isWatchedClassName } from "../platform/packages.js";
import type { IndexedClass } from "../program/class-index.js";
import { simpleName } from "../wording.js";
import type { CallGraph, Label, MethodNode, Node, Type } from "./call-graph.js";
import type { Rta } from "./rta.js";
import { byNamePart } from "./slice.js";

/** Calls that take a class literal and run none of that class's code. */
const ONLY_LOOKS =
  /^(get(Simple|Canonical)Name|desiredAssertionStatus|getClassLoader|getPackage|getResource(AsStream)?|isInstance|isAssignableFrom|getLog|getLogger)$/;
const USES_MEMBERS = /^(newInstance|get(Declared)?(Method|Constructor)s?)$/;
const LOGGER = /Log(ger|ging)?(?![a-z])/;
/** How far from a name the call that takes it is looked for. */
const REACH_OF_A_NAME = 24;

interface Naming {
  type: Type;
  at: number;
  isLiteral: boolean;
}

export class Reflection {
  private readonly classesWith = lazy(() => byNamePart(this.graph.slice));
  private readonly invokers = new Map<IndexedClass, boolean>();

  constructor(
    private readonly graph: CallGraph,
    private readonly rta: () => Rta,
  ) {}

  visitMethod(node: MethodNode, body: Body): void {
    const namings = this.namingsIn(node, body);
    if (namings.length === 0) return;
    const { instructions } = body;
    const callsClass = (names: RegExp): boolean =>
      instructions.some(
        (it) => isInvoke(it) && it.subject.owner === "java.lang.Class" && names.test(it.subject.name),
      );
    // Constructor.newInstance wraps what the constructor throws, and Class.newInstance does not.
    const [usesMembers, isAtOnce] = [callsClass(USES_MEMBERS), callsClass(/^newInstance$/)];
    const looksUp = instructions.some(isLookup);
    const loggers = namings.filter(({ type, isLiteral }) => !isLiteral && this.isLogger(type));
    const isChoiceOfLogger = loggers.some(({ type }) => type !== loggers[0]?.type);

    for (const naming of namings) {
      const { type, at, isLiteral } = naming;
      const taker = takerOf(instructions, at);
      if (
        isLiteral &&
        !usesMembers &&
        (taker?.op === "lock" || (taker && isInvoke(taker) && ONLY_LOOKS.test(taker.subject.name)))
      )
        continue;
      const helper = taker && isInvoke(taker) ? this.graph.type(taker.subject.owner).definitions : [];
      const isOpened = !type.isWatched && [node.owner, ...helper].some((it) => this.invokes(it));
      const label: Label = {
        assumed: isLiteral ? "named by a class literal" : "loaded by name",
        isAtOnce,
        isLookup: looksUp && !isLiteral,
        probe: isLiteral
          ? undefined
          : (probeBeside(instructions, at) ??
            (isChoiceOfLogger && loggers.includes(naming) ? LOG_FACTORY : undefined)),
      };
      this.rta().link(node, type.at("named"), at, label);
      if (isOpened) this.rta().link(node, type.at("opened"), at, { ...label, isAtOnce: false });
    }
  }

  /** Whoever reads a class's annotations can create the classes that they name. */
  visitInitialised(node: Node): void {
    for (const code of node.type.definitions.map((it) => this.graph.index.codeOf(it))) {
      const annotations = [code, ...code.fields, ...code.methods].flatMap((it) => it.annotations);
      for (const name of new Set(
        annotations.flatMap((it) => (it.retention === "runtime" ? it.classes : [])),
      )) {
        const type = this.graph.type(name);
        if (type.isInSlice)
          this.rta().link(node, type.at("named"), NONE, { assumed: "named by an annotation" });
      }
    }
  }

  /** Whether any method of the class calls `Method.invoke`. */
  invokes(owner: IndexedClass): boolean {
    const { index } = this.graph;
    const isReflectiveCall = (it: Instruction): boolean =>
      isInvoke(it) && it.subject.owner === "java.lang.reflect.Method" && it.subject.name === "invoke";
    return (
      owner.has(Trait.reflects) &&
      getOrAdd(this.invokers, owner, () =>
        index
          .codeOf(owner)
          .methods.some((method) => index.bodyOf(owner, method)?.instructions.some(isReflectiveCall)),
      )
    );
  }

  private namingsIn({ owner }: MethodNode, body: Body): Naming[] {
    const { graph } = this;
    const namings: Naming[] = [];
    const add = (name: string, at: number, isLiteral: boolean): void => {
      const type = graph.findInSlice(name);
      if (type) namings.push({ type, at, isLiteral });
    };
    body.instructions.forEach((written, at) => {
      const it = written.op === "get-static" ? this.initialValueOf(written.subject) : written;
      if (it?.op === "class-literal") add(it.subject, at, true);
      else if (it?.op === "constant" && typeof it.subject === "string")
        for (const word of dottedWordsIn(it.subject)) add(word, at, false);
    });
    for (const { part, at } of owner.nameParts ? namePartsAt(body) : [])
      // A whole name with a package has been taken as it stands.
      if (!part.includes(".") || graph.type(part).definitions.length === 0)
        for (const { name } of this.classesWith()(part)) add(name, at, false);
    return namings;
  }

  /** A constant that no code has stored counts where it is read. */
  private initialValueOf(field: MemberReference): Instruction | undefined {
    if (!/^Ljava\/lang\/(String|Class);$/.test(field.descriptor) || !this.graph.findInSlice(field.owner))
      return undefined;
    const found: Partial<Field> | undefined = this.graph.resolver.resolve(field)?.members[0];
    return found?.initialValue;
  }

  private isLogger(type: Type): boolean {
    const { superName = "", interfaces = [] } = type.isWatched
      ? {}
      : (this.graph.resolver.headerOf(type.name) ?? {});
    return [superName, ...interfaces].some((name) => LOGGER.test(simpleName(name)));
  }
}

/** The instruction that takes a name or a literal, as far as the order of the code tells. */
function takerOf(instructions: readonly Instruction[], at: number): Instruction | undefined {
  return instructions
    .slice(at + 1, at + REACH_OF_A_NAME)
    .find((it) =>
      isInvoke(it)
        ? it.subject.name !== "getName"
        : ["lock", "jump", "put-static", "get-static"].includes(it.op),
    );
}

/** The watched class in a call with two names, as in `tryLoad("org.apache.commons.logging.Log", "sdk.CommonsLogger")`. */
function probeBeside(instructions: readonly Instruction[], at: number): string | undefined {
  const isBoundary = (it: Instruction): boolean => isInvoke(it) || it.op === "jump";
  const near = instructions.slice(Math.max(0, at - REACH_OF_A_NAME), at + REACH_OF_A_NAME);
  const here = Math.min(at, REACH_OF_A_NAME);
  const start = near.findLastIndex((it, index) => index < here && isBoundary(it));
  const end = near.findIndex((it, index) => index > here && isBoundary(it));
  const names = near
    .slice(start + 1, Math.max(0, end))
    .flatMap(({ op, subject }) =>
      op === "constant" && typeof subject === "string" ? dottedWordsIn(subject) : [],
    );
  const watched = names.filter(isWatchedClassName);
  return names.length === 2 && watched.length === 1 ? watched[0] : undefined;
}
