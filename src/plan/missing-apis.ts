// The cure for missing Java APIs: the cheapest changes first, each kept only if it ends a crash.
import { distinct } from "../collections.js";
import type { Changes } from "../diagnose/changes.js";
import type { Crash } from "../diagnose/failure.js";
import { JAVA_MODULES, NEVER } from "../platform/java.js";
import { DESUGARINGS } from "../platform/rewrites.js";
import type { Site } from "../program/app-class.js";
import { referenceAt } from "../rules/references.js";
import type { Step } from "../steps.js";
import type { PlanContext } from "./context.js";
import { sdkNameOf } from "./relocation.js";

/** A higher minSdk would lose too many users to be cheaper than another library. */
const HIGHEST_MIN_SDK = 26;

interface Trial {
  changes: Changes;
  left: Crash[];
}

export function cureMissingApis(toFix: ReadonlySet<Site>, context: PlanContext): Step[] {
  const { diagnoser } = context;
  const accepted = new Set(diagnoser.missingApis().flatMap((it) => (it.isIndirect ? [] : it.site)));
  const isLeft = ({ site, isIndirect }: Crash): boolean =>
    toFix.has(site) || (!isIndirect && !accepted.has(site));
  const tryOut = (changes: Changes): Trial => ({
    changes,
    left: diagnoser.after(changes).missingApis().filter(isLeft),
  });

  // A crash hides those behind it, so a change can bring out more for the next to cure.
  let trial = tryOut({});
  for (let next; (next = improvementOn(trial, tryOut, context));) trial = next;
  return [...buildSteps(trial.changes), ...replacements(trial.left, context)];
}

function improvementOn(
  trial: Trial,
  tryOut: (changes: Changes) => Trial,
  context: PlanContext,
): Trial | undefined {
  const { changes, left } = trial;
  const ofLibraries = left.filter((it) => !context.isOwn(it.site.owner));
  const options = [...desugarings(trial), ...additions(trial), ...raisings(ofLibraries)];
  for (const option of left.length > 0 ? options : []) {
    const next = tryOut({ ...changes, ...option });
    const stillFailing = new Set(next.left.map((it) => it.site));
    if (left.some((it) => !stillFailing.has(it.site))) return next;
  }
  return undefined;
}

function desugarings({ changes: { desugaring } }: Trial): Changes[] {
  if (desugaring === "nio") return [];
  return [...(desugaring ? [] : [{ desugaring: "default" } as const]), { desugaring: "nio" }];
}

function additions({ changes, left }: Trial): Changes[] {
  const { added = [], modules = [] } = changes;
  return JAVA_MODULES.filter(
    ([pattern]) => !added.includes(pattern) && left.some((it) => pattern.test(it.site.target)),
  ).map(([pattern, module]) => ({ added: [...added, pattern], modules: [...modules, module] }));
}

function raisings(crashes: readonly Crash[]): Changes[] {
  const levels = crashes.map(({ since = NEVER }) => since).filter((it) => it <= HIGHEST_MIN_SDK);
  return levels.length > 0 ? [{ minSdk: Math.max(...levels) }] : [];
}

function buildSteps({ desugaring, modules, minSdk }: Changes): Step[] {
  const steps: Step[] = [];
  if (modules) steps.push({ action: "add", artifacts: [...modules], detail: { kind: "add-apis" } });
  if (desugaring)
    steps.push({ action: "desugar", artifacts: [DESUGARINGS[desugaring]], detail: { kind: "desugar" } });
  if (minSdk) steps.push({ action: "raise-min-sdk", minSdk, detail: { kind: "raise-min-sdk" } });
  return steps;
}

function replacements(crashes: readonly Crash[], context: PlanContext): Step[] {
  if (crashes.length === 0) return [];
  const uses = crashes.map(({ site, since = NEVER }) => ({
    sdk: context.isOwn(site.owner) ? undefined : sdkNameOf(site.owner, context),
    reference: referenceAt(site, context),
    since,
  }));
  const artifacts = distinct(crashes.map((it) => it.site.owner.artifact.name));
  return [{ action: "replace", artifacts, detail: { kind: "replace-apis", uses } }];
}
