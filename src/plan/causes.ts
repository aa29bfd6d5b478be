import { isMethod } from "../code/model.js";
import { getOrAdd, least } from "../collections.js";
import type { Failure } from "../diagnose/failure.js";
import type { Artifact } from "../inputs/artifacts.js";
import { sdkPackageOf } from "../platform/libraries.js";
import type { Site } from "../program/app-class.js";
import { originalName, type Program } from "../program/program.js";
import { MethodNode } from "../reach/call-graph.js";
import { type Frame, frameAt } from "../reach/frames.js";
import { costOf, type Path } from "../reach/paths.js";
import type { CallStep } from "../report-types.js";
import { stepsOfFrames } from "../rules/call-paths.js";
import { nameTarget } from "../rules/words/phrases.js";

/** An SDK, or one method of the app's own, whose use of a library no change to the build makes work. */
export interface Cause {
  artifact: Artifact;
  /** In dex code, the package that stands for the SDK. */
  sdkPackage: string | undefined;
  /** Set for the app's own code. */
  place: CallStep | undefined;
  /** The library's classes that it enters, by how a sentence names each use. */
  uses: Map<string, string>;
}

/** A failure inside a bundled library is put down to the code that called into the library. */
export function causesBehind(failures: readonly Failure[], program: Program): Cause[] {
  const causes = new Map<string, Cause>();
  for (const { site, paths, chain } of failures) {
    const cheapest = least(paths, (a, b) => costOf(a) - costOf(b));
    const { caller, callee } = entryOf(cheapest, site, program);
    const owner = caller?.owner ?? chain?.[0] ?? site.owner;
    const { artifact } = owner;
    const place = caller && program.isOwn(owner) ? stepsOfFrames([caller], program).at(-1)?.step : undefined;
    const sdkPackage = artifact.hasDex ? sdkPackageOf(originalName(owner, program)) : undefined;
    const key = JSON.stringify([artifact.name, sdkPackage, place?.class, place?.method]);
    const { uses } = getOrAdd(causes, key, () => ({
      artifact,
      sdkPackage,
      place,
      uses: new Map<string, string>(),
    }));
    const used = callee
      ? { target: callee.type.name, member: callee.method.name, descriptor: callee.method.descriptor }
      : site;
    uses.set(nameTarget(used.member === "<clinit>" ? { target: used.target } : used), used.target);
  }
  return [...causes.values()];
}

/** The last frame outside the bundled library, and the library's method that it calls. */
function entryOf(
  path: Path | undefined,
  site: Site,
  program: Program,
): { caller?: Frame; callee?: MethodNode } {
  if (!program.bundled.has(site.owner)) return site.from && isMethod(site.from) ? { caller: site } : {};
  let callee: MethodNode | undefined;
  for (let step = path; step?.previous; step = step.previous) {
    const { node } = step.previous;
    if (!(node instanceof MethodNode)) continue;
    if (!node.type.isBundled) return { caller: frameAt(node, step, program), callee };
    callee = node;
  }
  return {};
}
