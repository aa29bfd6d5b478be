// Says by which paths a site runs: slice.ts picks the classes, rta.ts builds their call graph, and paths.ts walks it.
import { indexAt, NONE } from "../code/model.js";
import { getOrAdd, groupBy } from "../collections.js";
import type { Device } from "../link/device.js";
import type { Signature } from "../link/hierarchy.js";
import type { Occasion } from "../link/link-error.js";
import type { AppClass } from "../program/app-class.js";
import type { Program } from "../program/program.js";
import { type CallGraph, type Edge, MethodNode, type Node } from "./call-graph.js";
import { Conditions, type Variant } from "./conditions.js";
import { ConstantPropagation } from "./constant-propagation.js";
import { Handlers } from "./handlers.js";
import { type Path, PathSearch, type Walk } from "./paths.js";
import type { Roots } from "./roots.js";
import { buildCallGraph } from "./rta.js";
import { sliceOf } from "./slice.js";

/** Says of a method that the user knows it never runs. */
export type IsCutOff = (owner: AppClass, method: Signature | undefined) => boolean;

/** The call graph for some classes, and its searches. */
export class Reachability {
  private readonly graph: CallGraph;
  private readonly values: ConstantPropagation;
  private readonly handlers: Handlers;

  private readonly conditions = new Map<Device, Conditions>();
  private readonly everywhere = new Map<MethodNode, Variant[]>();

  constructor(
    program: Program,
    private readonly roots: Roots,
    readonly seeds: ReadonlySet<AppClass>,
  ) {
    const graph = (this.graph = buildCallGraph(program, sliceOf(seeds, program, roots), roots));
    this.values = new ConstantPropagation(graph);
    this.handlers = new Handlers(graph, this.values);
  }

  covers(it: AppClass): boolean {
    return this.graph.slice.has(it) && (this.seeds.has(it) || !this.roots.runsWhole(it));
  }

  /** Whether any way at all leads into the class, whatever the branches. */
  mayRun({ name }: AppClass): boolean {
    const type = this.graph.type(name);
    return (
      Object.values(type.stages).some((it) => it.reach) || this.graph.methodsOf(type).some((it) => it.reach)
    );
  }

  /** Finds the paths to these sites, and to no others. */
  search(occasions: readonly Occasion[], device: Device, isCutOff?: IsCutOff): PathSearch {
    const relevant = leadingTo(occasions.flatMap((it) => this.nodeOf(it) ?? []));
    const isOpen = (node: Node): boolean =>
      relevant.has(node) && !(node instanceof MethodNode && isCutOff?.(node.owner, node.method));
    return new PathSearch(this.walkOn(device, isOpen), this.graph.entryPoints);
  }

  /** Each ends with the step into the site. */
  pathsTo(occasion: Occasion, search: PathSearch): Path[] {
    const { site, when } = occasion;
    const node = this.nodeOf(occasion);
    const paths = search.pathsTo(node);
    if (!(node instanceof MethodNode) || paths.length === 0) return [...paths];
    const body = this.values.bodyOf(node);
    if (when === "executed")
      return paths.flatMap((it) => search.through(it, body ? indexAt(body, site.pc ?? 0) : NONE));
    const lookups = search.walk.conditions.failedLookups(node, site.target);
    return lookups.flatMap(({ index, condition }) =>
      paths.flatMap((it) => search.through(it, index, condition)),
    );
  }

  /** For each of these sites, the sure paths from each call by which the app's own code goes on into other code. */
  pathsFromOwnCalls(occasions: readonly Occasion[], whole: PathSearch): Map<Occasion, Path[][]> {
    const isOwn = (node: Node | undefined): node is MethodNode =>
      node instanceof MethodNode && this.roots.isOwn(node.owner);
    const isPassed = (node: Node | undefined): node is Node =>
      !isOwn(node) && whole.pathsTo(node).some((it) => it.doubt === undefined);
    const ends = groupBy(occasions, (it) => this.nodeOf(it));
    const between = new Set([...ends.keys()].filter(isPassed));
    const calls: Edge[] = [];
    for (const node of between)
      for (const edge of node.incoming) {
        if (isOwn(edge.from)) calls.push(edge);
        else if (isPassed(edge.from)) between.add(edge.from);
      }
    const walk = this.walkOn(whole.walk.device, (node) => between.has(node));
    const found = new Map<Occasion, Path[][]>();
    for (const ofCall of groupBy(calls, ({ from, at }) => `${(from as MethodNode).id} ${at}`).values()) {
      const search = new PathSearch(walk, ofCall, whole);
      for (const [node, ofNode] of ends)
        if (search.pathsTo(node).length > 0)
          for (const it of ofNode) getOrAdd(found, it, () => []).push(this.pathsTo(it, search));
    }
    return found;
  }

  private nodeOf({ site: { owner, from }, when }: Occasion): Node | undefined {
    if (when === "never") return undefined;
    if (when !== "executed" && when !== "looked up") return this.graph.type(owner.name).stages[when];
    const method = owner.code.methods.find(
      (it) => it.name === from?.name && it.descriptor === from.descriptor,
    );
    return method && this.graph.nodeOf(owner, method);
  }

  private walkOn(device: Device, isOpen: Walk["isOpen"]): Walk {
    const conditions = getOrAdd(
      this.conditions,
      device,
      () => new Conditions(this.values, this.handlers, device, this.everywhere),
    );
    return { device, conditions, isOpen, isAssumed: this.roots.isAssumed };
  }
}

/** The nodes from which an edge or a chain of them leads to one of these. */
function leadingTo(ends: readonly Node[]): Set<Node> {
  const found = new Set(ends);
  for (const node of found) {
    for (const { from, needs } of node.incoming) {
      if (from) found.add(from);
      if (needs) found.add(needs);
    }
  }
  return found;
}
