// Gathers the part of the call graph that decides some sites on one device. One way to a node is enough, unless a
// branch or a guard weakens it. So the search walks what it has, looks for more where it must, and walks again.
import { distinct } from "../collections.js";
import { Certainty, type Edge, type Node } from "./call-graph.js";
import type { PathSearch } from "./paths.js";
import type { Roots } from "./roots.js";
import type { Rta } from "./rta.js";

export class Ways {
  private readonly ends: Set<Node>;
  /** The nodes of which all known edges count. Of any other, only its witness does, and its edges from own calls. */
  private readonly passed = new Set<Node>();
  private readonly fromOwnCalls = new Map<Node, Edge[]>();
  private edges = new Set<Edge>();

  constructor(
    private readonly rta: Rta,
    private readonly roots: Roots,
    ends: readonly Node[],
  ) {
    this.ends = new Set(ends);
  }

  /** The edges to walk next. Undefined if nothing could change what the last walk has found. */
  next(last: PathSearch | undefined): Edge[] | undefined {
    const walked = new Set(Array.from(this.edges, (it) => it.to));
    for (const wanted of [Certainty.sure, Certainty.possible]) {
      const isWeak = (node: Node): boolean => walked.has(node) && last?.hasSettled(node, wanted) === false;
      for (const node of this.rta.explore([...this.ends], wanted, isWeak)) this.passed.add(node);
    }
    const [earlier, edges] = [this.edges, this.edgesLeadingToEnds()];
    this.edges = new Set(edges);
    return last && edges.every((it) => earlier.has(it)) ? undefined : edges;
  }

  /**
   * A report names each line of the app's own code that leads to a crash, so one way to that is not enough. The others
   * are looked for in the classes to which a chain of mentions leads from that code.
   */
  addOwnCallsTo(crashes: readonly Node[]): void {
    const { rta, roots, fromOwnCalls } = this;
    const isMentioned = (node: Node | undefined): boolean =>
      node?.type.definitions.some((it) => roots.isMentionedByOwn(it)) === true;
    const isEnd = ({ kind, type }: Node): boolean =>
      type.definitions.some((it) => (roots.isOwn(it) ? kind === "method" : roots.runsWhole(it)));
    const nodes = new Set(crashes);
    for (const node of nodes) {
      if (fromOwnCalls.has(node) || isEnd(node)) continue;
      const edges = [...rta.sureEdgesInto(node, (it) => isMentioned(it.from))];
      const wanted = isMentioned(node) ? edges.filter((it) => isMentioned(it.from)) : edges;
      fromOwnCalls.set(node, wanted);
      for (const { from, needs } of wanted) {
        if (from) nodes.add(from);
        if (needs) this.ends.add(needs);
      }
    }
  }

  private edgesLeadingToEnds(): Edge[] {
    const [nodes, edges]: [Set<Node | undefined>, Edge[]] = [new Set(this.ends), []];
    for (const node of nodes) {
      if (!node?.witness) continue;
      const few = (): Edge[] => distinct([node.witness as Edge, ...(this.fromOwnCalls.get(node) ?? [])]);
      for (const it of this.passed.has(node) ? node.incoming : few()) {
        if (this.rta.certaintyOf(it) === Certainty.none) continue;
        edges.push(it);
        nodes.add(it.from).add(it.needs);
      }
    }
    return edges;
  }
}
