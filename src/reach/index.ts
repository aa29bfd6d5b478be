// Works out which code can run: slice.ts picks the classes, rta.ts builds their call graph, and paths.ts walks it.
import { setImmediate } from "node:timers/promises";
import type { ClassFacts } from "../code/facts.js";
import type { Mappings } from "../inputs/mappings.js";
import type { Loading } from "../link/loading.js";
import type { LinkedProgram } from "../link/model.js";
import { Resolver } from "../link/resolver.js";
import { forEachUse } from "../link/sites.js";
import { platformClass } from "../platform/classes.js";
import { levelsIn } from "../platform/levels.js";
import { isWatched } from "../platform/packages.js";
import type { IndexedClass } from "../program/class-index.js";
import { ownCodeOf, unmentionedCode } from "../program/own-code.js";
import { CallGraph, type Node } from "./call-graph.js";
import { Conditions } from "./conditions.js";
import { type Analyses, Doubts } from "./doubts.js";
import { EntryPoints, type Roots } from "./entry-points.js";
import { Handlers } from "./handlers.js";
import { EVERYTHING_RUNS, type Liveness } from "./liveness.js";
import { PathFinder } from "./paths.js";
import { Reflection } from "./reflection.js";
import { Rta } from "./rta.js";
import { SitePaths } from "./site-paths.js";
import { sliceOf } from "./slice.js";
import { Values } from "./values.js";

const STEPS_BETWEEN_PAUSES = 5000;

export interface LivenessSettings extends Pick<Roots, "looseTexts" | "hasAllResources"> {
  mappings: Mappings;
  assumesAll: boolean;
}

/** With `assumesAll`, or without any of the app's own code, nearly everything counts as running. */
export async function livenessOf(program: LinkedProgram, settings: LivenessSettings): Promise<Liveness> {
  const { access, app, artifacts } = program;
  const index = access.index();
  const { onTooDeep } = access;
  const own = ownCodeOf(program, index, settings.mappings);
  const isAssumed = settings.assumesAll || own.size === 0;
  const seeds = artifacts.flatMap((artifact) =>
    artifact.classes
      .filter(mayFail)
      .flatMap(({ name }) => index.definitionsOf(name).filter((it) => it.artifact === artifact)),
  );
  const {
    classes: slice,
    loaders,
    unmentioned,
  } = isAssumed
    ? { classes: new Set(seeds), loaders: [], unmentioned: new Set<IndexedClass>() }
    : sliceOf(index, seeds, { own, unmentioned: unmentionedCode(index, own) });
  const graph = new CallGraph(index, slice, onTooDeep);
  const values = new Values(graph);
  await build(graph, values, { ...settings, program, own, unmentioned, loaders, isAssumed });

  const handlers = new Handlers(graph, values);
  const levels = levelsIn({ min: app?.minSdk, max: app?.maxSdk });
  const relevant = leadingTo(seeds, graph);
  const byLoading = new WeakMap<Loading, SitePaths>();
  const search = (loading: Loading): SitePaths => {
    const resolver = new Resolver((name) => graph.declaredUnless(name, loading.excluded), onTooDeep, loading);
    const conditions = new Conditions(values, handlers, resolver, levels);
    const finder = new PathFinder({ graph, resolver, relevant, conditions, levels, isAssumed });
    return new SitePaths(graph, values, conditions, finder);
  };
  return {
    isAssumed,
    isOwn: (artifact, className) =>
      index.definitionsOf(className).some((it) => it.artifact === artifact && own.has(it)),
    pathsTo(site, loading) {
      if (isAssumed && !site.owner.reachedFrom) return EVERYTHING_RUNS.pathsTo(site, loading);
      if (!byLoading.has(loading)) byLoading.set(loading, search(loading));
      return byLoading.get(loading)?.pathsTo(site) ?? [];
    },
  };
}

/** The framework's own classes in `android.net.http` are on every device, and OkHttp and all web views name some. */
function mayFail(facts: ClassFacts): boolean {
  let found = isWatched(facts.name);
  forEachUse(
    facts,
    ({ target }) =>
      (found ||= !target.startsWith("android.") || platformClass(target)?.location !== "framework"),
  );
  return found;
}

/** The sure edges come first, so that each node is known to be reached by those or only by doubtful ones. */
async function build(graph: CallGraph, values: Values, roots: Roots): Promise<void> {
  const reflection = new Reflection(graph, () => rta);
  const doubts = new Doubts((): Analyses => ({ graph, rta, values, reflection }));
  const rta: Rta = new Rta(graph, {
    method(node, body) {
      reflection.visitMethod(node, body);
      if (!roots.isAssumed && !roots.unmentioned.has(node.owner)) doubts.visitMethod(node, body);
    },
    stage(node) {
      if (node.kind === "initialised") reflection.visitInitialised(node);
      if (!roots.isAssumed) doubts.visitStage(node);
    },
  });
  const entryPoints = new EntryPoints(graph, rta, roots);
  entryPoints.addSureOnes();
  while (rta.advance(STEPS_BETWEEN_PAUSES)) await setImmediate();
  rta.isDoubting = true;
  entryPoints.addDoubtfulOnes();
  do while (rta.advance(STEPS_BETWEEN_PAUSES)) await setImmediate();
  while (doubts.flush());
  values.reset();
}

/** The nodes from which an edge or a chain of them leads into one of the classes. */
function leadingTo(classes: readonly IndexedClass[], graph: CallGraph): Set<Node> {
  const types = classes.map(({ name }) => graph.type(name));
  const found = new Set<Node>(types.flatMap((type) => [...type.methods, ...Object.values(type.stages)]));
  for (const node of found) {
    for (const { from, needs } of node.incoming) {
      if (from) found.add(from);
      if (needs) found.add(needs);
    }
  }
  return found;
}
