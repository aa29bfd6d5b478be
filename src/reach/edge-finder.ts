import { addIfNew } from "../collections.js";
import { type CallGraph, isSummary, MethodNode, type Node, type Type } from "./call-graph.js";
import { Calls } from "./calls.js";
import type { EdgeFinder } from "./certainties.js";
import { EntryPoints } from "./entry-points.js";
import { KeptCode } from "./kept-code.js";
import { NameUses } from "./name-uses.js";
import { Namings } from "./namings.js";
import { Reflection } from "./reflection.js";
import { ResourceNamings } from "./resource-namings.js";
import type { Roots } from "./roots.js";
import type { Uses } from "./uses.js";

/** Puts together all the ways into a node. */
export function edgeFinderFor(graph: CallGraph, uses: Uses, roots: Roots): EdgeFinder {
  const names = new NameUses(graph);
  const entryPoints = new EntryPoints(uses, roots);
  const ofNodes = [new Calls(graph, uses, roots), new Reflection(graph, names, roots)];
  // These tell what happens to a class as a whole, which includes the methods that it inherits.
  const ofTypes = [
    new ResourceNamings(graph, uses, roots),
    new KeptCode(graph, roots),
    new Namings(graph, uses, names, roots),
  ];
  const done = new Set<Type>();
  const typesConcerning = (node: Node): Type[] => {
    if (node instanceof MethodNode && !node.method.name.startsWith("<")) return graph.subtypesOf(node.type);
    return node.kind === "loaded" || isSummary(node) ? [] : [node.type];
  };
  return {
    entryInto: (node) => entryPoints.edgeInto(node),
    edgesInto(node) {
      const types = typesConcerning(node).filter((it) => addIfNew(done, it));
      const incoming = ofNodes.flatMap((it) => it.edgesInto(node));
      const entry = entryPoints.edgeIntoUnused(node, incoming);
      return [
        ...types.flatMap((type) => ofTypes.flatMap((it) => it.edgesFor(type))),
        ...incoming,
        ...(entry ? [entry] : []),
      ];
    },
  };
}
