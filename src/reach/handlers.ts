// What a method's catch clauses do to a failure. A guard holds only if the failure surely ends there.
import { derivedFrom, operandsHolding, reachableFrom } from "../code/flow-queries.js";
import type { Definition, Flow } from "../code/flow.js";
import { indexAt, isInvoke } from "../code/model.js";
import { getOrAdd, memoised } from "../collections.js";
import type { CallGraph, MethodNode } from "./call-graph.js";
import { CATCH_ALLS, caughtBy, FAILED_LOOKUP, FAILURES } from "./caught.js";

/** Sets of failures, as caught.ts has them. A failure that is in neither goes on to the caller. */
export interface Handling {
  recovered: number;
  /** Swallowed or wrapped, so that no catch further out sees it. */
  intercepted: number;
}

export const UNHANDLED: Handling = { recovered: 0, intercepted: 0 };

const MAX_HELPER_DEPTH = 3;
const MAX_RETHROWS = 16;

interface Clause {
  /** Whether it can go on as if nothing had happened. */
  canResume: boolean;
  throwsAnother: boolean;
  /** Where it throws the same exception again, as a `finally` does. */
  rethrows: number[];
}

export class Handlers {
  private readonly clausesIn = memoised((flow: Flow) => memoised((pc: number) => this.clauseAt(flow, pc)));
  private readonly throwers = new Map<string, boolean>();

  constructor(private readonly graph: CallGraph) {}

  /** For each of a method's instructions, by its index. */
  readonly handlingIn = memoised((node: MethodNode): ((index: number) => Handling) => {
    const flow = this.graph.bodyOf(node)?.handlers.length ? this.graph.flowOf(node) : undefined;
    if (!flow) return () => UNHANDLED;
    // A class literal does nothing but load, so any catch around it expects that to fail.
    const isProbe = (index: number): boolean => flow.instructions[index]?.op === "class-literal";
    return memoised((index) => this.follow(flow, index, isProbe(index), new Map()));
  });

  private follow(flow: Flow, index: number, isProbe: boolean, seen: Map<number, Handling>): Handling {
    const known = seen.get(index);
    if (known ?? seen.size > MAX_RETHROWS) return known ?? { recovered: 0, intercepted: ~0 };
    seen.set(index, UNHANDLED);
    let [recovered, intercepted, left] = [0, 0, FAILURES];
    for (const handler of flow.handlersAt(index)) {
      const caught = caughtBy(handler.type) & left;
      if (caught === 0) continue;
      left &= ~caught;
      const { canResume, throwsAnother, rethrows } = this.clausesIn(flow)(handler.target);
      const expected = CATCH_ALLS.includes(handler.type) && !isProbe ? FAILED_LOOKUP : ~0;
      const outer = rethrows.map((at) => this.follow(flow, at, isProbe, seen));
      const lost = outer.reduce(
        (all, it) => all | it.intercepted,
        throwsAnother ? ~0 : canResume ? ~expected : 0,
      );
      intercepted |= caught & lost;
      recovered |= outer.reduce((all, it) => all & it.recovered, caught & ~lost);
    }
    const handling = { recovered, intercepted };
    seen.set(index, handling);
    return handling;
  }

  private clauseAt(flow: Flow, pc: number): Clause {
    const start = indexAt(flow.body, pc);
    const [reached, normal] = [reachableFrom(flow, [start]), reachableFrom(flow, [0])];
    const exception = flow.instructions[start]?.op === "caught" ? [start] : [];
    const derived = derivedFrom(flow, exception);
    const clause: Clause = { canResume: false, throwsAnother: flow.isUnknown, rethrows: [] };
    for (const index of reached) {
      const { op } = flow.instructions[index] ?? {};
      const thrown = op === "throw" ? (flow.definitionsOf(index, 0) ?? []) : [];
      if (op === "return" || (op !== "throw" && normal.has(index))) clause.canResume = true;
      if (exception.length > 0 && thrown.includes(start)) clause.rethrows.push(index);
      else if (op === "throw")
        clause.throwsAnother ||= !normal.has(index) || thrown.some((it) => derived.has(it));
      else clause.throwsAnother ||= this.callsThrower(flow, index, derived, !normal.has(index));
    }
    clause.throwsAnother ||= !clause.canResume && clause.rethrows.length === 0;
    return clause;
  }

  /** Whether an instruction calls a helper that can throw what it is given, or else one that never returns. */
  private callsThrower(
    flow: Flow,
    index: number,
    derived: ReadonlySet<Definition>,
    isInClause: boolean,
    depth = MAX_HELPER_DEPTH,
  ): boolean {
    const { graph } = this;
    const it = flow.instructions[index];
    if (!it || !isInvoke(it) || depth === 0) return false;
    const given = operandsHolding(flow, index, derived).map((operand) => -1 - operand);
    if ((given.length === 0 && !isInClause) || graph.type(it.subject.owner).definitions.length === 0)
      return false;
    return graph.nodesOf(graph.hierarchy.resolve(it.subject)).some((helper) =>
      getOrAdd(this.throwers, `${helper.id} ${given.join()} ${depth}`, () => {
        const inner = graph.flowOf(helper);
        if (!inner) return false;
        const held = derivedFrom(inner, given);
        return (
          inner.instructions.every(({ op }) => op !== "return") ||
          inner.instructions.some(({ op }, at) =>
            op === "throw"
              ? operandsHolding(inner, at, held).length > 0
              : this.callsThrower(inner, at, held, false, depth - 1),
          )
        );
      }),
    );
  }
}
