// The paths by which link errors happen.
import { declaringMethod } from "../code/names.js";
import { groupBy, groupsOf, memoised } from "../collections.js";
import { anyOfClasses, anyOfGlobs } from "../globs.js";
import type { Device } from "../link/device.js";
import type { LinkError, Occasion } from "../link/link-error.js";
import { EVERY_LEVEL, type Levels, levelsOf } from "../platform/levels.js";
import type { Site } from "../program/app-class.js";
import { outerPlaceAt, type Program } from "../program/program.js";
import { type Path, startingPath } from "../reach/path.js";
import type { FromOwnCalls, IsCutOff, Reachability } from "../reach/reachability.js";
import type { Occurrence } from "./failure.js";

/** Occurrences for which one walk of the call graph serves. */
export interface Batch {
  device: Device;
  isCutOff: IsCutOff | undefined;
  occurrences: Occurrence[];
}

export type PathsByOccurrence = [Occurrence, Path[]][];

/** `cutOffsOf` gives the classes and methods that the user knows never run. Equal answers are one object. */
export function batchesOf(
  occurrences: readonly Occurrence[],
  cutOffsOf: (it: Occurrence) => readonly string[],
  more: readonly string[],
  program: Program,
): Batch[] {
  return groupsOf(occurrences, (it) => it.device)
    .flatMap((ofDevice) => [...groupBy(ofDevice, cutOffsOf)])
    .map(([patterns, alike]) => ({
      device: alike[0].device,
      isCutOff: cutOffTest([...patterns, ...more], program),
      occurrences: alike,
    }));
}

/** For code that is assumed to run, a path is only the site. */
export function assumePaths({ device, isCutOff, occurrences }: Batch): PathsByOccurrence {
  return occurrences.map((occurrence) => {
    const { when, site, levels = EVERY_LEVEL, chain } = occurrence.error;
    const runs = when !== "looked up" && !isCutOff?.(site.owner, site.from);
    const path = { ...startingPath(device.levels & levels), branches: chain ? 1 : 0 };
    return [occurrence, runs ? [path] : []];
  });
}

export function searchPaths(
  { device, isCutOff, occurrences }: Batch,
  graph: Reachability,
): PathsByOccurrence {
  const paths = graph.pathsTo(errorsOf(occurrences), device, isCutOff);
  // An error that depends on an object happens only where one of the sites that make it surely runs.
  const levelsOfOrigins = memoised((origins: readonly Site[] | undefined): Levels => {
    if (!origins) return EVERY_LEVEL;
    const occasions = origins.map((site): Occasion => ({ site, when: "executed" }));
    const toOrigins = graph.pathsTo(occasions, device, isCutOff).flat();
    return levelsOf(toOrigins.filter((it) => it.doubt === undefined));
  });
  return occurrences.map((occurrence, at) => {
    const { levels = EVERY_LEVEL, origins } = occurrence.error;
    return [occurrence, onLevels(paths[at] ?? [], levels & levelsOfOrigins(origins))];
  });
}

/** From the calls by which the app's own code goes on into other code. */
export function searchOwnWays(batch: Batch, graph: Reachability): [Occurrence, FromOwnCalls | undefined][] {
  const { device, isCutOff, occurrences } = batch;
  const ways = graph.waysFromOwnCalls(errorsOf(occurrences), device, isCutOff);
  return occurrences.map((it, at) => [it, ways[at]]);
}

export function onLevels(paths: readonly Path[], levels: Levels): Path[] {
  return paths.filter((it) => it.levels & levels).map((it) => ({ ...it, levels: it.levels & levels }));
}

function errorsOf(occurrences: readonly Occurrence[]): LinkError[] {
  return occurrences.map((it) => it.error);
}

/** A class stands for its nested classes too, and a method for its lambdas. */
function cutOffTest(patterns: readonly string[], program: Program): IsCutOff | undefined {
  if (patterns.length === 0) return undefined;
  const isAnyClass = anyOfClasses(patterns);
  const isAnyMethod = anyOfGlobs(patterns);
  return (owner, from) => {
    const { className, member = "" } = outerPlaceAt({ owner, from, pc: undefined, line: undefined }, program);
    return isAnyClass(className) || isAnyMethod(`${className}.${declaringMethod(member)}`);
  };
}
