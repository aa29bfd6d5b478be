// The lines of the app's own code that end in a crash.
import { canThrow } from "../code/sites.js";
import { groupBy, withoutUndefined } from "../collections.js";
import type { Failure } from "../diagnose/failure.js";
import { levelsOf, narrowed } from "../platform/levels.js";
import type { Program } from "../program/program.js";
import { MethodNode } from "../reach/call-graph.js";
import { framesOf } from "../reach/frames.js";
import { costOf, type Path } from "../reach/paths.js";
import type { CallStep, OwnCall } from "../report-types.js";
import { stepsOfFrames } from "./call-paths.js";

/** One line of the app's own code, and those of a finding's failures that it leads to. */
export interface Way {
  call: OwnCall;
  failures: Set<Failure>;
}

export function keyOfCall(call: CallStep): string {
  return `${call.class}.${call.method}:${call.line ?? ""}`;
}

/** For failures that are reached and share an impact. The surest way comes first. */
export function waysTo(failures: readonly Failure[], program: Program): Way[] {
  const all = failures.flatMap((failure) => {
    const { site, paths } = failure;
    const isInOwnCode = program.isOwn(site.owner) && site.pc !== undefined && canThrow(site);
    return [
      ...(isInOwnCode ? paths : []).map((path) => ({ failure, path, instruction: site })),
      ...failure
        .ownPaths()
        .map((path) => ({ failure, path, instruction: lastOwnInstruction(path, program) })),
    ];
  });
  all.sort((a, b) => costOf(a.path) - costOf(b.path) || a.path.depth - b.path.depth);
  const byInstruction = [...groupBy(all, (it): unknown => it.instruction).values()].flatMap((alike) => {
    const [{ failure, path }] = alike;
    const steps = stepsOfFrames(framesOf(path, failure.site, program), program);
    const at = steps.findLastIndex((it) => it.isOwn);
    const callPath = steps.slice(at).map((it) => it.step);
    return at < 0 || !callPath[0] ? [] : { first: callPath[0], callPath, failure, alike };
  });
  return Array.from(groupBy(byInstruction, (it) => keyOfCall(it.first)).values(), (ofLine) => {
    const [{ first, callPath, failure }] = ofLine;
    const found = ofLine.flatMap((it) => it.alike);
    const apiLevels = narrowed(failure.impact.levels, levelsOf(found.map((it) => it.path)));
    return {
      call: withoutUndefined({
        class: first.class,
        method: first.method,
        file: first.file,
        line: first.line,
        apiLevels,
        callPath,
      }),
      failures: new Set(found.map((it) => it.failure)),
    };
  });
}

function lastOwnInstruction(path: Path, program: Program): string {
  for (let step = path; step.previous; step = step.previous) {
    const { node } = step.previous;
    if (node instanceof MethodNode && program.isOwn(node.owner)) return `${node.id} ${step.at}`;
  }
  return "";
}
