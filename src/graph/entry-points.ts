import type { Program } from "../app/programs.js";
import { distinct } from "../collections.js";
import { parseKeepRules } from "../readers/keep-rules.js";
import { Rank } from "./arrivals.js";
import type { CallGraph, Definition, Method, Type } from "./call-graph.js";
import { Hierarchy } from "./hierarchy.js";
import { keptBy } from "./kept.js";
import { typesNamed, unmentionedCode } from "./own-code.js";

/** A class that is created and run without a call that the scan can see. */
export interface EntryPoint {
  type: Type;
  /** All of them, when absent. */
  methods?: Method[];
  rank: number;
  reason?: string;
}

const VIEW_CONSTRUCTOR = "<init>(Landroid/content/Context;Landroid/util/AttributeSet;";
const FRAGMENT = /^androidx?\..*Fragment(Compat)?$/;

/** A bundled Apache class is never one: it runs only as far as something calls it. */
export function entryPointsOf(
  program: Program,
  graph: CallGraph,
  own: readonly Definition[],
  isAssumed: boolean,
): EntryPoint[] {
  const whole = (definitions: readonly Definition[], rank: number, reason?: string): EntryPoint[] =>
    definitions.map(({ type }) => ({ type, rank, reason }));
  const named = (names: readonly string[], reason: string): EntryPoint[] =>
    distinct(names).flatMap((name) =>
      typesNamed(name, graph).map((type) => ({ type, rank: Rank.declared, reason })),
    );
  const plugins = graph.definitions.filter(({ part }) => part.artifact.isPlugin);
  const hierarchy = new Hierarchy();

  const others = isAssumed
    ? whole(graph.definitions, Rank.unexplained)
    : [
        ...named(program.app?.classNames ?? [], "named in the manifest"),
        ...named(
          graph.parts.flatMap((part) => part.facts.providers),
          "a service provider",
        ),
        ...inflatable(graph, hierarchy),
        ...kept(graph, hierarchy),
        ...whole(plugins, Rank.declared, "part of a plugin"),
        ...whole(
          unmentionedCode(graph, own),
          Rank.unexplained,
          "the app never mentions this SDK, so all of it may run",
        ),
      ];
  const patched = graph.definitions.filter(({ part }) => part.artifact.isPatch);
  return [...whole(own, Rank.own), ...whole(patched, Rank.declared, "part of the patch"), ...others].filter(
    ({ type }) => !type.isWatched,
  );
}

function inflatable(graph: CallGraph, hierarchy: Hierarchy): EntryPoint[] {
  return graph.definitions.flatMap(({ type }) => {
    const { packaged, outside } = hierarchy.lineageOf(type);
    // Views, preferences and behaviours all come down to Android's classes, or to the support library's.
    const framework = packaged.concat(outside).filter((it) => it.name.startsWith("android"));
    if (framework.length === 0) return [];
    const isFragment = framework.some((it) => FRAGMENT.test(it.name));
    const methods = type.allMethods.filter(
      ({ signature: { text } }) => text.startsWith(VIEW_CONSTRUCTOR) || (isFragment && text === "<init>()V"),
    );
    return methods.length === 0
      ? []
      : { type, methods, rank: Rank.declared, reason: "a layout can inflate it" };
  });
}

/** Also marks the methods that are kept only while their class is used. */
function kept(graph: CallGraph, hierarchy: Hierarchy): EntryPoint[] {
  const entryPoints: EntryPoint[] = [];
  for (const rule of distinct(graph.parts.flatMap((part) => part.facts.keepRules)).flatMap(parseKeepRules)) {
    for (const definition of graph.definitions) {
      const { type } = definition;
      const methods = type.isWatched ? undefined : keptBy(rule, definition, hierarchy);
      if (!methods) continue;
      if (rule.kind === "keepclassmembers") (type.keptMethods ??= []).push(...methods);
      else entryPoints.push({ type, methods, rank: Rank.declared, reason: "kept by an SDK's rules" });
    }
  }
  return entryPoints;
}
