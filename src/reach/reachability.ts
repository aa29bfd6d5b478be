// Says by which paths a site runs. rta.ts finds the edges that lead to it, and path-search.ts walks them on a device.
import { indexAt, NONE } from "../code/model.js";
import { distinct, groupBy, memoised } from "../collections.js";
import type { Device } from "../link/device.js";
import type { Occasion } from "../link/link-error.js";
import { type AppClass, methodAt } from "../program/app-class.js";
import type { Signature } from "../program/hierarchy.js";
import type { Program } from "../program/program.js";
import { CallGraph, Certainty, type Edge, MethodNode, type Node, STAGES } from "./call-graph.js";
import { CATCH_ALLS } from "./caught.js";
import { Conditions } from "./conditions.js";
import { ConstantPropagation } from "./constant-propagation.js";
import { edgeFinderFor } from "./edge-finder.js";
import { Handlers } from "./handlers.js";
import { JavaRules } from "./java-rules.js";
import { junctionsAfter, type Leg } from "./legs.js";
import { OwnEdges } from "./own-edges.js";
import { PathSearch } from "./path-search.js";
import type { Path } from "./path.js";
import type { Roots } from "./roots.js";
import { Rta } from "./rta.js";
import { Uses } from "./uses.js";
import { Ways } from "./ways.js";

/** Says of a method that the user knows it never runs. */
export type IsCutOff = (owner: AppClass, method: Signature | undefined) => boolean;

export interface FromOwnCalls {
  /** The best paths from any of those calls. */
  ownPaths: Path[];
  /** The steps into the site, from which the legs of all ways lead back to the calls. */
  lastLegs: Leg[];
}

export class Reachability {
  private readonly graph: CallGraph;
  private readonly rta: Rta;
  private readonly ownEdges: OwnEdges;
  private readonly values: ConstantPropagation;
  private readonly handlers: Handlers;
  private readonly conditionsOn = memoised((it: Device) => new Conditions(this.values, this.handlers, it));
  private readonly javaRulesOn = memoised((it: Device) => new JavaRules(this.graph, this.roots, it));

  constructor(
    program: Program,
    private readonly roots: Roots,
  ) {
    const graph = (this.graph = new CallGraph(
      program,
      roots.isForJava ? (it) => roots.isInPlay(it) : undefined,
    ));
    const uses = new Uses(graph);
    this.rta = new Rta(edgeFinderFor(graph, uses, roots), (node) => distanceOf(node, roots));
    this.ownEdges = new OwnEdges(graph, uses, this.rta, roots);
    // Libraries that run on old JDKs probe with a catch of Throwable.
    const catchAlls = roots.isForJava ? [] : CATCH_ALLS;
    this.values = new ConstantPropagation(graph, this.rta, catchAlls);
    this.handlers = new Handlers(graph, catchAlls);
  }

  /** Whether any way at all leads into one of the classes, whatever the branches. */
  mayRunAny(classes: readonly AppClass[]): boolean {
    const types = classes.map((it) => this.graph.type(it.name));
    const nodes = types.flatMap((type) => [
      ...STAGES.map((it) => type.at(it)),
      ...this.graph.methodsOf(type),
    ]);
    return this.rta.reachesAny(nodes, Certainty.possible);
  }

  /** For each site, enough paths to decide whether it runs. Each ends with the step into the site. */
  pathsTo(occasions: readonly Occasion[], device: Device, isCutOff?: IsCutOff): Path[][] {
    const search = this.search(new Ways(this.rta, this.nodesOf(occasions)), device, isCutOff);
    return occasions.map((it) => this.stepsInto(it, search.pathsTo(this.nodeOf(it)), search));
  }

  /** For each site, the sure ways from the calls by which the app's own code goes on into other code. */
  waysFromOwnCalls(occasions: readonly Occasion[], device: Device, isCutOff?: IsCutOff): FromOwnCalls[] {
    const ends = this.nodesOf(occasions);
    const between = this.ownEdges.leadingTo(ends);
    const whole = this.search(new Ways(this.rta, ends, between), device, isCutOff);
    const open = between.filter((it) => isOpen(it, isCutOff));
    const walk = { ...whole.walk, outgoing: groupBy(open, (it) => it.from), enabled: new Map() };
    const calls = open.filter(({ from }) => from instanceof MethodNode && this.roots.isOwn(from.owner));

    const search = new PathSearch(walk, calls, whole);
    const junctions = junctionsAfter(calls, search);
    return occasions.map((occasion) => {
      const node = this.nodeOf(occasion);
      const lastLegs = ((node && junctions.get(node)) ?? []).flatMap((from) =>
        this.stepsInto(occasion, [from.start], search).map((path) => ({ from, path })),
      );
      return { ownPaths: this.stepsInto(occasion, search.pathsTo(node), search), lastLegs };
    });
  }

  private search(ways: Ways, device: Device, isCutOff: IsCutOff | undefined): PathSearch {
    const conditions = this.conditionsOn(device);
    const { isForJava } = this.roots;
    const javaRules = isForJava ? this.javaRulesOn(device) : undefined;
    const isAssumed = this.roots.isAssumed && !isForJava;
    const wanted = isForJava ? [Certainty.sure] : [Certainty.sure, Certainty.possible];
    return ways.walk(wanted, (edges) => {
      // Among paths that are as good, the one that the code takes first is found first.
      const open = edges.filter((it) => isOpen(it, isCutOff)).sort((a, b) => a.at - b.at);
      const outgoing = groupBy(open, (it) => it.from);
      const enabled = groupBy(open, (it) => it.needs);
      return new PathSearch({ device, conditions, isAssumed, javaRules, outgoing, enabled });
    });
  }

  /** How paths to a site's node go on into the site. */
  private stepsInto(occasion: Occasion, paths: readonly Path[], search: PathSearch): Path[] {
    const { site, when } = occasion;
    const node = this.nodeOf(occasion);
    if (!(node instanceof MethodNode) || paths.length === 0) return [...paths];
    const body = this.graph.bodyOf(node);
    if (when === "executed")
      return paths.flatMap((it) => search.through(it, body ? indexAt(body, site.pc ?? 0) : NONE));
    const lookups = search.walk.conditions.failedLookups(node, site.target);
    return lookups.flatMap(({ index, condition }) =>
      paths.flatMap((it) => search.through(it, index, condition)),
    );
  }

  private nodesOf(occasions: readonly Occasion[]): Node[] {
    return distinct(occasions.flatMap((it) => this.nodeOf(it) ?? []));
  }

  private nodeOf({ site, when }: Occasion): Node | undefined {
    if (when === "never") return undefined;
    if (when !== "executed" && when !== "looked up") return this.graph.type(site.owner.name).at(when);
    const method = methodAt(site);
    return method && this.graph.nodeOf(site.owner, method);
  }
}

/** A node that stands for a whole SDK has many ways into it. */
function distanceOf({ kind, type }: Node, roots: Roots): number {
  const isOfSdk = kind === "loaded by any name" || kind === "open to native code";
  return isOfSdk ? 0 : roots.distanceOf(type.definitions[0]);
}

function isOpen({ to }: Edge, isCutOff: IsCutOff | undefined): boolean {
  return !(to instanceof MethodNode && isCutOff?.(to.owner, to.method));
}
