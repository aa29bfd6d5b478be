// A report names each line of the app's own code that leads to a crash, so one way to that is not enough. The others
// are looked for in the classes to which a chain of mentions leads from that code.
import type { Instruction } from "../code/model.js";
import { memoised } from "../collections.js";
import {
  Certainty,
  type CallGraph,
  type Edge,
  edge,
  MethodNode,
  type Node,
  type Reason,
} from "./call-graph.js";
import { HeldCallbacks, type Holder } from "./held-callbacks.js";
import { isCallback } from "./reasons.js";
import type { Roots } from "./roots.js";
import type { Rta } from "./rta.js";
import type { Uses } from "./uses.js";
import { edgesBehind } from "./ways.js";

const HELD: Reason = { assumed: "held", isCovered: true };

export class OwnEdges {
  private readonly callbacks: HeldCallbacks;

  constructor(
    private readonly graph: CallGraph,
    uses: Uses,
    private readonly rta: Rta,
    private readonly roots: Roots,
  ) {
    this.callbacks = new HeldCallbacks(graph, uses, roots);
  }

  /** The sure edges between the app's own code and these nodes. */
  leadingTo(crashes: readonly Node[]): Edge[] {
    return edgesBehind(crashes, this.edgesInto, false).sort((a, b) => a.at - b.at);
  }

  private readonly edgesInto = memoised((node: Node): Edge[] =>
    this.sureEdgesInto(node).flatMap((it) => (isCallback(it.reason?.assumed) ? this.withItsCalls(it) : it)),
  );

  private sureEdgesInto(node: Node): Edge[] {
    const { roots } = this;
    const { definitions } = node.type;
    if (definitions.some((it) => roots.isOwn(it)) && node.kind === "method") return [];
    const isMentioned = this.isMentioned(node);
    if (!isMentioned && definitions.some((it) => roots.runsWhole(it))) return [];
    const edges = [...this.rta.sureEdgesInto(node, (it) => this.isMentioned(it.from))];
    return isMentioned ? edges.filter((it) => this.isMentioned(it.from)) : edges;
  }

  private isMentioned(node: Node | undefined): boolean {
    return node?.type.definitions.some((it) => this.roots.isMentionedByOwn(it)) === true;
  }

  /** The edge from a callback's creation gives way to the calls of it, if those are all in sight. */
  private withItsCalls(creation: Edge): Edge[] {
    const holders = this.holdersAt(creation);
    const trace = this.callbacks.trace(holders.filter((it) => it !== undefined));
    const calls = trace.calls
      .filter(({ from }) => this.isMentioned(from) && this.rta.reaches(from, Certainty.sure))
      .map(({ from, at }) => edge(from, creation.to, HELD, at));
    const areAllInSight = calls.length > 0 && !trace.escapes && !holders.includes(undefined);
    return areAllInSight ? calls : [...calls, creation];
  }

  /** Undefined for an object that no instruction creates. */
  private holdersAt({ from, to, at }: Edge): (Holder | undefined)[] {
    const instructionsOf = (node: MethodNode): Instruction[] => this.graph.bodyOf(node)?.instructions ?? [];
    if (from instanceof MethodNode) {
      // A call site's handle follows the instruction that makes the lambda.
      const definition = instructionsOf(from).findLastIndex(
        ({ op }, index) => index < at && op === "dynamic",
      );
      return [definition < 0 ? undefined : { node: from, definition, triggers: undefined }];
    }
    if (from?.kind !== "instantiated" || !(to instanceof MethodNode)) return [undefined];
    return this.sureEdgesInto(from).map((it) =>
      it.from instanceof MethodNode && instructionsOf(it.from)[it.at]?.op === "new"
        ? { node: it.from, definition: it.at, triggers: [to.method.name] }
        : undefined,
    );
  }
}
