// The paths by which link errors happen on one device.
import { declaringMethod } from "../code/names.js";
import { distinct, lazy } from "../collections.js";
import { matchesClass, matchesGlob } from "../globs.js";
import type { Occasion } from "../link/link-error.js";
import { EVERY_LEVEL, type Levels, levelsOf } from "../platform/levels.js";
import type { Site } from "../program/app-class.js";
import type { Program } from "../program/program.js";
import { type Path, startingPath } from "../reach/paths.js";
import type { IsCutOff, Reachability } from "../reach/reachability.js";
import type { Occurrence } from "./failure.js";

/** Gives each occurrence its paths. Without a graph, and for code that is assumed to run, a path is only the site. */
export function findPaths(
  occurrences: readonly [Occurrence, ...Occurrence[]],
  graph: Reachability | undefined,
  isAssumed: boolean,
  isCutOff: IsCutOff | undefined,
): void {
  const [{ device }] = occurrences;
  const occasionsOf = (origins: readonly Site[]): Occasion[] =>
    origins.map((site) => ({ site, when: "executed" }));
  const followed = occurrences.filter(({ error }) => !isAssumed || error.chain);
  const allOrigins = distinct(followed.flatMap(({ error }) => (error.origins ? [error.origins] : [])));
  const search = graph?.search(
    [...followed.map((it) => it.error), ...occasionsOf(allOrigins.flat())],
    device,
    isCutOff,
  );
  const levelsOfOrigins = (origins: readonly Site[]): Levels => {
    if (!graph || !search) return EVERY_LEVEL;
    return levelsOf(
      occasionsOf(origins)
        .flatMap((it) => graph.pathsTo(it, search))
        .filter((it) => it.doubt === undefined),
    );
  };
  const originLevels = new Map(allOrigins.map((it) => [it, levelsOfOrigins(it)]));

  const fromOwnCalls = lazy(() => {
    const running = followed.filter((it) => it.paths.some((path) => path.doubt === undefined));
    return (
      search &&
      graph?.pathsFromOwnCalls(
        running.map((it) => it.error),
        search,
      )
    );
  });

  for (const occurrence of occurrences) {
    const { error } = occurrence;
    const levels =
      device.levels &
      (error.levels ?? EVERY_LEVEL) &
      ((error.origins && originLevels.get(error.origins)) ?? EVERY_LEVEL);
    if (graph && search && (!isAssumed || error.chain)) {
      occurrence.paths = onLevels(graph.pathsTo(error, search), levels);
      occurrence.pathsByOwnCall = () => (fromOwnCalls()?.get(error) ?? []).map((it) => onLevels(it, levels));
    } else {
      const runs = error.when !== "looked up" && !isCutOff?.(error.site.owner, error.site.from);
      occurrence.paths = runs ? [{ ...startingPath(levels), branches: error.chain ? 1 : 0 }] : [];
      occurrence.pathsByOwnCall = undefined;
    }
  }
}

export function onLevels(paths: readonly Path[], levels: Levels): Path[] {
  return paths.flatMap((path) => (path.levels & levels ? { ...path, levels: path.levels & levels } : []));
}

/** A class stands for its nested classes too, and a method for its lambdas. */
export function cutOffTest(patterns: readonly string[], { mappings }: Program): IsCutOff | undefined {
  if (patterns.length === 0) return undefined;
  return (owner, method) => {
    const asBuilt = { className: owner.name, member: method?.name };
    const { className, member = "" } =
      mappings.get(owner.artifact)?.restore(asBuilt, method?.descriptor, undefined).at(-1) ?? asBuilt;
    return patterns.some(
      (it) => matchesClass(it, className) || matchesGlob(it, `${className}.${declaringMethod(member)}`),
    );
  };
}
