import { getOrAdd } from "../collections.js";
import type { Artifact } from "../inputs/artifacts.js";
import type { LiveClass } from "../link/sites.js";
import { isWatched, sdkPackageOf } from "../platform/packages.js";
import type { Activation } from "../reach/liveness.js";
import type { CallStep } from "../report-types.js";
import { callPathOf } from "../rules/call-paths.js";
import type { RuleContext } from "../rules/draft.js";
import type { Failure } from "../rules/failures.js";
import { nameTarget } from "../rules/words/phrases.js";

/** An SDK, or one method of the app's own, whose use of Apache no change to the build makes work. */
export interface Culprit {
  artifact: Artifact;
  /** In dex code, the package that stands for the SDK. */
  sdkPackage: string | undefined;
  /** Set for the app's own code. */
  place: CallStep | undefined;
  /** The Apache classes that it enters, by how a sentence names each use. */
  uses: Map<string, string>;
}

/** A failure inside a bundled library is put down to the code that called into the library. */
export function culpritsOf(failures: readonly Failure[], { liveness, mappings }: RuleContext): Culprit[] {
  const culprits = new Map<string, Culprit>();
  for (const { site, paths } of failures) {
    let caller = paths.reduce((best, path) => (path.cost < best.cost ? path : best)).top;
    let callee: Activation | undefined;
    for (; caller && isWatched(caller.activation.className); caller = callee.caller)
      callee = caller.activation;
    const root = rootOf(site.owner);
    const { artifact, className } = caller?.activation ?? {
      artifact: root.artifact,
      className: root.facts.name,
    };
    const place =
      caller && liveness.isOwn(artifact, className) ? callPathOf([caller], mappings).at(-1) : undefined;
    const sdkPackage = artifact.hasDex ? sdkPackageOf(mappings.className(artifact, className)) : undefined;
    const key = JSON.stringify([artifact.name, sdkPackage, place?.class, place?.method]);
    const { uses } = getOrAdd(culprits, key, () => ({
      artifact,
      sdkPackage,
      place,
      uses: new Map<string, string>(),
    }));
    const used =
      caller && callee
        ? { target: callee.className, member: callee.method, descriptor: callee.descriptor }
        : site.use;
    uses.set(nameTarget(used.member === "<clinit>" ? { target: used.target } : used), used.target);
  }
  return [...culprits.values()];
}

function rootOf(owner: LiveClass): LiveClass {
  let root = owner;
  while (root.reachedFrom) root = root.reachedFrom;
  return root;
}
