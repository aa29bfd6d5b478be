// The instructions that name a class. The index says which classes mention it, so only those are decoded.
import { type Instruction, isInvoke, isTypeUse, type MemberReference, type Op } from "../code/model.js";
import { dottedWordsIn } from "../code/name-parts.js";
import { elementClass, resultClass } from "../code/names.js";
import { getOrAdd } from "../collections.js";
import type { Signature } from "../program/hierarchy.js";
import type { CallGraph, MethodNode, Type } from "./call-graph.js";

export interface Use {
  from: MethodNode;
  at: number;
  /** For a method handle, what it does once it is called. A "constant" is a string with the class's name. */
  op: Op;
  member: MemberReference | undefined;
  isHandle: boolean;
}

export class Uses {
  private readonly byUser = new Map<Type, Map<string, Use[]>>();
  private readonly byUsed = new Map<Type, Use[]>();

  constructor(private readonly graph: CallGraph) {}

  of(type: Type): readonly Use[] {
    return getOrAdd(this.byUsed, type, () =>
      this.graph
        .mentioning(type)
        .flatMap((user) => getOrAdd(this.byUser, user, this.scan).get(type.name) ?? []),
    );
  }

  /** Those that name a member through the type. */
  naming(type: Type, { name, descriptor }: Signature): Use[] {
    return this.of(type).filter(({ member }) => member?.name === name && member.descriptor === descriptor);
  }

  /** Those that may resolve to a member of the type. */
  ofMember(type: Type, member: Signature): Use[] {
    return (member.name === "<init>" ? [type] : this.graph.subtypesOf(type)).flatMap((it) =>
      this.naming(it, member),
    );
  }

  private readonly scan = (user: Type): Map<string, Use[]> => {
    const found = new Map<string, Use[]>();
    const add = (
      name: string | undefined,
      from: MethodNode,
      at: number,
      op: Op,
      member?: MemberReference,
      isHandle = false,
    ): void => {
      if (name === undefined || name.startsWith("java.")) return;
      // A call of a superclass's method starts at the caller's class, whichever class it names.
      getOrAdd(found, op === "invoke-super" ? user.name : name, () => []).push({
        from,
        at,
        op,
        member,
        isHandle,
      });
    };
    for (const from of this.graph.methodsOf(user)) {
      const instructions = this.graph.bodyOf(from)?.instructions ?? [];
      for (let at = 0, it; (it = instructions[at]); at++) {
        if (it.subject === undefined) continue;
        if (it.op === "method-handle")
          add(it.subject.member.owner, from, at, it.subject.op, it.subject.member, true);
        else if (isInvoke(it) || it.op === "get-static" || it.op === "put-static")
          add(it.subject.owner, from, at, it.op, it.subject);
        else if (isTypeUse(it)) add(elementClass(it.subject), from, at, it.op);
        else if (it.op === "dynamic") add(resultClass(it.subject), from, at, it.op);
        else for (const word of wordsIn(it)) add(word, from, at, it.op);
      }
    }
    return found;
  };
}

/** The words of a string constant that may be names of classes. */
export function wordsIn({ op, subject }: Instruction): string[] {
  return op === "constant" && typeof subject === "string" ? dottedWordsIn(subject) : [];
}
