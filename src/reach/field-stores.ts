// Where a final or a private field gets its values from.
import { Access, is } from "../code/access.js";
import { Flag } from "../code/index-rows.js";
import {
  type Field,
  type Instruction,
  isFieldAccess,
  isInvoke,
  type Member,
  type MemberReference,
} from "../code/model.js";
import { distinct, getOrAdd, memoised } from "../collections.js";
import { ALL_LIBRARIES } from "../platform/libraries.js";
import type { CallGraph, MethodNode, Type } from "./call-graph.js";
import type { Constant } from "./constants.js";

export interface Stores {
  owner: Type;
  /** `operand` is the value's. */
  stores: { node: MethodNode; at: number; operand: number }[];
  /** Whether nothing else can write it. */
  isSure: boolean;
  /** What it starts with. */
  initial: Constant;
  /** The constructors or the static initialiser, which may set a final field before anything reads it. */
  initialisers: { node: MethodNode; readsFirst: boolean }[];
}

export class FieldStores {
  private readonly known = new Map<Member, Stores | null>();

  constructor(private readonly graph: CallGraph) {}

  /** Nothing where other classes, deserialisers, injectors or native code are likely to write the field. */
  storesOf(reference: MemberReference): Stores | null {
    const { hierarchy } = this.graph;
    const resolved = hierarchy.isApps(reference.owner) ? hierarchy.resolve(reference) : undefined;
    if (!resolved || ALL_LIBRARIES.androidClass(resolved.owner.name)) return null;
    const field = resolved.members[0] as Field;
    const type = this.graph.type(resolved.owner.name);
    const isMarked = field.annotations.some((it) => it.retention === "runtime") || is(field, Access.volatile);
    if (!is(field, Access.final | Access.private) || isMarked || type.definitions.length > 1) return null;
    return type.definitions[0]?.has(Flag.hasNative)
      ? null
      : getOrAdd(this.known, field, () => this.find(field, type));
  }

  private find(field: Field, type: Type): Stores | null {
    const isStatic = is(field, Access.static);
    const { initialValue } = field;
    const isOfField = (it: Instruction, op: string): boolean =>
      isFieldAccess(it) &&
      it.op.startsWith(op) &&
      it.subject.name === field.name &&
      it.subject.owner === type.name;
    const code = this.codeAround(field, type);
    const all = code.flatMap(([node, instructions]) =>
      instructions.flatMap((it, at) => (isOfField(it, "put") ? { node, at, operand: isStatic ? 0 : 1 } : [])),
    );
    if ((all.length === 0 && !isStatic) || (initialValue && initialValue.op !== "constant")) return null;
    const initialisers = code.filter(
      ([node, instructions]) =>
        is(field, Access.final) &&
        node.type === type &&
        (isStatic
          ? node.method.name === "<clinit>"
          : node.method.name === "<init>" && !delegates(instructions, type)),
    );

    const readers = new Set(
      code
        .filter(([, instructions]) => instructions.some((it) => isOfField(it, "get")))
        .map(([{ method }]) => method.name),
    );
    const readsEarly = (instructions: readonly Instruction[]): boolean => {
      const lastStore = instructions.findLastIndex((it) => isOfField(it, "put"));
      return instructions.some(
        (it, at) =>
          at < lastStore && isInvoke(it) && it.subject.owner === type.name && readers.has(it.subject.name),
      );
    };
    return {
      owner: type,
      stores: all,
      isSure: isStatic && is(field, Access.final),
      initial: initialValue?.subject ?? 0,
      initialisers: initialisers.map(([node, body]) => ({ node, readsFirst: readsEarly(body) })),
    };
  }

  /** The methods that may use or initialise the field, each with its instructions. */
  private codeAround(field: Field, type: Type): [MethodNode, readonly Instruction[]][] {
    const { graph } = this;
    const users = this.nestOf(type).flatMap((it) =>
      graph.methodsFound(it, ({ search }) => search.methodsUsingMember(field.name)),
    );
    const initialisers = graph.methodsOf(type, ({ name }) => name.startsWith("<"));
    return distinct([...initialisers, ...users]).map((node) => [
      node,
      graph.bodyOf(node)?.instructions ?? [],
    ]);
  }

  /** The classes that are nested in the same one can write its private fields too. */
  private readonly nestOf = memoised((type: Type): Type[] => {
    const { graph } = this;
    const outermost = (name: string): string => name.split("$", 1).join();
    const nest = graph.program.index
      .mentioning(type.name)
      .filter((it) => !it.artifact.hasDex && outermost(it.name) === outermost(type.name));
    return [type, ...nest.map((it) => graph.type(it.name))];
  });
}

/** Whether a constructor leaves its work to another of the same class. It then calls one more than it instantiates. */
function delegates(instructions: readonly Instruction[], { name }: Type): boolean {
  const calls = instructions.filter(
    (it) => isInvoke(it) && it.subject.name === "<init>" && it.subject.owner === name,
  );
  return calls.length > instructions.filter((it) => it.op === "new" && it.subject === name).length;
}
