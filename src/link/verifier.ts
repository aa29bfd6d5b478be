// The classes that Android refuses whole when they are first used, although the code at fault may never run.
import type { MemberFacts, Use } from "../code/facts.js";
import { type Decide, Flow } from "../code/flow.js";
import { typesOf } from "../code/flow-queries.js";
import {
  type Body,
  type Instruction,
  isFieldAccess,
  isInvoke,
  isTypeUse,
  type Member,
} from "../code/model.js";
import { elementClass, parameterTypes, resultClass } from "../code/names.js";
import { getOrAdd } from "../collections.js";
import { Access, is } from "../platform/access.js";
import { isJdkSuperclass, mayInheritFrom, platformMembers } from "../platform/classes.js";
import { levelsIn } from "../platform/levels.js";
import { isJdkClass } from "../platform/packages.js";
import type { ClassPath } from "./class-path.js";
import type { Resolver } from "./resolver.js";
import type { LiveClass, Site } from "./sites.js";

export type Fault =
  | "returns-absent"
  | "lost-superclass"
  | "lost-jdk-interface"
  | "final-class"
  | "final-method"
  | "abstract-method";

export interface Rejection extends Site {
  fault: Fault;
  /** For a fault of a type: the class of the object, and the type that the code takes it for. */
  conversion?: Conversion;
}

interface Conversion {
  index: number;
  from: string;
  to: string;
}

/** From targetSdk 30, these levels check a result's type even where they cannot load it. */
export const STRICT_RETURNS = { min: 30, max: 32 };

/** A plan knows a failure by its use, so one that is made up here must be the same object under each loading. */
const madeUpUses = new WeakMap<object, Map<string, Use>>();
const conversions = new WeakMap<MemberFacts, { body: Body; all: Conversion[] } | null>();

function useIn(holder: object, use: Use): Use {
  if (!madeUpUses.has(holder)) madeUpUses.set(holder, new Map());
  return getOrAdd(madeUpUses.get(holder) ?? new Map<string, Use>(), JSON.stringify(use), () => use);
}

export class Verifier {
  private readonly lostTypes = new Map<string, string[]>();

  constructor(
    private readonly classPath: ClassPath,
    private readonly resolver: Resolver,
  ) {}

  faultsOf(owner: LiveClass): Rejection[] {
    if (this.resolver.absentAbove(owner.facts.name)) return [];
    return [
      ...this.inheritanceFaults(owner),
      ...owner.facts.methods.flatMap((it) => this.typeFaults(owner, it)),
    ];
  }

  /** The supertypes that a class has in the app, and lacks once Android's copies load. */
  lostBy(name: string): string[] {
    return getOrAdd(this.lostTypes, name, () => {
      // A class that is absent loses nothing. Other rules report it.
      if (this.resolver.absentAbove(name)) return [];
      const { types } = this.resolver.lineageOf(name);
      return [...this.classPath.asBuilt.lineageOf(name).types].filter((it) => !types.has(it));
    });
  }

  private inheritanceFaults(owner: LiveClass): Rejection[] {
    const { resolver } = this;
    const { facts } = owner;
    const fault = (kind: Fault, target: string, member?: Member): Rejection => {
      const isInterface = is(resolver.headerOf(target) ?? facts, Access.interface);
      const use = {
        kind: isInterface ? "implements" : "extends",
        target,
        member: member?.name,
        descriptor: member?.descriptor,
      } as const;
      const trigger = kind === "abstract-method" ? "created" : "loaded";
      return { owner, member: undefined, use: useIn(facts, use), fault: kind, trigger };
    };
    const faults: Rejection[] = [];
    const reported = new Set<string>();
    for (const type of resolver.lineageOf(facts.name).types) {
      const header = resolver.fromPlatform(type);
      if (!header) continue;
      if (type === facts.superName && is(header, Access.final)) faults.push(fault("final-class", type));
      for (const member of platformMembers(type) ?? []) {
        if (!member.descriptor.startsWith("(") || is(member, Access.static)) continue;
        if (is(member, Access.final) && resolver.declaredIn(facts.name, member))
          faults.push(fault("final-method", type, member));
        if (
          !is(member, Access.abstract) ||
          reported.has(member.name + member.descriptor) ||
          !this.lacks(owner, member)
        )
          continue;
        reported.add(member.name + member.descriptor);
        faults.push(fault("abstract-method", type, member));
      }
    }
    return faults;
  }

  private lacks({ facts }: LiveClass, method: Member): boolean {
    const { resolver } = this;
    if (is(facts, Access.abstract | Access.interface)) return false;
    const selected = resolver.select(facts.name, method);
    const unknown = resolver.lineageOf(facts.name).superclasses.filter((it) => !resolver.isKnown(it));
    return (
      selected.every(({ members }) => members.every((it) => is(it, Access.abstract))) &&
      !unknown.some((it) => mayInheritFrom(it, method.name)) &&
      // Where all code counts as running, so does a class that nothing could ever create.
      this.classPath.isMentioned(facts.name)
    );
  }

  private typeFaults(owner: LiveClass, member: MemberFacts): Rejection[] {
    const { resolver } = this;
    const result = resultClass(member.descriptor);
    const mayReturnAbsent = result !== undefined && !this.acceptsAnything(result);
    const isSuspect = (name = owner.facts.name): boolean =>
      this.lostBy(name).length > 0 || (mayReturnAbsent && resolver.absentAbove(name) !== undefined);
    if (!member.uses.some(({ target }) => isSuspect(target))) return [];
    const found = this.conversionsIn(owner, member);
    if (!found) return [];

    // The verifier does not go on past an instruction that is sure to throw.
    const stopAtAbsent: Decide = ({ instructions }, index) =>
      resolver.absentAbove(classNamedBy(instructions[index]) ?? "") === undefined ? undefined : "throws";
    let verified: Flow | undefined;
    const subject = { className: owner.facts.name, method: member };
    return found.all.flatMap((conversion): Rejection | [] => {
      const { index, from, to } = conversion;
      const it = found.body.instructions[index];
      const absent = it?.op === "return" && mayReturnAbsent ? resolver.absentAbove(from) : undefined;
      const fault = absent ? "returns-absent" : it && this.lossIn(conversion, it);
      if (!it || !fault) return [];
      verified ??= new Flow(found.body, stopAtAbsent);
      if (absent ? !typesOf(verified, subject, index, 0).includes(from) : !verified.isLive(index)) return [];
      const target = absent ?? to;
      const named = member.uses.find((use) => use.pc === it.pc && use.target === target);
      const use = useIn(member, {
        kind: it.op === "cast" ? "cast" : "used-type",
        target,
        line: found.body.lineAt(it.pc),
        pc: it.pc,
        ...named,
        outlined: undefined,
      });
      const levels = absent ? levelsIn(STRICT_RETURNS) : undefined;
      return {
        owner,
        member,
        use,
        fault,
        conversion,
        levels,
        trigger: fault === "lost-jdk-interface" ? undefined : "initialised",
      };
    });
  }

  /** A lost interface fails only where it is used, and those of Apache are found without following objects. */
  private lossIn({ from, to }: Conversion, { op }: Instruction): Fault | undefined {
    if (!this.lostBy(from).includes(to)) return undefined;
    const header = this.classPath.asBuilt.headerOf(to);
    if (isJdkClass(to)) return op === "cast" || op === "invoke-virtual" ? "lost-jdk-interface" : undefined;
    return op !== "cast" && header && !is(header, Access.interface) ? "lost-superclass" : undefined;
  }

  private acceptsAnything(type: string): boolean {
    const header = this.resolver.headerOf(type);
    if (header) return is(header, Access.interface) && !this.resolver.absentAbove(type);
    return !this.resolver.isAbsent(type) && !isJdkSuperclass(type);
  }

  /** Each place where an object of one class is returned, passed, stored, cast or called as another. */
  private conversionsIn(owner: LiveClass, member: MemberFacts): { body: Body; all: Conversion[] } | null {
    const known = conversions.get(member);
    if (known !== undefined) return known;
    const body = this.classPath.bodyOf(owner.facts.name, member, owner.artifact);
    const subject = { className: owner.facts.name, method: member };
    const flow = body && new Flow(body);
    const all = flow?.instructions.flatMap((it, index) =>
      this.expectedBy(it, member).flatMap((to, operand) =>
        to === undefined
          ? []
          : typesOf(flow, subject, index, operand).flatMap((from) =>
              from === to ? [] : { index, from, to },
            ),
      ),
    );
    const found = body && all ? { body, all } : null;
    conversions.set(member, found);
    return found;
  }

  /** The type that an instruction takes each operand for. */
  private expectedBy(it: Instruction, method: Member): (string | undefined)[] {
    if (it.op === "return") return [resultClass(method.descriptor)];
    if (it.op === "cast") return [it.subject];
    if (!isInvoke(it) && !isFieldAccess(it)) return [];
    const { owner, descriptor } = it.subject;
    const values = isInvoke(it)
      ? parameterTypes(descriptor)
      : it.op.startsWith("put")
        ? [resultClass(descriptor)]
        : [];
    if (it.operands.length === values.length) return values;
    const isOfObject = isJdkClass(owner) || this.classPath.asBuilt.resolve(it.subject) !== undefined;
    return [isOfObject ? owner : undefined, ...values];
  }
}

function classNamedBy(it: Instruction | undefined): string | undefined {
  if (it && isTypeUse(it)) return elementClass(it.subject);
  return it && (isInvoke(it) || isFieldAccess(it)) ? it.subject.owner : undefined;
}
