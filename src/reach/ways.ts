// Gathers the part of the call graph that decides some nodes on one device. One way to a node is enough, unless a
// branch or a guard weakens it. So the search walks what it has, looks for more where it must, and walks again.
import { distinct, groupBy } from "../collections.js";
import { Certainty, type Edge, type Node } from "./call-graph.js";
import type { PathSearch } from "./path-search.js";
import type { Rta } from "./rta.js";

export class Ways {
  /** The nodes of which all known edges count. Of any other, only its witness does, and those in `given`. */
  private readonly passed = new Set<Node>();
  private readonly given: Map<Node, Edge[]>;
  private readonly ends: Node[];

  constructor(
    private readonly rta: Rta,
    ends: readonly Node[],
    given: readonly Edge[] = [],
  ) {
    this.given = groupBy(given, (it) => it.to);
    this.ends = distinct([...ends, ...given.flatMap((it) => it.needs ?? [])]);
  }

  /** Returns the walk that no further edge of these certainties could change. */
  walk(certainties: readonly number[], search: (edges: Edge[]) => PathSearch): PathSearch {
    let last: PathSearch | undefined;
    let walked = new Set<Edge>();
    for (;;) {
      this.exploreBehindWeakNodes(certainties, last, walked);
      const edges = edgesBehind(this.ends, this.edgesInto);
      if (last && edges.every((it) => walked.has(it))) return last;
      last = search(edges);
      walked = new Set(edges);
    }
  }

  private exploreBehindWeakNodes(
    certainties: readonly number[],
    last: PathSearch | undefined,
    walked: ReadonlySet<Edge>,
  ): void {
    const nodes = new Set(Array.from(walked, (it) => it.to));
    for (const wanted of certainties) {
      const isWeak = (node: Node): boolean => nodes.has(node) && last?.hasSettled(node, wanted) === false;
      for (const node of this.rta.explore(this.ends, wanted, isWeak)) this.passed.add(node);
    }
  }

  private readonly edgesInto = (node: Node): Edge[] => {
    if (!node.witness) return [];
    return this.passed.has(node)
      ? node.incoming.filter((it) => this.rta.certaintyOf(it) > Certainty.none)
      : distinct([node.witness, ...(this.given.get(node) ?? [])]);
  };
}

export function edgesBehind(
  ends: readonly Node[],
  edgesInto: (node: Node) => Edge[],
  followsNeeds = true,
): Edge[] {
  const nodes = new Set<Node | undefined>(ends);
  const edges: Edge[] = [];
  for (const node of nodes)
    for (const it of node ? edgesInto(node) : []) {
      edges.push(it);
      nodes.add(it.from).add(followsNeeds ? it.needs : undefined);
    }
  return edges;
}
