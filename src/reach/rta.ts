// Rapid type analysis (Bacon and Sweeney, OOPSLA 1996), on demand.
//
// A method runs if running code calls it, and a virtual call needs its receiver's class to be instantiated too. Only a
// few nodes matter, so the search starts at those and goes backwards. It expands each node that it meets,
// which finds the edges into it, and certainty flows forwards along those from the entry points. The fixed point is
// reached when each node on the way is either known to run or expanded.
//
// It is reached twice: by the sure edges, which make errors, and then with the doubtful ones of reflection.ts, which
// keep running code from being called unreached. Every branch counts as taken here, and every bundled class as loading.
import { BackwardPass, type Question } from "./backward-pass.js";
import { Certainty, type Edge, type Node } from "./call-graph.js";
import { Certainties, type EdgeFinder } from "./certainties.js";

interface PassOptions extends Pick<Question, "rankOf"> {
  wantsAllWays?: (node: Node) => boolean;
}

export class Rta {
  private readonly known: Certainties;

  /** `distanceOf` guesses how far a node is from an entry point. It changes only the time that an answer takes. */
  constructor(
    finder: EdgeFinder,
    private readonly distanceOf?: (node: Node) => number,
  ) {
    this.known = new Certainties(finder);
  }

  reaches(node: Node, wanted: number): boolean {
    if (node.certainty < wanted && node.ceiling >= wanted) this.explore([node], wanted);
    return node.certainty >= wanted;
  }

  /** Any way to any of them will do, so one search serves all, and it heads for the entry points. */
  reachesAny(nodes: readonly Node[], wanted: number): boolean {
    const isAnyReached = (): boolean => nodes.some((it) => it.certainty >= wanted);
    let isSettled = false;
    while (!isSettled && !isAnyReached())
      isSettled = this.pass(nodes, wanted, { rankOf: this.distanceOf }) !== undefined;
    return isAnyReached();
  }

  /** By what is known so far. */
  certaintyOf(edge: Edge): number {
    return this.known.of(edge);
  }

  /** The sure edges into a node. Those that are known come first, since finding the rest is costly. */
  *sureEdgesInto(node: Node, isWorthFinding?: (edge: Edge) => boolean): Generator<Edge> {
    const isSure = (it: Edge): boolean => this.certaintyOf(it) === Certainty.sure;
    const holds = (part: Node | undefined): boolean => !part || this.reaches(part, Certainty.sure);
    this.known.meet(node);
    const first = new Set(node.incoming.filter(isSure));
    yield* first;
    this.known.expand(node);
    for (const it of node.incoming) {
      if (first.has(it) || it.reason?.doubt !== undefined || isWorthFinding?.(it) === false) continue;
      if (holds(it.needs) && holds(it.from) && isSure(it)) yield it;
    }
  }

  /**
   * Settles whether the ends have the wanted certainty. It stops at a node that has, unless `wantsAllWays` of it.
   * Returns the nodes that it has gone on from.
   */
  explore(ends: readonly Node[], wanted: number, wantsAllWays?: (node: Node) => boolean): Node[] {
    // What a pass finds can make much of its search needless. So it soon gives up, and the next leaves that out.
    let passed: Node[] | undefined;
    while (!passed) passed = this.pass(ends, wanted, { wantsAllWays });
    return passed;
  }

  /** Undefined if it has given up. */
  private pass(
    ends: readonly Node[],
    wanted: number,
    { wantsAllWays, rankOf }: PassOptions,
  ): Node[] | undefined {
    const question: Question = {
      ends,
      wanted,
      rankOf,
      isOpen: (node) => (node.certainty < wanted ? node.ceiling >= wanted : wantsAllWays?.(node) === true),
      isSure: (node) => this.reaches(node, Certainty.sure),
    };
    for (const node of ends) this.known.meet(node);
    const passed = new BackwardPass(this.known, question).run();
    for (const node of passed ?? []) if (node.certainty < wanted) node.ceiling = wanted - 1;
    return passed;
  }
}
