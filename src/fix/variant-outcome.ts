// The best that can be done for one variant, with the manifest that all variants share as a given.
import { distinct, distinctByValue, least } from "../collections.js";
import type { Kept } from "../findings/filter.js";
import { type Fixer, isAutomatic } from "../plan/context.js";
import { advise } from "../plan/index.js";
import { ALL_LIBRARIES, keepRulesFor } from "../platform/libraries.js";
import { isInPackages } from "../program/build.js";
import type { ManifestFacts } from "../readers/manifest/facts.js";
import type { ElementAttributes, Finding } from "../report-types.js";
import type { RuleContext } from "../rules/diagnostic.js";
import type { Step } from "../steps.js";
import { wordFinding, wordPlan } from "../words/findings.js";
import type { WordedStep } from "../words/worded-report.js";
import { NO_RELOCATION, type Relocation } from "./relocations-file.js";
import { newErrorIn, type Subject, type Trial, tryState } from "./trial.js";

export interface Variant {
  /** Empty on the command line. */
  name: string;
  /** What its build does today. */
  recorded: Relocation;
  fixer: Fixer | undefined;
  /** Scans it anew, so that only one variant is in memory at a time. */
  open(): Promise<Subject>;
}

export interface Outcome {
  variant: string;
  relocation: Relocation;
  crashCount: number;
  errors: Finding[];
  /** The steps of its plan that are left. */
  stepsLeft: WordedStep[];
  /** The edits of the main manifest that its plans ask for. */
  wantedElements: ElementAttributes[];
  /** An error that this outcome has, and that the variant does not have today. */
  harm: Finding | undefined;
  /** The same for the relocation that its plan asks for, which was therefore not taken. */
  harmOfPlan: Finding | undefined;
}

export async function outcomeOf(variant: Variant, manifest: ManifestFacts | undefined): Promise<Outcome> {
  const { recorded, fixer } = variant;
  const subject = await variant.open();
  const asWritten = tryState(subject, manifest, NO_RELOCATION);
  const { context, errors } = asWritten;
  const { plan } = advise(context, errors, { fixer });
  const planOnManifest = plan.some((it) => it.element)
    ? advise(context, errors, { fixer, keepsManifest: true }).plan
    : plan;
  const steps = [
    ...planOnManifest,
    ...stepsOfWarnings(subject, manifest, relocationIn(planOnManifest, context, fixer)),
  ];
  const wanted = withUnjudged(relocationIn(steps, context, fixer), recorded, context);

  const today = tryState(subject, undefined, recorded);
  const planned = tryState(subject, manifest, wanted);
  const unchanged = manifest ? tryState(subject, manifest, recorded) : today;
  const harmOf = (trial: Trial): Kept | undefined => newErrorIn(trial, today);
  // A change that leaves errors is worth making only if it ends some.
  const candidates = planned.errors.length === 0 ? [planned] : [unchanged, planned];
  const harmless = candidates.filter((it) => !harmOf(it));
  const chosen = least(harmless, (a, b) => a.crashes.size - b.crashes.size) ?? unchanged;

  const ownSteps = chosen.errors.flatMap((it) => it.step ?? []);
  const undone = [...plan.filter((it) => !isTaken(it, chosen.relocation)), ...ownSteps];
  const stepsLeft = distinctByValue(undone);
  const wordedHarmOf = (trial: Trial): Finding | undefined => {
    const harm = harmOf(trial);
    return harm && wordFinding(harm, trial.context);
  };
  return {
    variant: variant.name,
    relocation: chosen.relocation,
    crashCount: chosen.crashes.size,
    errors: chosen.errors.map((it) => wordFinding(it, chosen.context)),
    stepsLeft: chosen.errors.length > 0 ? wordPlan(stepsLeft, chosen.errors) : [],
    wantedElements: [...plan, ...planOnManifest].flatMap(({ element, overlay }) =>
      element && !overlay ? [element] : [],
    ),
    harm: wordedHarmOf(chosen),
    harmOfPlan: chosen === planned ? undefined : wordedHarmOf(planned),
  };
}

/** For the warnings that are left once the errors are cured, as when R8 changes how a library behaves. */
function stepsOfWarnings(
  subject: Subject,
  manifest: ManifestFacts | undefined,
  relocation: Relocation,
): Step[] {
  return tryState(subject, manifest, relocation).warnings.flatMap((it) => it.step ?? []);
}

/** A relocation that counts on the user's adding or excluding a dependency waits for that. */
function relocationIn(plan: readonly Step[], { build }: RuleContext, fixer: Fixer | undefined): Relocation {
  const waits = plan.some(({ action, detail }) => detail.kind === "add-modules" || action === "exclude");
  const steps = plan.filter(
    (it) =>
      isAutomatic(it, { fixer, build }) && (it.action === "keep" || (it.action === "relocate" && !waits)),
  );
  return {
    packages: steps.flatMap((it) => it.packages ?? []),
    keepRules: distinct(steps.flatMap((it) => it.keepRules ?? [])),
  };
}

/**
 * Adds what is recorded and cannot be shown to be needless: the relocation of a library that is not checked, and the
 * rules for one that is still bundled under its own name, which a scan of the APK may have asked for.
 */
function withUnjudged(
  wanted: Relocation,
  recorded: Relocation,
  { libraries, index }: RuleContext,
): Relocation {
  const unchecked = recorded.packages.filter((it) => !libraries.bundledPackages.includes(it));
  const packages = [...wanted.packages, ...unchecked];
  const staysBundled = (name: string): boolean =>
    !packages.includes(name) && index.classes.some((it) => isInPackages(it.name, [name]));
  const bundled = recorded.keepRules.length > 0 ? ALL_LIBRARIES.bundledPackages.filter(staysBundled) : [];
  const protecting = keepRulesFor(bundled);
  const keepRules = recorded.keepRules.filter((it) => protecting.includes(it));
  return { packages, keepRules: distinct([...wanted.keepRules, ...keepRules]) };
}

function isTaken({ action, packages = [], keepRules, harmfulRules }: Step, taken: Relocation): boolean {
  if (action === "relocate") return packages.every((it) => taken.packages.includes(it));
  return (
    action === "keep" && !harmfulRules && keepRules?.every((it) => taken.keepRules.includes(it)) === true
  );
}
