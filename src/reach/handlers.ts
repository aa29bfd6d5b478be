// What a method's catch clauses do to a failure. A guard holds only if the failure surely ends there.
import { derivedFrom, operandsHolding, reachableFrom } from "../code/flow-queries.js";
import type { Definition, Flow } from "../code/flow.js";
import { type Body, indexAt, type Instruction, type InvokeOp, isInvoke } from "../code/model.js";
import { getOrAdd, lazy, memoised } from "../collections.js";
import type { CallGraph, MethodNode } from "./call-graph.js";
import { type CatchAlls, caughtBy, FAILED_LOOKUP, FAILURES } from "./caught.js";
import { throwsAfterClause } from "./flags.js";

/** Sets of failures, as caught.ts has them. A failure that is in neither goes on to the caller. */
export interface Handling {
  recovered: number;
  /** Swallowed or wrapped, so that no catch further out sees it. */
  intercepted: number;
}

export const UNHANDLED: Handling = { recovered: 0, intercepted: 0 };
const ALL_LOST: Handling = { recovered: 0, intercepted: FAILURES };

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

  constructor(
    private readonly graph: CallGraph,
    private readonly catchAlls: CatchAlls,
  ) {}

  /** For each of a method's instructions, by its index. */
  readonly handlingIn = memoised((node: MethodNode): ((index: number) => Handling) => {
    const flow = this.graph.bodyOf(node)?.handlers.length ? this.graph.flowOf(node) : undefined;
    if (!flow) return () => UNHANDLED;
    // A class literal does nothing but load, so any catch around it expects that to fail.
    const isProbe = (index: number): boolean => flow.instructions[index]?.op === "class-literal";
    return memoised((index) => this.handlingAt(flow, index, isProbe(index), new Map()));
  });

  /** Each failure goes to the first clause that catches it, and from a rethrow in that to the clauses further out. */
  private handlingAt(flow: Flow, index: number, isProbe: boolean, seen: Map<number, Handling>): Handling {
    const known = seen.get(index);
    if (known) return known;
    if (seen.size > MAX_RETHROWS) return ALL_LOST;
    seen.set(index, UNHANDLED);

    const handling = { ...UNHANDLED };
    let uncaught = FAILURES;
    for (const handler of flow.handlersAt(index)) {
      const caught = caughtBy(handler.type) & uncaught;
      if (caught === 0) continue;
      uncaught &= ~caught;
      const clause = this.clausesIn(flow)(handler.target);
      const ofClause = {
        recovered: caught,
        intercepted: lostIn(clause, this.catchAlls.includes(handler.type) && !isProbe),
      };
      const ofRethrows = clause.rethrows.map((at) => this.handlingAt(flow, at, isProbe, seen));
      const { recovered, intercepted } = worstOf([ofClause, ...ofRethrows]);
      handling.recovered |= recovered;
      handling.intercepted |= caught & intercepted;
    }
    seen.set(index, handling);
    return handling;
  }

  private clauseAt(flow: Flow, pc: number): Clause {
    const start = indexAt(flow.body, pc);
    const withoutException = reachableFrom(flow, [0]);
    const takesException = flow.instructions[start]?.op === "caught";
    const derived = derivedFrom(flow, takesException ? [start] : []);
    const onFlags = lazy(() => throwsAfterClause(flow.body, pc, this.helperOf));

    const clause: Clause = { canResume: false, throwsAnother: flow.isUnknown, rethrows: [] };
    for (const index of reachableFrom(flow, [start])) {
      const op = flow.instructions[index]?.op;
      const isOnlyInClause = !withoutException.has(index);
      if (op !== "throw") {
        clause.canResume ||= op === "return" || !isOnlyInClause;
        clause.throwsAnother ||= this.callsThrower(flow, index, derived, isOnlyInClause);
        clause.throwsAnother ||= !isOnlyInClause && onFlags().includes(index);
        continue;
      }
      const thrown = flow.definitionsOf(index, 0) ?? [];
      if (takesException && thrown.includes(start)) clause.rethrows.push(index);
      else
        clause.throwsAnother ||=
          isOnlyInClause || thrown.some((it) => derived.has(it)) || onFlags().includes(index);
    }
    const hasNoWayOut = !clause.canResume && clause.rethrows.length === 0;
    clause.throwsAnother ||= hasNoWayOut;
    return clause;
  }

  private readonly helperOf = (call: Instruction<InvokeOp>): Body | undefined => {
    const helper = this.graph.boundCallee(call);
    return helper && this.graph.bodyOf(helper);
  };

  /** Whether an instruction calls a helper that can throw what it is given, or else one that never returns. */
  private callsThrower(
    flow: Flow,
    index: number,
    derived: ReadonlySet<Definition>,
    isInClause: boolean,
    depth = MAX_HELPER_DEPTH,
  ): boolean {
    const { graph } = this;
    const call = flow.instructions[index];
    if (!call || !isInvoke(call) || depth === 0) return false;
    const given = operandsHolding(flow, index, derived).map((operand) => -1 - operand);
    if (given.length === 0 && !isInClause) return false;
    if (graph.type(call.subject.owner).definitions.length === 0) return false;
    const helpers = graph.nodesOf(graph.hierarchy.resolve(call.subject));
    return helpers.some((it) =>
      getOrAdd(this.throwers, `${it.id} ${given.join()} ${depth}`, () => this.isThrower(it, given, depth)),
    );
  }

  /** `given` are the parameters that hold the exception. */
  private isThrower(helper: MethodNode, given: Definition[], depth: number): boolean {
    const flow = this.graph.flowOf(helper);
    if (!flow) return false;
    if (flow.instructions.every(({ op }) => op !== "return")) return true;
    const held = derivedFrom(flow, given);
    return flow.instructions.some(({ op }, at) =>
      op === "throw"
        ? operandsHolding(flow, at, held).length > 0
        : this.callsThrower(flow, at, held, false, depth - 1),
    );
  }
}

/** The failures that a clause wraps in another exception, or swallows although it does not expect them. */
function lostIn({ canResume, throwsAnother }: Clause, expectsOnlyLookups: boolean): number {
  if (throwsAnother) return FAILURES;
  return canResume && expectsOnlyLookups ? FAILURES & ~FAILED_LOOKUP : 0;
}

/** For a failure that may take any of several ways: it is recovered from only if that holds on all. */
function worstOf(ways: readonly Handling[]): Handling {
  const intercepted = ways.reduce((all, it) => all | it.intercepted, 0);
  const recovered = ways.reduce((all, it) => all & it.recovered, FAILURES & ~intercepted);
  return { recovered, intercepted };
}
