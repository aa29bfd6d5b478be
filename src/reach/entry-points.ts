// Where running code starts. A bundled library's class is never such a place: it runs only as far as it is called.
import { binaryName, packageOf, simpleName } from "../code/names.js";
import { distinct, groupBy, lazy } from "../collections.js";
import type { Texts } from "../inputs/pieces.js";
import type { AppClass } from "../program/app-class.js";
import { classesNamed } from "../program/own-code.js";
import type { Program } from "../program/program.js";
import { type CallGraph, type Edge, edge, type MethodNode, type Reason } from "./call-graph.js";
import { Rank } from "./paths.js";
import type { Roots } from "./roots.js";

export function entryPointsOf(graph: CallGraph, roots: Roots): Edge[] {
  const { app, index } = graph.program;
  const inManifest = new Set(distinct(app?.classNames ?? []).flatMap((name) => classesNamed(name, index)));
  const reasonFor = (it: AppClass): Reason | undefined => {
    if (roots.isOwn(it)) return { rank: Rank.own };
    if (it.artifact.isPatch) return { rank: Rank.declared, assumed: "part of the patch" };
    if (roots.isAssumed) return { rank: Rank.unexplained };
    if (inManifest.has(it)) return { rank: Rank.declared, assumed: "named in the manifest" };
    if (it.artifact.isPlugin) return { rank: Rank.declared, assumed: "part of a plugin" };
    return roots.runsWhole(it)
      ? { rank: Rank.unexplained, assumed: "the app never mentions this SDK, so all of it may run" }
      : undefined;
  };
  const whole = [...graph.slice].flatMap((it) => {
    const [type, reason] = [graph.type(it.name), reasonFor(it)];
    const nodes =
      reason && !type.isBundled
        ? [...graph.methodsOf(type), type.at("initialised"), type.at("instantiated")]
        : [];
    return nodes.map((node) => edge(undefined, node, reason));
  });
  return roots.isAssumed ? whole : [...whole, ...namedInResources(graph)];
}

export function textsOf({ artifacts, built, looseTexts }: Program): Texts[] {
  return built ? artifacts : [...artifacts, looseTexts()];
}

function namedInResources(graph: CallGraph): Edge[] {
  const { libraries, index } = graph.program;
  const byPackage = lazy(() => groupBy(graph.slice, (it) => packageOf(it.name)));
  return textsOf(graph.program)
    .flatMap((it) => it.resources)
    .flatMap(({ name: resource, words }) => {
      const names = words.split(" ");
      const types = names.flatMap((name) => graph.findInSlice(name) ?? []).filter((type) => !type.isBundled);
      if (types.length === 0) return [];
      const assumed = resource.includes("META-INF/services/") ? "a service provider" : `named in ${resource}`;
      const readers = readersOf(resource, byPackage(), graph);
      // A resource that names a library's class which the app lacks lists back ends, each with what it needs.
      const needed = names.find((it) => libraries.isClassName(it) && index.definitionsOf(it).length === 0);
      return types.flatMap((type) => {
        const target = type.at("instantiated by reflection");
        const doubt =
          needed &&
          `${resource} names ${simpleName(type.name)} beside ${simpleName(needed)}, which the app does not bundle, so it may be an optional back end.`;
        if (readers.length > 0)
          return readers.map(({ node, at }) => edge(node, target, { assumed, doubt }, at));
        return edge(undefined, target, { rank: Rank.declared, assumed, doubt });
      });
    });
}

/** A resource in a Java package counts only once it is read, if the classes beside it show where that is. */
function readersOf(
  resource: string,
  byPackage: ReadonlyMap<string, AppClass[]>,
  graph: CallGraph,
): { node: MethodNode; at: number }[] {
  const name = resource.slice(resource.lastIndexOf("/") + 1);
  const beside =
    name === resource ? [] : (byPackage.get(binaryName(resource.slice(0, -name.length - 1))) ?? []);
  return beside
    .flatMap((it) => graph.methodsOf(graph.type(it.name)))
    .flatMap((node) =>
      (graph.bodyOf(node)?.instructions ?? []).flatMap(({ op, subject }, at) =>
        op === "constant" && String(subject).endsWith(name) ? { node, at } : [],
      ),
    );
}
