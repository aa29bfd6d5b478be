// Says by which paths a site runs. rta.ts finds the edges that lead to it, and paths.ts walks them on a device.
import { indexAt, NONE } from "../code/model.js";
import { getOrAdd, groupBy } from "../collections.js";
import type { Device } from "../link/device.js";
import type { Signature } from "../program/hierarchy.js";
import type { Occasion } from "../link/link-error.js";
import type { AppClass } from "../program/app-class.js";
import type { Program } from "../program/program.js";
import { CallGraph, Certainty, type Edge, MethodNode, type Node, STAGES } from "./call-graph.js";
import { Conditions, type Variant } from "./conditions.js";
import { ConstantPropagation } from "./constant-propagation.js";
import { edgeFinderFor } from "./edge-finder.js";
import { Handlers } from "./handlers.js";
import { type Path, PathSearch, reachOf, type Walk } from "./paths.js";
import type { Roots } from "./roots.js";
import { Rta } from "./rta.js";
import { Ways } from "./ways.js";

/** Says of a method that the user knows it never runs. */
export type IsCutOff = (owner: AppClass, method: Signature | undefined) => boolean;

export class Reachability {
  private readonly graph: CallGraph;
  private readonly rta: Rta;
  private readonly values: ConstantPropagation;
  private readonly handlers: Handlers;

  private readonly conditions = new Map<Device, Conditions>();
  private readonly everywhere = new Map<MethodNode, Variant[]>();

  constructor(
    program: Program,
    private readonly roots: Roots,
  ) {
    const graph = (this.graph = new CallGraph(program));
    this.rta = new Rta(edgeFinderFor(graph, roots));
    this.values = new ConstantPropagation(graph, this.rta);
    this.handlers = new Handlers(graph, this.values);
  }

  /** Whether any way at all leads into the class, whatever the branches. */
  mayRun({ name }: AppClass): boolean {
    const type = this.graph.type(name);
    const nodes = [...STAGES.map((it) => type.at(it)), ...this.graph.methodsOf(type)];
    return nodes.some((it) => this.rta.reaches(it, Certainty.possible));
  }

  /** Finds the paths to these sites, and to no others. */
  search(occasions: readonly Occasion[], device: Device, isCutOff?: IsCutOff): PathSearch {
    const nodesOf = (some: readonly Occasion[]): Node[] => some.flatMap((it) => this.nodeOf(it) ?? []);
    const create = (): Conditions => new Conditions(this.values, this.handlers, device, this.everywhere);
    const setting = {
      device,
      conditions: getOrAdd(this.conditions, device, create),
      isAssumed: this.roots.isAssumed,
    };
    const isOpen = ({ to }: Edge): boolean => !(to instanceof MethodNode && isCutOff?.(to.owner, to.method));
    const ways = new Ways(this.rta, this.roots, nodesOf(occasions));
    for (let edges = ways.next(undefined) ?? []; ;) {
      const search = new PathSearch({ ...setting, ...indexed(edges.filter(isOpen)) });
      const crashes = (it: Occasion): boolean =>
        it.exception !== undefined && reachOf(this.pathsTo(it, search), it.exception).reach === "reached";
      ways.addOwnCallsTo(nodesOf(occasions.filter(crashes)));
      const more = ways.next(search);
      if (!more) return search;
      edges = more;
    }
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
    const incoming = groupBy([...whole.walk.outgoing.values()].flat(), (it) => it.to);
    for (const node of between)
      for (const { from } of incoming.get(node) ?? []) if (isPassed(from)) between.add(from);
    const edges = [...between].flatMap((it) => incoming.get(it) ?? []);
    const calls = edges.filter((it) => isOwn(it.from));
    const walk = { ...whole.walk, ...indexed(edges), enabled: new Map() };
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
    if (when !== "executed" && when !== "looked up") return this.graph.type(owner.name).at(when);
    const method = owner.code.methods.find(
      (it) => it.name === from?.name && it.descriptor === from.descriptor,
    );
    return method && this.graph.nodeOf(owner, method);
  }
}

/** Among paths that are as good, the one that the code takes first is found first. */
function indexed(edges: readonly Edge[]): Pick<Walk, "outgoing" | "enabled"> {
  const inOrder = edges.toSorted((a, b) => a.at - b.at);
  return { outgoing: groupBy(inOrder, (it) => it.from), enabled: groupBy(inOrder, (it) => it.needs) };
}
