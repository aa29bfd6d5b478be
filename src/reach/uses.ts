// The instructions that name a class. The index says which classes mention it, so only those are decoded.
import {
  type Field,
  type Instruction,
  isInvoke,
  isTypeUse,
  type MemberReference,
  NONE,
  type Op,
} from "../code/model.js";
import { dottedWordsIn } from "../code/name-parts.js";
import { elementClass, resultClass } from "../code/names.js";
import { getOrAdd, memoised } from "../collections.js";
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
  constructor(private readonly graph: CallGraph) {}

  readonly of = memoised((type: Type): readonly Use[] =>
    this.usersOf(type).flatMap((user) => this.byUsedClassIn(user).get(type.name) ?? []),
  );

  /** Those that name a member through the type. */
  naming(type: Type, { name, descriptor }: Signature): Use[] {
    return this.usersOf(type)
      .filter(({ definitions }) => definitions.some((it) => it.code.mayName?.(name) !== false))
      .flatMap((user) => this.byUsedClassIn(user).get(type.name) ?? [])
      .filter(({ member }) => member?.name === name && member.descriptor === descriptor);
  }

  /** Those that may resolve to a member of the type. */
  ofMember(type: Type, member: Signature): Use[] {
    return (member.name === "<init>" ? [type] : this.graph.subtypesOf(type)).flatMap((it) =>
      this.naming(it, member),
    );
  }

  /** A constant that names the type, and that no code has stored, counts where it is read. */
  readsOfConstants(type: Type): Use[] {
    const namesIt = ({ initialValue: it }: Field): boolean =>
      it !== undefined && (it.subject === type.name || wordsIn(it).includes(type.name));
    return this.graph
      .mentioning(type)
      .flatMap((holder) =>
        holder.definitions
          .flatMap((it) => it.code.fields.filter(namesIt))
          .flatMap((field) => this.ofMember(holder, field).filter(({ op }) => op === "get-static")),
      );
  }

  private readonly usersOf = memoised((type: Type) => this.graph.mentioning(type));

  private readonly byUsedClassIn = memoised((user: Type) => {
    const found = new Map<string, Use[]>();
    for (const from of this.graph.methodsOf(user)) {
      const instructions = this.graph.decode(from)?.instructions ?? [];
      for (let at = 0, it; (it = instructions[at]); at++) {
        if (it.subject === undefined) continue;
        const { op, member } =
          it.op === "method-handle" ? it.subject : { op: opOf(it), member: memberNamedBy(it) };
        for (const name of member ? [member.owner] : classesNamedBy(it)) {
          if (name === undefined || name.startsWith("java.")) continue;
          // A call of a superclass's method starts at the caller's class, whichever class it names.
          const uses = getOrAdd(found, op === "invoke-super" ? user.name : name, () => []);
          uses.push({ from, at, op, member, isHandle: it.op === "method-handle" });
        }
      }
    }
    return found;
  });
}

/** A class among a call site's constants is a further interface of its lambda. */
function opOf({ op, result }: Instruction): Op {
  return op === "class-literal" && result === NONE ? "dynamic" : op;
}

function memberNamedBy(it: Instruction): MemberReference | undefined {
  return isInvoke(it) || it.op === "get-static" || it.op === "put-static" ? it.subject : undefined;
}

function classesNamedBy(it: Instruction): (string | undefined)[] {
  if (isTypeUse(it)) return [elementClass(it.subject)];
  return it.op === "dynamic" ? [resultClass(it.subject)] : wordsIn(it);
}

/** The words of a string constant that may be names of classes. */
function wordsIn({ op, subject }: Instruction): string[] {
  return op === "constant" && typeof subject === "string" ? dottedWordsIn(subject) : [];
}
