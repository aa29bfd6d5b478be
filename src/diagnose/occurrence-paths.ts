// The paths by which link errors happen.
import { declaringMethod } from "../code/names.js";
import { distinct, lazy, type NonEmpty } from "../collections.js";
import { matchesClass, matchesGlob } from "../globs.js";
import type { LinkError, Occasion } from "../link/link-error.js";
import { EVERY_LEVEL, type Levels, levelsOf } from "../platform/levels.js";
import type { Site } from "../program/app-class.js";
import { outerPlaceAt, type Program } from "../program/program.js";
import { type Path, startingPath } from "../reach/paths.js";
import type { IsCutOff, Reachability } from "../reach/reachability.js";
import { type Failure, type Occurrence, reachOf } from "./failure.js";

export type Found = Pick<Failure, "paths" | "ownPaths">;

/** For occurrences on one device. Without a graph, and for code that is assumed to run, a path is only the site. */
export function findPaths(
  occurrences: NonEmpty<Occurrence>,
  graph: Reachability | undefined,
  isAssumed: boolean,
  isCutOff: IsCutOff | undefined,
): [Occurrence, Found][] {
  const [{ device }] = occurrences;
  const search = <T extends Occasion>(
    occasions: readonly T[],
    how: "pathsTo" | "pathsFromOwnCalls",
  ): Map<T, Path[]> =>
    new Map(graph?.[how](occasions, device, isCutOff).map((paths, at) => [occasions[at] as T, paths]));
  const followed = occurrences.map((it) => it.error).filter((it) => graph && (!isAssumed || it.chain));
  const paths = search(followed, "pathsTo");
  const crashes = (it: LinkError): boolean => reachOf(paths.get(it) ?? [], it.exception).reach === "reached";
  const ownPaths = lazy(() => search(followed.filter(crashes), "pathsFromOwnCalls"));

  const originLevels = new Map<readonly Site[] | undefined, Levels>();
  for (const origins of distinct(followed.map((it) => it.origins))) {
    const ways =
      origins &&
      search(
        origins.map((site) => ({ site, when: "executed" })),
        "pathsTo",
      );
    if (ways)
      originLevels.set(origins, levelsOf([...ways.values()].flat().filter((it) => it.doubt === undefined)));
  }

  return occurrences.map((occurrence) => {
    const { error } = occurrence;
    const levels =
      device.levels & (error.levels ?? EVERY_LEVEL) & (originLevels.get(error.origins) ?? EVERY_LEVEL);
    const runs = (): boolean => error.when !== "looked up" && !isCutOff?.(error.site.owner, error.site.from);
    const all =
      paths.get(error) ?? (runs() ? [{ ...startingPath(levels), branches: error.chain ? 1 : 0 }] : []);
    return [
      occurrence,
      { paths: onLevels(all, levels), ownPaths: () => onLevels(ownPaths().get(error) ?? [], levels) },
    ];
  });
}

export function onLevels(paths: readonly Path[], levels: Levels): Path[] {
  return paths.flatMap((path) => (path.levels & levels ? { ...path, levels: path.levels & levels } : []));
}

/** A class stands for its nested classes too, and a method for its lambdas. */
export function cutOffTest(patterns: readonly string[], program: Program): IsCutOff | undefined {
  if (patterns.length === 0) return undefined;
  return (owner, from) => {
    const { className, member = "" } = outerPlaceAt({ owner, from, pc: undefined, line: undefined }, program);
    return patterns.some(
      (it) => matchesClass(it, className) || matchesGlob(it, `${className}.${declaringMethod(member)}`),
    );
  };
}
