// Walks the call graph under one loading, the most convincing paths first, as in Dijkstra's algorithm.
// A path carries the levels on which it is taken and the failures that it recovers from. A node keeps each
// path that gets there on a new level or with fewer guards, so the search ends when none does.
import { getOrAdd } from "../collections.js";
import type { Resolver } from "../link/resolver.js";
import type { Levels } from "../platform/levels.js";
import { type CallGraph, type Edge, MethodNode, type Node } from "./call-graph.js";
import type { Condition, Conditions } from "./conditions.js";
import { Guard } from "./liveness.js";
import { cannotBeCreated } from "./unusable.js";

/** How convincing a path is. Among equals, the fewer undecided branches the better. */
export const Rank = {
  /** From the app's own code. Each assumed step adds one, up to `ownAssumed`. */
  own: 0,
  ownAssumed: 3,
  declared: 4,
  unexplained: 5,
  guarded: 6,
  doubtful: 7,
} as const;
const BRANCHES_PER_RANK = 16;

export interface Path {
  levels: Levels;
  guards: number;
  rank: number;
  /** How many undecided branches it takes. */
  branches: number;
  doubt: string | undefined;
  /** Its last step, and the path that leads there. */
  edge: Edge | undefined;
  isConditional: boolean;
  previous: Path | undefined;
}

export function costOf({ rank, branches }: Path): number {
  return rank * BRANCHES_PER_RANK + Math.min(branches, BRANCHES_PER_RANK - 1);
}

export interface Search {
  graph: CallGraph;
  resolver: Resolver;
  /** The nodes from which a site can be reached. */
  relevant: ReadonlySet<Node>;
  conditions: Conditions;
  levels: Levels;
  /** When set, tests and catches count only inside a bundled Apache library. */
  isAssumed: boolean;
}

export class PathFinder {
  private readonly paths = new Map<Node, Path[]>();
  private readonly buckets: Path[][] = [];
  private readonly failing = new Map<Node, boolean>();
  private cost = 0;

  constructor(private readonly search: Search) {
    const { graph, levels } = search;
    for (const edge of graph.entryPoints) {
      const rank = edge.label?.rank ?? Rank.own;
      const start = {
        levels,
        guards: 0,
        rank,
        branches: 0,
        doubt: undefined,
        edge: undefined,
        isConditional: false,
        previous: undefined,
      };
      this.follow(start, edge);
    }
    for (; this.cost < this.buckets.length; this.cost++)
      for (const path of this.buckets[this.cost] ?? []) this.settle(path);
  }

  pathsTo(node: Node | undefined): readonly Path[] {
    return (node && this.paths.get(node)) ?? [];
  }

  conditionAt(node: MethodNode, index: number): Condition {
    const { conditions, isAssumed } = this.search;
    return isAssumed && !node.type.isWatched ? conditions.always : conditions.at(node, index);
  }

  /** How a path into a method goes on to an instruction with this condition. */
  through(path: Path, { levels, probedLevels, recovered, intercepted, isConditional }: Condition): Path[] {
    const lasting = path.guards & Guard.doubt;
    const isProbed = (path.guards & Guard.probe) === Guard.probe;
    const extended = (on: Levels, guards: number): Path[] => {
      const rank = guards === 0 ? path.rank : Math.max(path.rank, Rank.guarded);
      const branches = path.branches + Number(isConditional);
      return on === 0
        ? []
        : [
            {
              levels: on,
              guards,
              rank,
              branches,
              doubt: path.doubt,
              edge: undefined,
              isConditional,
              previous: path,
            },
          ];
    };
    return [
      ...extended(
        path.levels & levels,
        isProbed ? path.guards : (path.guards & ~intercepted) | recovered | lasting,
      ),
      ...extended(path.levels & probedLevels, Guard.probe | lasting),
    ];
  }

  private settle(path: Path): void {
    const node = path.edge?.to;
    if (!node || (path.levels = this.newLevels(node, path)) === 0) return;
    getOrAdd(this.paths, node, () => []).push(path);
    for (const edge of node.outgoing) {
      if (!edge.needs) this.follow(path, edge);
      else for (const creation of this.pathsTo(edge.needs)) this.follow(joined(path, creation), edge, path);
    }
    for (const edge of node.enables ?? [])
      for (const call of this.pathsTo(edge.from)) this.follow(joined(call, path), edge, call);
  }

  /** The levels of a path on which the node has none yet that is as unguarded. */
  private newLevels(node: Node, { levels, guards }: Pick<Path, "levels" | "guards">): Levels {
    let fresh = levels;
    for (const known of this.pathsTo(node)) if ((known.guards & ~guards) === 0) fresh &= ~known.levels;
    return fresh;
  }

  private follow(path: Path, edge: Edge, previous = path): void {
    const { from, to, at } = edge;
    // Deciding a method's branches is costly, so first see whether the edge could bring anything new.
    if (
      !this.search.relevant.has(to) ||
      this.newLevels(to, { levels: path.levels, guards: path.guards & Guard.doubt }) === 0 ||
      !this.exists(edge)
    )
      return;
    const condition = from instanceof MethodNode ? this.conditionAt(from, at) : this.search.conditions.always;
    for (const next of this.through(path, condition)) {
      next.previous = previous;
      next.edge = edge;
      this.applyLabel(next, edge);
      if (this.newLevels(to, next) !== 0) (this.buckets[Math.max(costOf(next), this.cost)] ??= []).push(next);
    }
  }

  private exists({ to, label }: Edge): boolean {
    const { resolver } = this.search;
    if (label?.viaPlatform !== undefined && !resolver.fromPlatform(label.viaPlatform)) return false;
    if (label?.viaBundled !== undefined && !resolver.fromApp(label.viaBundled)) return false;
    if (!to.type.isWatched || to.kind === "call") return true;
    const isExcluded = to instanceof MethodNode && resolver.loading?.excluded?.includes(to.owner.artifact);
    return !isExcluded && resolver.fromApp(to.type.name) !== undefined;
  }

  private applyLabel(path: Path, { from, to, label }: Edge): void {
    const { graph, resolver, isAssumed } = this.search;
    if (label?.isLookup && resolver.absentAbove(to.type.name) && !isProbed(path))
      path.guards =
        path.guards & Guard.failedLookup ? path.guards | Guard.probe : path.guards & ~Guard.missingClass;
    if (label?.probe !== undefined && !isAssumed && resolver.isAbsent(label.probe))
      path.guards |= Guard.probe;
    // An object is used later, outside any catch around its creation. But none exists if that is sure to fail.
    if (
      to.kind === "created" &&
      path.guards & Guard.missingClass &&
      getOrAdd(this.failing, to, () => cannotBeCreated(to.type, graph, resolver))
    )
      path.guards |= Guard.probe;
    const isLater = to.kind === "created" || (label?.assumed !== undefined && !label.isAtOnce);
    if (isLater && !isProbed(path)) path.guards &= Guard.doubt;
    if (label?.assumed !== undefined && from && path.rank < Rank.ownAssumed) path.rank++;
    if (isProbed(path)) path.rank = Math.max(path.rank, Rank.guarded);
    if (label?.doubt !== undefined) {
      path.guards |= Guard.doubt;
      path.doubt ??= label.doubt;
      path.rank = Rank.doubtful;
    }
  }
}

function isProbed({ guards }: Path): boolean {
  return (guards & Guard.probe) === Guard.probe;
}

/** A virtual call on an object that exists. */
function joined(call: Path, creation: Path): Path {
  const rank = creation.guards === 0 ? Math.min(creation.rank, Rank.unexplained) : creation.rank;
  return {
    ...call,
    levels: call.levels & creation.levels,
    guards: call.guards | creation.guards,
    rank: Math.max(call.rank, rank),
    branches: Math.max(call.branches, creation.branches),
    doubt: call.doubt ?? creation.doubt,
  };
}
