// The forward half of rta.ts: the part of the call graph that is known so far, and how sure each node in it is to run.
import { addIfNew } from "../collections.js";
import { checkMemory } from "../memory.js";
import { Certainty, type Edge, type Node } from "./call-graph.js";

export interface EdgeFinder {
  /** The edge that makes it an entry point. This must be cheap, since it is asked of each node that is met. */
  entryInto(node: Node): Edge | undefined;
  /** All others. It may add edges into other nodes, each once. */
  edgesInto(node: Node): Edge[];
}

export class Certainties {
  /** Each node whose certainty has risen, in that order. */
  readonly risen: Node[] = [];
  private readonly met = new Set<Node>();
  /** The edges of last resort that count. */
  private readonly resortedTo = new Set<Edge>();

  constructor(private readonly finder: EdgeFinder) {}

  /** What an edge gives the node at its end. */
  of(edge: Edge): number {
    const { from, needs, reason } = edge;
    const start = Math.min(from?.certainty ?? Certainty.sure, needs?.certainty ?? Certainty.sure);
    if (!reason) return start;
    if (reason.unless && !this.resortedTo.has(edge)) return Certainty.none;
    return reason.doubt === undefined ? start : Math.min(start, Certainty.possible);
  }

  /** Finds out whether it is an entry point. */
  meet(node: Node): void {
    const entry = addIfNew(this.met, node) && this.finder.entryInto(node);
    if (entry) this.add(entry);
  }

  /** Finds all edges into it. */
  expand(node: Node): void {
    if (node.isExpanded) return;
    node.isExpanded = true;
    checkMemory();
    for (const it of this.finder.edgesInto(node)) this.add(it);
  }

  /** Lets an edge of last resort count, unless there is a better way. False if nothing has changed. */
  resortTo(edge: Edge): boolean {
    if (this.resortedTo.has(edge)) return false;
    if (edge.reason?.unless?.().some((node) => node.certainty === Certainty.sure)) return false;
    this.resortedTo.add(edge);
    this.propagate(edge);
    return true;
  }

  private add(edge: Edge): void {
    for (const node of [edge.to, edge.from, edge.needs]) if (node) this.meet(node);
    edge.to.incoming.push(edge);
    edge.from?.dependents.push(edge);
    edge.needs?.dependents.push(edge);
    this.propagate(edge);
  }

  private propagate(first: Edge): void {
    const edges = [first];
    for (const edge of edges) {
      const certainty = this.of(edge);
      if (certainty <= edge.to.certainty) continue;
      edge.to.certainty = certainty;
      edge.to.witness = edge;
      this.risen.push(edge.to);
      for (const next of edge.to.dependents) edges.push(next);
    }
  }
}
