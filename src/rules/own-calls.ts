// The lines of the app's own code that end in a crash.
import { canThrow } from "../code/sites.js";
import { groupsOf, withoutUndefined } from "../collections.js";
import type { Failure } from "../diagnose/failure.js";
import { levelsOf, narrowed } from "../platform/levels.js";
import type { Program } from "../program/program.js";
import { framesOf } from "../reach/frames.js";
import { costOf } from "../reach/paths.js";
import type { CallStep, OwnCall, Reference } from "../report-types.js";
import { stepsOfFrames } from "./call-paths.js";
import type { Referenced } from "./references.js";

/** One line of the app's own code, and those of a finding's references that it leads to. */
export interface Way {
  call: OwnCall;
  references: Reference[];
}

export function keyOfCall(call: CallStep): string {
  return `${call.class}.${call.method}:${call.line ?? ""}`;
}

/** For failures that are reached and share an impact. The surest way comes first. */
export function waysTo(failures: readonly Referenced<Failure>[], program: Program): Way[] {
  const all = failures.flatMap((failure) => {
    const { site, paths } = failure;
    const isInOwnCode = program.isOwn(site.owner) && site.pc !== undefined && canThrow(site);
    return [
      ...(isInOwnCode ? paths : []).map((path) => ({ failure, path, instruction: site })),
      ...failure.ownPaths().map((path) => ({ failure, path, instruction: path.ownCall })),
    ];
  });
  all.sort((a, b) => costOf(a.path) - costOf(b.path) || a.path.depth - b.path.depth);
  const byInstruction = groupsOf(all, (it) => it.instruction).flatMap((alike) => {
    const [{ failure, path }] = alike;
    const steps = stepsOfFrames(framesOf(path, failure.site, program), program);
    const at = steps.findLastIndex((it) => it.isOwn);
    const callPath = steps.slice(at).map((it) => it.step);
    return at < 0 || !callPath[0] ? [] : { first: callPath[0], callPath, failure, alike };
  });
  return groupsOf(byInstruction, (it) => keyOfCall(it.first)).map((ofLine) => {
    const [{ first, callPath, failure }] = ofLine;
    const found = ofLine.flatMap((it) => it.alike);
    const apiLevels = narrowed(failure.impact.levels, levelsOf(found.map((it) => it.path)));
    const { method, file, line } = first;
    const call = withoutUndefined({ class: first.class, method, file, line, apiLevels, callPath });
    return { call, references: found.map((it) => it.failure.reference) };
  });
}
