// Where running code starts. A bundled library's class is never such a place: it runs only as far as it is called.
import { distinct } from "../collections.js";
import type { AppClass } from "../program/app-class.js";
import { classesNamed } from "../program/own-code.js";
import { type CallGraph, type Edge, edge, type Node, type Reason } from "./call-graph.js";
import { Rank } from "./path.js";
import type { Roots } from "./roots.js";

export class EntryPoints {
  private readonly inManifest: Set<AppClass>;

  constructor(
    graph: CallGraph,
    private readonly roots: Roots,
  ) {
    const { app, index } = graph.program;
    this.inManifest = new Set(distinct(app?.classNames ?? []).flatMap((name) => classesNamed(name, index)));
  }

  /** For a class of which all methods run. */
  edgeInto(node: Node): Edge | undefined {
    const { kind, type } = node;
    if (type.isBundled || (kind !== "method" && kind !== "initialised" && kind !== "instantiated"))
      return undefined;
    for (const it of type.definitions) {
      const reason = this.reasonFor(it);
      if (reason) return edge(undefined, node, reason);
    }
    return undefined;
  }

  private reasonFor(it: AppClass): Reason | undefined {
    const { roots } = this;
    if (roots.isOwn(it)) return { rank: Rank.own };
    if (it.artifact.isPatch) return { rank: Rank.declared, assumed: "patch" };
    if (roots.isAssumed) return { rank: Rank.unexplained };
    if (this.inManifest.has(it)) return { rank: Rank.declared, assumed: "in-manifest" };
    if (it.artifact.isPlugin) return { rank: Rank.declared, assumed: "plugin" };
    return roots.runsWhole(it) ? { rank: Rank.unexplained, assumed: "unmentioned-sdk" } : undefined;
  }
}
