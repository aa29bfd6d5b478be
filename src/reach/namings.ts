// Reflection whose target the code spells out, by a class literal, a string, or the start or the end of a name.
import { reachableFrom, unconditional } from "../code/flow-queries.js";
import type { Flow } from "../code/flow.js";
import { type Instruction } from "../code/model.js";
import { methodsLookingUp, namePartsAt } from "../code/name-parts.js";
import { indexesOf, memoised } from "../collections.js";
import {
  type CallGraph,
  type Edge,
  edge,
  type MethodNode,
  nameOfMethod,
  type Reason,
  type Type,
} from "./call-graph.js";
import { isLiteral, type NameUse, type NameUses, type ReflectiveUse } from "./name-uses.js";
import type { Doubt } from "./reasons.js";
import { mayReflectOn } from "./reflection.js";
import type { Roots } from "./roots.js";
import type { Uses } from "./uses.js";

const BY_NAME: Reason = { assumed: "loaded-by-name" };
const BY_LITERAL: Reason = { assumed: "class-literal" };

/** An instruction that names a class. With `part`, it has only the start or the end of the name. */
interface Naming {
  from: MethodNode;
  at: number;
  part?: string;
}

export class Namings {
  constructor(
    private readonly graph: CallGraph,
    private readonly uses: Uses,
    private readonly names: NameUses,
    private readonly roots: Roots,
  ) {}

  /** Into a class, and into the methods that are spelled out with it. */
  edgesFor(type: Type): Edge[] {
    const { uses } = this;
    const namings = [...uses.asValue(type), ...uses.readsOfConstants(type), ...this.partsOf(type)];
    return namings.flatMap((it) => this.edgesOf(it, type));
  }

  private partsOf({ name, isBundled }: Type): Naming[] {
    const parts = isBundled ? [] : this.roots.mentions.nameParts().partsOf(name);
    return parts.flatMap(({ owner, part }) =>
      this.partsIn(this.graph.type(owner.name)).filter((it) => it.part === part),
    );
  }

  private readonly partsIn = memoised((type: Type): Naming[] =>
    this.graph.methodsFound(type, methodsLookingUp).flatMap((from) => {
      const body = this.graph.decode(from);
      return (body ? namePartsAt(body) : []).map((it) => ({ from, ...it }));
    }),
  );

  private edgesOf({ from, at, part }: Naming, type: Type): Edge[] {
    const { graph } = this;
    const flow = graph.flowOf(from);
    const written = flow?.instructions[at];
    if (!flow || (written?.op === "class-literal" && written.subject !== type.name)) return [];
    const use = this.names.useOf(flow, at);
    if (use === "none") return [];
    // A literal is as often a key or a tag as something to create, above all in the class itself.
    if (use === "kept" && isLiteral(flow.instructions, at))
      return [
        type === from.type
          ? edge(from, type.at("reflected"), mayReflectOn(type, "named"), at)
          : edge(from, type.at("named"), BY_LITERAL, at),
      ];

    const strings = new Set(flow.instructions.map((it) => it.op === "constant" && it.subject));
    const isListed = (name: string): boolean =>
      part
        ? name.startsWith(part) || name.endsWith(part)
        : (use === "kept" || use.helper !== undefined) && strings.has(name);
    const isChoice =
      (part ?? !isLiteral(flow.instructions, at)) &&
      (this.hasAlternative(type, isListed) || this.isOneOfSeveralLookups(flow, use, type));
    const doubt: Doubt | undefined = isChoice
      ? { kind: "chosen-by-name", method: nameOfMethod(from), className: type.name }
      : undefined;
    if (use === "kept") return [edge(from, type.at("instantiated by reflection"), { ...BY_NAME, doubt }, at)];

    const { at: usedAt, isCovered, ...how } = use;
    const reason = { ...(use.isLookup ? BY_NAME : BY_LITERAL), ...how, doubt };
    const spelledOut = graph
      .supertypesOf(type)
      .flatMap((it) => graph.methodsOf(it, ({ name }) => strings.has(name)));
    return [
      edge(from, type.at("instantiated by reflection"), { ...reason, isCovered }, usedAt),
      ...[type.at("named"), ...spelledOut].map((it) => edge(from, it, reason, usedAt)),
    ];
  }

  /** Whether the method loads either this class or another, on branches that exclude each other. */
  private isOneOfSeveralLookups(flow: Flow, use: NameUse, type: Type): boolean {
    const isOnBranch = (it: NameUse): it is ReflectiveUse =>
      typeof it === "object" && !unconditional(flow)[it.at];
    if (!isOnBranch(use)) return false;
    const leadsTo = (a: ReflectiveUse, b: ReflectiveUse): boolean => reachableFrom(flow, [a.at]).has(b.at);
    const namesOther = ({ op, subject }: Instruction): boolean =>
      op === "constant" &&
      typeof subject === "string" &&
      subject !== type.name &&
      this.graph.program.index.definitionsOf(subject).length > 0;
    return indexesOf(flow.instructions, namesOther)
      .map((at) => this.names.useOf(flow, at))
      .some((other) => isOnBranch(other) && !leadsTo(use, other) && !leadsTo(other, use));
  }

  /** Whether another class of the same supertype is listed too, so that the code does not spell out which it loads. */
  private hasAlternative(type: Type, isListed: (className: string) => boolean): boolean {
    const { graph } = this;
    const supertypes = graph.supertypesOf(type);
    const shared = supertypes.slice(1).filter((it) => it.definitions.length > 0);
    return shared.some((one) =>
      graph.subtypesOf(one).some((it) => isListed(it.name) && !supertypes.includes(it)),
    );
  }
}
