// All the ways from the app's own calls at once. Paths that get to a node on the same levels and under the same
// catches go on alike, so they share what follows. A search from each call would take calls times sites.
import { getOrAdd } from "../collections.js";
import type { Edge, Node } from "./call-graph.js";
import type { PathSearch } from "./path-search.js";
import { type Path, restarted } from "./path.js";

export interface Junction {
  /** A path that starts here, with the levels and catches of those that arrive. */
  start: Path;
  arrivals: Leg[];
  next: Junction[];
}

/** One step from a junction. Without one, a path from an entry point through a call of the app's own. */
export interface Leg {
  from: Junction | undefined;
  path: Path;
}

/** The junctions at each node that sure and unprobed steps lead to from these calls. */
export function junctionsAfter(calls: readonly Edge[], search: PathSearch): Map<Node, Junction[]> {
  const junctions = new Map<Node, Junction[]>();
  const pending: [Node, Junction][] = [];
  const arrive = (node: Node, leg: Leg): void => {
    const { levels, caught, isProbed, doubt } = leg.path;
    if (levels === 0 || isProbed || doubt) return;
    const atNode = getOrAdd(junctions, node, () => []);
    let junction = atNode.find(({ start }) => start.levels === levels && start.caught === caught);
    if (!junction) {
      atNode.push((junction = { start: restarted(leg.path), arrivals: [], next: [] }));
      pending.push([node, junction]);
    }
    junction.arrivals.push(leg);
    leg.from?.next.push(junction);
  };

  for (const call of calls)
    for (const start of search.pathsInto(call))
      for (const path of search.stepsAlong(start, call)) arrive(call.to, { from: undefined, path });
  for (const [node, from] of pending)
    for (const edge of search.walk.outgoing.get(node) ?? [])
      for (const path of search.stepsAlong(from.start, edge)) arrive(edge.to, { from, path });
  return junctions;
}
