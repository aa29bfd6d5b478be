// The instructions that name a class. The index says which classes mention it, so only those are decoded.
import {
  type ClassCode,
  type Field,
  type Instruction,
  isInvoke,
  isTypeUse,
  type MemberReference,
  type Method,
  NONE,
  type Op,
} from "../code/model.js";
import { dottedWordsIn } from "../code/name-parts.js";
import { elementClass, resultClass, simpleName } from "../code/names.js";
import { memoised } from "../collections.js";
import type { Signature } from "../program/hierarchy.js";
import type { CallGraph, MethodNode, Type } from "./call-graph.js";

export interface Use {
  className: string;
  from: MethodNode;
  at: number;
  /** For a method handle, what it does once it is called. A "constant" is a string with the class's name. */
  op: Op;
  member: MemberReference | undefined;
  isHandle: boolean;
}

export class Uses {
  constructor(private readonly graph: CallGraph) {}

  /** Without the strings that have its name. */
  readonly of = memoised((type: Type): readonly Use[] =>
    this.among(type, ({ search }) => search.methodsUsingClass(type.name)).filter(
      ({ op }) => op !== "constant",
    ),
  );

  /** Those that name a member through the type. */
  naming(type: Type, { name, descriptor }: Signature): Use[] {
    return this.among(type, ({ search }) => search.methodsUsingMember(name)).filter(
      ({ member }) => member?.name === name && member.descriptor === descriptor,
    );
  }

  /** Its class literals, and the strings with its name. */
  asValue(type: Type): Use[] {
    const part = simpleName(type.name);
    return this.among(type, ({ search }) => search.methodsLoading(part)).filter(
      ({ op }) => op === "class-literal" || op === "constant",
    );
  }

  /** Those that may resolve to a member of the type. */
  ofMember(type: Type, member: Signature): Use[] {
    return (member.name === "<init>" ? [type] : this.graph.subtypesOf(type)).flatMap((it) =>
      this.naming(it, member),
    );
  }

  /** A constant that names the type, and that no code has stored, counts where it is read. */
  readsOfConstants(type: Type): Use[] {
    const part = simpleName(type.name);
    const namesIt = ({ initialValue: it }: Field): boolean =>
      typeof it?.subject === "string" &&
      it.subject.includes(part) &&
      (it.subject === type.name || wordsIn(it).includes(type.name));
    return this.graph
      .mentioning(type)
      .flatMap((holder) =>
        holder.definitions
          .flatMap((it) => it.code.fields.filter(namesIt))
          .flatMap((field) => this.ofMember(holder, field).filter(({ op }) => op === "get-static")),
      );
  }

  private readonly usersOf = memoised((type: Type) => this.graph.mentioning(type));

  /** The uses of the type in the methods that a search leaves. The others are not decoded. */
  private among(type: Type, narrow: (code: ClassCode) => readonly Method[]): Use[] {
    const found: Use[] = [];
    for (const user of this.usersOf(type))
      for (const method of this.graph.methodsFound(user, narrow))
        for (const it of this.usesIn(method)) if (it.className === type.name) found.push(it);
    return found;
  }

  private readonly usesIn = memoised((from: MethodNode): Use[] => {
    const found: Use[] = [];
    const instructions = this.graph.decode(from)?.instructions ?? [];
    for (let at = 0, it; (it = instructions[at]); at++) {
      if (it.subject === undefined) continue;
      const { op, member } =
        it.op === "method-handle" ? it.subject : { op: opOf(it), member: memberNamedBy(it) };
      for (const name of member ? [member.owner] : classesNamedBy(it)) {
        if (name === undefined || name.startsWith("java.")) continue;
        // A call of a superclass's method starts at the caller's class, whichever class it names.
        const className = op === "invoke-super" ? from.type.name : name;
        found.push({ className, from, at, op, member, isHandle: it.op === "method-handle" });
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
