// The lines of the app's own code that end in a crash.
import { canThrow } from "../code/sites.js";
import { getOrAdd } from "../collections.js";
import type { Failure } from "../diagnose/failure.js";
import { type Levels, narrowed } from "../platform/levels.js";
import type { Program } from "../program/program.js";
import { MethodNode } from "../reach/call-graph.js";
import { framesOf } from "../reach/frames.js";
import { costOf, type Path } from "../reach/paths.js";
import type { OwnCall } from "../report-types.js";
import { stepsOfFrames } from "./call-paths.js";

/** One line of the app's own code, and those of a finding's failures that it leads to. */
export interface Way {
  call: OwnCall;
  failures: Set<Failure>;
}

interface Best {
  path: Path;
  failure: Failure;
  levels: Levels;
  failures: Set<Failure>;
}

export function keyOfCall(call: OwnCall): string {
  return `${call.class}.${call.method}:${call.line ?? ""}`;
}

/** For failures that are reached and share an impact. The surest way comes first. */
export function waysTo(failures: readonly Failure[], program: Program): Way[] {
  const byInstruction = new Map<unknown, Best>();
  const add = (key: unknown, failure: Failure, path: Path): void => {
    const best = getOrAdd(byInstruction, key, () => ({
      path,
      failure,
      levels: 0,
      failures: new Set<Failure>(),
    }));
    if ((costOf(path) - costOf(best.path) || path.depth - best.path.depth) < 0)
      Object.assign(best, { path, failure });
    best.levels |= path.levels;
    best.failures.add(failure);
  };
  for (const failure of failures) {
    const { site } = failure;
    if (program.isOwn(site.owner) && site.pc !== undefined && canThrow(site))
      for (const path of failure.paths) add(site, failure, path);
    for (const path of failure.ownPaths()) add(lastOwnInstruction(path, program), failure, path);
  }

  const byLine = new Map<string, { way: Way; levels: Levels }>();
  for (const best of [...byInstruction.values()].sort((a, b) => costOf(a.path) - costOf(b.path))) {
    const steps = stepsOfFrames(framesOf(best.path, best.failure.site, program), program);
    const at = steps.findLastIndex((it) => it.isOwn);
    const [first, ...rest] = steps.slice(at).map((it) => it.step);
    if (at < 0 || !first) continue;
    const { file, line } = first;
    const place = {
      class: first.class,
      method: first.method,
      ...(file !== undefined && { file }),
      ...(line !== undefined && { line }),
    };
    const call = { ...place, apiLevels: {}, callPath: [first, ...rest] };
    const ofLine = getOrAdd(byLine, keyOfCall(call), () => ({
      way: { call, failures: new Set<Failure>() },
      levels: 0,
    }));
    ofLine.levels |= best.levels;
    ofLine.way.call.apiLevels = narrowed(best.failure.impact.levels, ofLine.levels);
    for (const it of best.failures) ofLine.way.failures.add(it);
  }
  return Array.from(byLine.values(), (it) => it.way);
}

function lastOwnInstruction(path: Path, program: Program): string {
  for (let step = path; step.previous; step = step.previous) {
    const { node } = step.previous;
    if (node instanceof MethodNode && program.isOwn(node.owner)) return `${node.id} ${step.at}`;
  }
  return "";
}
