// Where running code starts. A bundled library's class is never such a place: it runs only as far as it is called.
import type { AppClass } from "../program/app-class.js";
import { CallNode, type Edge, edge, MethodNode, type Node, type Reason } from "./call-graph.js";
import { Rank } from "./path.js";
import type { Roots } from "./roots.js";
import type { Uses } from "./uses.js";

export class EntryPoints {
  constructor(
    private readonly uses: Uses,
    private readonly roots: Roots,
  ) {}

  /** For a class of which all methods run. */
  edgeInto(node: Node): Edge | undefined {
    return this.roots.isForJava ? undefined : this.ofWholeClass(node);
  }

  /**
   * For Java APIs, only the part of such a class to which no code leads is an entry point. An app's helper for new
   * devices is called behind a test of the level, and that must count.
   */
  edgeIntoUnused(node: Node, incoming: readonly Edge[]): Edge | undefined {
    const entry = this.roots.isForJava ? this.ofWholeClass(node) : undefined;
    return entry && !incoming.some((it) => this.isFromCode(it)) ? entry : undefined;
  }

  private isFromCode({ from, to, reason }: Edge): boolean {
    if (from instanceof CallNode)
      return this.uses.naming(from.type, from.called).some((it) => it.from !== to);
    if (from instanceof MethodNode) return from !== to;
    return reason?.doubt === undefined && (from?.kind === "initialised" || from?.kind === "instantiated");
  }

  private ofWholeClass(node: Node): Edge | undefined {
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
    if (roots.isInManifest(it)) return { rank: Rank.declared, assumed: "in-manifest" };
    if (it.artifact.isPlugin) return { rank: Rank.declared, assumed: "plugin" };
    return roots.runsWhole(it) ? { rank: Rank.unexplained, assumed: "unmentioned-sdk" } : undefined;
  }
}
