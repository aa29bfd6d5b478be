// A callback counts as running once it is created, but the line that creates it does not crash. This follows one
// through fields, parameters and results, to the calls that really run it.
import { Access, is } from "../code/access.js";
import { operandsHolding } from "../code/flow-queries.js";
import type { Definition, Flow } from "../code/flow.js";
import { type Instruction, type InvokeOp, isInvoke, type MemberReference } from "../code/model.js";
import { resultClass } from "../code/names.js";
import { addIfNew, distinct, indexesOf } from "../collections.js";
import type { CallGraph, MethodNode } from "./call-graph.js";
import type { Roots } from "./roots.js";
import type { Uses } from "./uses.js";

/** Past this many, the callback is taken to get out of sight. */
const MAX_HOLDERS = 64;

/** A value in a method that is the callback, or an object that holds it. */
export interface Holder {
  node: MethodNode;
  definition: Definition;
  /** The names of its methods that run the callback. A lambda has only the one, so it needs none. */
  triggers: readonly string[] | undefined;
}

export interface Trace {
  calls: { from: MethodNode; at: number }[];
  /** Whether it also goes where calls cannot be seen, as to an executor or into a list. */
  escapes: boolean;
}

export class HeldCallbacks {
  private holdersLeft = 0;

  constructor(
    private readonly graph: CallGraph,
    private readonly uses: Uses,
    private readonly roots: Roots,
  ) {}

  trace(creations: readonly Holder[]): Trace {
    this.holdersLeft = MAX_HOLDERS;
    return this.follow(creations);
  }

  private follow(starts: readonly Holder[]): Trace {
    const trace: Trace = { calls: [], escapes: false };
    const holders = [...starts];
    const seen = new Set<string>();
    for (const holder of holders) {
      if (!addIfNew(seen, `${holder.node.id} ${holder.definition}`)) continue;
      const flow = this.holdersLeft-- > 0 ? this.graph.flowOf(holder.node) : undefined;
      if (!flow || flow.isUnknown) return { ...trace, escapes: true };
      for (const { at, operand } of usesOf(flow, holder.definition)) {
        const next = this.holdersAfter(holder, flow, at, operand);
        if (next === "called") trace.calls.push({ from: holder.node, at });
        else if (next === "escaped") trace.escapes = true;
        else holders.push(...next);
      }
    }
    return trace;
  }

  private holdersAfter(
    holder: Holder,
    flow: Flow,
    at: number,
    operand: number,
  ): Holder[] | "called" | "escaped" {
    const { node, triggers } = holder;
    const it = flow.instructions[at];
    if (!it) return [];
    if (isInvoke(it) && operand === 0 && it.op !== "invoke-static") {
      const { owner, name } = it.subject;
      return (triggers?.includes(name) ?? owner !== "java.lang.Object") ? "called" : [];
    }
    if (isInvoke(it)) return this.holdersAfterPassing(holder, flow, at, operand, it);
    switch (it.op) {
      case "put":
      case "put-static": {
        const isStored = operand === it.operands.length - 1;
        return isStored ? this.readsOf(it.subject).map((read) => ({ ...read, triggers })) : [];
      }
      case "return":
        return this.uses
          .ofMember(node.type, node.method)
          .map((call) => ({ node: call.from, definition: call.at, triggers }));
      case "cast":
        return [{ node, definition: at, triggers }];
      case "put-element":
      case "array":
      case "dynamic":
        return "escaped";
      default:
        return [];
    }
  }

  /** Another SDK's wrapper, such as Kotlin's Lazy, holds many callbacks. So it is the wrapper that is followed on. */
  private holdersAfterPassing(
    { node, triggers }: Holder,
    flow: Flow,
    at: number,
    operand: number,
    call: Instruction<InvokeOp>,
  ): Holder[] | "escaped" {
    const { roots } = this;
    const callee = this.graph.boundCallee(call);
    if (!callee) return "escaped";
    const parameter = { node: callee, definition: -1 - operand, triggers };
    if (roots.sdkOf(callee.owner) === roots.sdkOf(node.owner)) return [parameter];

    const inside = this.follow([parameter]);
    const isCalledAtOnce = inside.calls.some(({ from }) => from === callee || is(from.method, Access.static));
    if (inside.escapes || isCalledAtOnce) return "escaped";
    if (inside.calls.length === 0) return [];
    const ofResult = resultClass(call.subject.descriptor) === undefined ? undefined : [at];
    const wrappers = call.subject.name === "<init>" ? flow.definitionsOf(at, 0) : ofResult;
    const ofWrapper = distinct(inside.calls.map((it) => it.from.method.name));
    return wrappers?.map((definition) => ({ node, definition, triggers: ofWrapper })) ?? "escaped";
  }

  private readsOf(field: MemberReference): Omit<Holder, "triggers">[] {
    const { graph } = this;
    const { hierarchy } = graph;
    const owner = hierarchy.resolve(field)?.owner;
    const isField = (it: MemberReference): boolean =>
      it.name === field.name && hierarchy.resolve(it)?.owner === owner;
    const isRead = (it: Instruction): boolean =>
      (it.op === "get" || it.op === "get-static") && isField(it.subject);
    const users = graph
      .subtypesOf(graph.type(owner?.name ?? field.owner))
      .flatMap((it) => graph.mentioning(it));
    return distinct(users)
      .flatMap((user) => graph.methodsFound(user, ({ search }) => search.methodsUsingMember(field.name)))
      .flatMap((node) =>
        indexesOf(graph.decode(node)?.instructions ?? [], isRead).map((definition) => ({ node, definition })),
      );
  }
}

function usesOf(flow: Flow, definition: Definition): { at: number; operand: number }[] {
  const held = new Set([definition]);
  return flow.instructions.flatMap((_, at) =>
    operandsHolding(flow, at, held).map((operand) => ({ at, operand })),
  );
}
