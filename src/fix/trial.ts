// Checks a variant as it would be in some state, by the same rules as detectApacheLegacy.
import { Filter, type Kept } from "../findings/filter.js";
import type { Policy } from "../findings/ignores.js";
import { EVERY_LEVEL, type Levels, levelsOf } from "../platform/levels.js";
import { type App, withMainManifest } from "../program/manifest-merger.js";
import type { ManifestFacts } from "../readers/manifest/facts.js";
import type { RuleContext } from "../rules/diagnostic.js";
import { runRules } from "../rules/index.js";
import type { Relocation } from "./relocations-file.js";

/** A variant as it is written: nothing is relocated, and no baseline hides an error. */
export interface Subject {
  context: RuleContext & { app: App };
  policy: Policy;
}

export interface Trial {
  context: RuleContext;
  relocation: Relocation;
  errors: Kept[];
  warnings: Kept[];
  /** By the site that fails, or for an error without one, by its rule and artifact. */
  crashes: Map<unknown, Hit>;
}

interface Hit {
  error: Kept;
  levels: Levels;
}

/** `manifest` is the main manifest after an edit. */
export function tryState(
  subject: Subject,
  manifest: ManifestFacts | undefined,
  relocation: Relocation,
): Trial {
  const context = contextAfter(subject.context, manifest, relocation);
  const kept = new Filter(subject.policy).apply(runRules(context), context);
  const errors = kept.filter((it) => it.severity === "error");
  const warnings = kept.filter((it) => it.severity === "warning");
  return { context, relocation, errors, warnings, crashes: crashesOf(errors) };
}

/** An error of a trial at a site, or on an API level, that had none before. */
export function newErrorIn(trial: Trial, before: Trial): Kept | undefined {
  for (const [key, { error, levels }] of trial.crashes)
    if (levels & ~(before.crashes.get(key)?.levels ?? 0)) return error;
  return undefined;
}

function contextAfter(
  context: Subject["context"],
  manifest: ManifestFacts | undefined,
  { packages, keepRules }: Relocation,
): RuleContext {
  const app = manifest ? withMainManifest(context.app, manifest) : context.app;
  const declaration = app.declaresLibrary ? "declare" : "undeclare";
  const diagnoser = context.diagnoser.after({
    manifest: app.declaresLibrary === context.app.declaresLibrary ? undefined : declaration,
    moved: packages,
    keepRules,
  });
  // Each feature that has the plugin gets a copy of the app's state.
  const build = context.build && {
    ...context.build,
    relocated: packages,
    features: context.build.features.map((it) => ({ ...it, relocated: it.relocated && packages })),
  };
  return { ...context, app, diagnoser, build };
}

function crashesOf(errors: readonly Kept[]): Map<unknown, Hit> {
  const crashes = new Map<unknown, Hit>();
  const add = (key: unknown, error: Kept, levels: Levels): void => {
    crashes.set(key, { error, levels: levels | (crashes.get(key)?.levels ?? 0) });
  };
  for (const error of errors) {
    const { rule, artifact } = error;
    if (!error.crashes) add(`${rule} ${artifact}`, error, EVERY_LEVEL);
    for (const { site, paths } of error.crashes ?? []) add(site, error, levelsOf(paths));
  }
  return crashes;
}
