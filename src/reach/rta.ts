// Rapid type analysis (Bacon and Sweeney, OOPSLA 1996), on demand.
//
// A method runs if running code calls it, and a virtual call needs its receiver's class to be instantiated too. Only a
// few nodes matter, so the search starts at those and goes backwards, breadth first. It expands each node that it meets,
// which finds the edges into it, and certainty flows forwards along those from the entry points. The fixed point is
// reached when each node on the way is either known to run or expanded.
//
// It is reached twice: by the sure edges, which make errors, and then with the doubtful ones of reflection.ts, which
// keep running code from being called unreached. Every branch counts as taken here, and every bundled class as loading.
import { addIfNew, getOrAdd } from "../collections.js";
import { checkMemory } from "../memory.js";
import { Certainty, type Edge, type Node } from "./call-graph.js";

/** A pass starts anew after it has expanded this many nodes, and this share of those that it has met. */
const EXPANSIONS_PER_PASS = { least: 4, share: 1 / 16 };

/** A node with more edges takes several turns, so that it does not hold up the search behind its first ones. */
const EDGES_PER_TURN = 8;

export interface EdgeFinder {
  /** The edge that makes it an entry point. This must be cheap, since it is asked of each node that is met. */
  entryInto(node: Node): Edge | undefined;
  /** All others. It may add edges into other nodes, each once. */
  edgesInto(node: Node): Edge[];
}

export class Rta {
  private readonly met = new Set<Node>();
  /** Each node whose certainty has risen, in that order. */
  private readonly risen: Node[] = [];
  /** The edges of last resort that count. */
  private readonly resortedTo = new Set<Edge>();

  constructor(private readonly finder: EdgeFinder) {}

  reaches(node: Node, wanted: number): boolean {
    if (node.certainty < wanted && node.ceiling >= wanted) this.explore([node], wanted);
    return node.certainty >= wanted;
  }

  /** The sure edges into a node. Those that are known come first, since finding the rest is costly. */
  *sureEdgesInto(node: Node, isWorthFinding?: (edge: Edge) => boolean): Generator<Edge> {
    const isSure = (it: Edge): boolean => this.certaintyOf(it) === Certainty.sure;
    this.meet(node);
    const known = new Set(node.incoming.filter(isSure));
    yield* known;
    this.expand(node);
    for (const it of node.incoming) {
      const holds = (part: Node | undefined): boolean => !part || this.reaches(part, Certainty.sure);
      if (known.has(it) || it.reason?.doubt !== undefined || isWorthFinding?.(it) === false) continue;
      if (holds(it.needs) && holds(it.from) && isSure(it)) yield it;
    }
  }

  certaintyOf(it: Edge): number {
    const { from, needs, reason } = it;
    const start = Math.min(from?.certainty ?? Certainty.sure, needs?.certainty ?? Certainty.sure);
    if (!reason) return start;
    if ((reason.needsSureStart && start < Certainty.sure) || (reason.unless && !this.resortedTo.has(it)))
      return Certainty.none;
    return reason.doubt === undefined ? start : Math.min(start, Certainty.possible);
  }

  /**
   * Settles whether the ends have the wanted certainty. It stops at a node that has, unless `wantsAllWays` of it.
   * Returns the nodes that it has gone on from.
   */
  explore(ends: readonly Node[], wanted: number, wantsAllWays?: (node: Node) => boolean): Node[] {
    const isOpen = (node: Node): boolean =>
      node.certainty < wanted ? node.ceiling >= wanted : wantsAllWays?.(node) === true;
    for (const node of ends) this.meet(node);
    let passed;
    // What a pass finds can make much of its search needless, and the next leaves that out.
    while (!(passed = this.pass(ends, wanted, isOpen)));
    for (const node of passed) if (node.certainty < wanted) node.ceiling = wanted - 1;
    return passed;
  }

  /** Undefined if it has broken off. */
  private pass(ends: readonly Node[], wanted: number, isOpen: (node: Node) => boolean): Node[] | undefined {
    const [seen, queue, passed]: [Set<Node>, Node[], Node[]] = [new Set(ends), [...ends], []];
    const edgesFollowed = new Map<Node, number>();
    const visit = (node: Node | undefined): void => {
      if (node && addIfNew(seen, node)) queue.push(node);
    };
    const waiting = new Map<Node, Edge[]>();
    const lastResorts: Edge[] = [];
    const follow = (it: Edge): void => {
      const { from, to, needs, reason = {} } = it;
      const isSureWanted = wanted === Certainty.sure;
      const mustBeSure = reason.needsSureStart && (reason.unless ? to : from);
      if (isSureWanted ? reason.doubt !== undefined : mustBeSure && !this.reaches(mustBeSure, Certainty.sure))
        return;
      const blockers = isSureWanted ? reason.unless : undefined;
      // A call is made in many places and an object in few, so the call is looked for only once there is an object.
      const first = blockers ? from : needs;
      visit(first);
      if (first && first.certainty < wanted) getOrAdd(waiting, first, () => []).push(it);
      else if (blockers) {
        blockers().forEach(visit);
        lastResorts.push(it);
      } else visit(from);
    };
    for (let next = 0, risen = this.risen.length, expansions = 0; ;) {
      for (let node; (node = this.risen[risen]); risen++)
        if (node.certainty >= wanted) waiting.get(node)?.splice(0).forEach(follow);
      const node = queue[next];
      if (!node && this.resortToOne(lastResorts)) continue;
      if (!node) return passed;
      next++;
      if (!isOpen(node)) continue;
      if (!node.isExpanded && ++expansions > EXPANSIONS_PER_PASS.least + next * EXPANSIONS_PER_PASS.share)
        return undefined;
      this.expand(node);
      if (!isOpen(node)) continue;
      const start = edgesFollowed.get(node) ?? 0;
      node.incoming.slice(start, start + EDGES_PER_TURN).forEach(follow);
      edgesFollowed.set(node, start + EDGES_PER_TURN);
      (start + EDGES_PER_TURN < node.incoming.length ? queue : passed).push(node);
    }
  }

  /** For a search that has found all else. */
  private resortToOne(candidates: Edge[]): boolean {
    for (let it; (it = candidates.pop());) {
      if (this.resortedTo.has(it) || it.reason?.unless?.().some((node) => node.certainty === Certainty.sure))
        continue;
      this.resortedTo.add(it);
      this.propagate(it);
      return true;
    }
    return false;
  }

  private meet(node: Node): void {
    const entry = addIfNew(this.met, node) && this.finder.entryInto(node);
    if (entry) this.add(entry);
  }

  private expand(node: Node): void {
    if (node.isExpanded) return;
    node.isExpanded = true;
    checkMemory();
    for (const it of this.finder.edgesInto(node)) this.add(it);
  }

  private add(it: Edge): void {
    for (const node of [it.to, it.from, it.needs]) if (node) this.meet(node);
    it.to.incoming.push(it);
    it.from?.dependents.push(it);
    it.needs?.dependents.push(it);
    this.propagate(it);
  }

  private propagate(first: Edge): void {
    const edges = [first];
    for (const it of edges) {
      const certainty = this.certaintyOf(it);
      if (certainty <= it.to.certainty) continue;
      it.to.certainty = certainty;
      it.to.witness = it;
      this.risen.push(it.to);
      for (const next of it.to.dependents) edges.push(next);
    }
  }
}
