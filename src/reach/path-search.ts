// Walks the call graph on one device, the most convincing paths first, as in Dijkstra's algorithm.
// A node keeps each path that gets there on a new level or with less to weaken it, so the search ends when none does.
import { getOrAdd } from "../collections.js";
import type { Device } from "../link/device.js";
import { checkMemory } from "../memory.js";
import { levelsOf } from "../platform/levels.js";
import { Certainty, type Edge, isSummary, MethodNode, type Node } from "./call-graph.js";
import type { Condition, Conditions } from "./conditions.js";
import type { JavaRules } from "./java-rules.js";
import {
  arrive,
  costOf,
  joined,
  leaving,
  newLevels,
  type Path,
  startingPath,
  underCondition,
} from "./path.js";

export interface Walk {
  device: Device;
  conditions: Conditions;
  /** The edges that the search may take, by where they start, and by what they need. */
  outgoing: ReadonlyMap<Node | undefined, readonly Edge[]>;
  enabled: ReadonlyMap<Node | undefined, readonly Edge[]>;
  /** When set, branches and catches count only inside a bundled library. */
  isAssumed: boolean;
  /** Set in the search for missing Java APIs. */
  javaRules: JavaRules | undefined;
}

export class PathSearch {
  private readonly settled = new Map<Node, Path[]>();
  /** Those that have been put in a bucket, whether or not their turn has come. */
  private readonly queued = new Map<Node, Path[]>();
  /** By cost. */
  private readonly buckets: Path[][] = [];
  private cost = 0;

  /** With `whole`, it follows only sure edges, and that earlier search says which objects exist. */
  constructor(
    readonly walk: Walk,
    starts = walk.outgoing.get(undefined) ?? [],
    private readonly whole?: PathSearch,
  ) {
    for (const edge of starts) for (const path of this.pathsInto(edge)) this.follow(path, edge);
    for (; this.cost < this.buckets.length; this.cost++) {
      for (const path of this.buckets[this.cost] ?? []) this.settle(path);
      this.buckets[this.cost] = [];
    }
  }

  pathsTo(node: Node | undefined): readonly Path[] {
    return (node && this.settled.get(node)) ?? [];
  }

  /** The paths to where an edge starts. */
  pathsInto(edge: Edge): readonly Path[] {
    return edge.from ? (this.whole ?? this).pathsTo(edge.from) : [this.entryPath(edge)];
  }

  /** Whether no further way to the node could change its verdict, or could do so by doubtful edges. */
  hasSettled(node: Node, wanted: number): boolean {
    const isAsGood = ({ caught, isProbed, doubt }: Path): boolean =>
      caught === 0 && !isProbed && (doubt === undefined || wanted < Certainty.sure);
    return levelsOf(this.pathsTo(node).filter(isAsGood)) === this.walk.device.levels;
  }

  /** How a path into a node goes on through one of its instructions. */
  through(path: Path, at: number, condition = this.conditionAt(path.node, at)): Path[] {
    return underCondition(leaving(path, at), condition, path.node);
  }

  /** How a path goes on along an edge. `toNeeded` are the paths to what that needs, if it needs anything. */
  stepsAlong(path: Path, edge: Edge, toNeeded = this.pathsToNeeded(edge)): Path[] {
    const { device, javaRules } = this.walk;
    if (toNeeded?.length === 0 || !existsOn(device, edge)) return [];
    const alone = this.stepsOutOf(path, edge);
    const steps = toNeeded ? alone.flatMap((step) => toNeeded.map((it) => joined(step, it))) : alone;
    for (const step of steps) {
      const { caught } = step;
      arrive(step, edge, device.hierarchy);
      javaRules?.arrive(step, edge, caught);
    }
    return steps;
  }

  private entryPath({ reason }: Edge): Path {
    return startingPath(this.walk.device.levels, reason?.rank);
  }

  private conditionAt(node: Node | undefined, at: number): Condition {
    const { conditions, isAssumed, javaRules } = this.walk;
    if (!(node instanceof MethodNode) || (isAssumed && !node.type.isBundled)) return conditions.always;
    const condition = conditions.at(node, at);
    return javaRules?.conditionAt(node, at, condition) ?? condition;
  }

  /** Keeps a path whose turn has come, and goes on along the edges that start at its end or have waited for that. */
  private settle(path: Path): void {
    const { node } = path;
    checkMemory();
    path.levels = newLevels(path, this.pathsTo(node));
    if (!node || path.levels === 0) return;
    getOrAdd(this.settled, node, () => []).push(path);
    for (const edge of this.walk.outgoing.get(node) ?? []) this.follow(path, edge);
    for (const edge of this.walk.enabled.get(node) ?? [])
      for (const it of this.pathsInto(edge)) this.follow(it, edge, [path]);
  }

  private follow(path: Path, edge: Edge, toNeeded?: readonly Path[]): void {
    // Deciding a method's branches is costly, so first see whether the edge could bring anything new.
    const atBest = path.caught ? { ...path, caught: 0 } : path;
    if (!this.isNews(edge.to, atBest)) return;
    for (const step of this.stepsAlong(path, edge, toNeeded)) {
      const isWanted = !this.whole || step.doubt === undefined;
      if (isWanted && this.isNews(edge.to, step)) this.enqueue(edge.to, step);
    }
  }

  private pathsToNeeded({ needs }: Edge): readonly Path[] | undefined {
    return needs && (this.whole ?? this).pathsTo(needs);
  }

  /** Where a helper makes the edge's lookup, the branches and catches in that helper count too. */
  private stepsOutOf(path: Path, { from, at, reason }: Edge): Path[] {
    const steps = this.through(path, at);
    if (!reason?.helper || !(from instanceof MethodNode) || this.walk.isAssumed) return steps;
    const { helper } = reason;
    const condition = this.walk.conditions.at(helper.node, helper.at, { node: from, at });
    return steps.flatMap((it) => underCondition(it, condition, helper.node));
  }

  /** Whether a path could add anything to those that get to the node before it. */
  private isNews(node: Node, path: Path): boolean {
    return newLevels(path, this.queued.get(node) ?? [], this.turnOf(path)) !== 0;
  }

  private enqueue(node: Node, path: Path): void {
    (this.buckets[this.turnOf(path)] ??= []).push(path);
    getOrAdd(this.queued, node, () => []).push(path);
  }

  private turnOf(path: Path): number {
    return Math.max(costOf(path), this.cost);
  }
}

/** The call graph is one for all devices, and on each some bundled classes do not load. */
function existsOn(device: Device, { to, reason }: Edge): boolean {
  const { hierarchy } = device;
  if (reason?.viaAndroid !== undefined && !hierarchy.isAndroids(reason.viaAndroid)) return false;
  if (reason?.viaBundled !== undefined && !hierarchy.isApps(reason.viaBundled)) return false;
  if (!to.type.isBundled || to.kind === "call" || isSummary(to)) return true;
  return hierarchy.isApps(to.type.name) && (!(to instanceof MethodNode) || device.isPackaged(to.owner));
}
