// Finds out whether changing a few of the app's own calls makes relocating needless.
import { distinct } from "../collections.js";
import { forEachUse, type Site } from "../link/sites.js";
import { isWatched } from "../platform/packages.js";
import { type Substitute, substituteFor } from "../platform/substitutes.js";
import type { Reference } from "../report-types.js";
import type { RuleContext } from "../rules/draft.js";
import { type Failure, reachOf } from "../rules/failures.js";
import { referenceAt } from "../rules/references.js";

const MAX_CALLS = 5;

export interface OwnCall {
  artifact: string;
  reference: Reference;
  substitute: Substitute;
}

/** Empty unless these calls are the whole cause of the failures. */
export function ownCallsBehind(failures: readonly Failure[], context: RuleContext): OwnCall[] {
  const { liveness, classPaths, withLibrary } = context;
  const broken = distinct(
    failures.map(({ site: { owner, member, use } }) =>
      isWatched(owner.facts.name)
        ? substituteFor(owner.facts.name, member?.name, member?.descriptor)
        : substituteFor(use.target, use.member, use.descriptor),
    ),
  );
  if (broken.includes(undefined)) return [];
  const calls: { site: Site; substitute: Substitute }[] = [];
  for (const owner of classPaths.flatMap(({ own }) => own)) {
    forEachUse(owner.facts, (use, member) => {
      const substitute = substituteFor(use.target, use.member, use.descriptor);
      if (!substitute || !broken.includes(substitute)) return;
      // Where a bundled method fails, it is its callers that must change.
      if (broken.includes(substituteFor(owner.facts.name, member?.name, member?.descriptor))) return;
      const site = { owner, member, use };
      if (reachOf(liveness.pathsTo(site, withLibrary.loading), "").reach !== "unreached")
        calls.push({ site, substitute });
    });
  }
  const isOwn = calls.every(({ site: { owner } }) => liveness.isOwn(owner.artifact, owner.facts.name));
  if (!isOwn || calls.length > MAX_CALLS || liveness.isAssumed) return [];
  return calls.map(({ site, substitute }) => ({
    artifact: site.owner.artifact.name,
    reference: referenceAt(site, context),
    substitute,
  }));
}
