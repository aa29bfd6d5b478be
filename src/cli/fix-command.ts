// --fix and fixApacheLegacy: work out a state, and write it.
import { analyse } from "../analyse.js";
import type { AnalysisOptions } from "../analysis-options.js";
import { groupsOf } from "../collections.js";
import { UsageError } from "../errors.js";
import { chooseState, crashCountOf, type State } from "../fix/choose-state.js";
import {
  type FileChange,
  manifestChange,
  manifestWith,
  type NamedFile,
  relocationsChange,
  writeChanges,
} from "../fix/file-changes.js";
import { describeChange, describeHarmfulEdit, type FixLog } from "../fix/log.js";
import { NO_RELOCATION, readRelocations, type Relocation, relocationOf } from "../fix/relocations-file.js";
import type { Subject } from "../fix/trial.js";
import type { Variant } from "../fix/variant-outcome.js";
import { withSlashes } from "../inputs/paths.js";

/** A scan that could not read everything may have the wrong plan. */
class IncompleteScan extends UsageError {}

export interface GradleVariant {
  name: string;
  scan: AnalysisOptions;
  /** The relocations file of each dynamic feature that has the plugin, and which of its variants goes with this one. */
  features: { file: NamedFile; variant: string }[];
}

export interface GradleFix extends Pick<FixLog, "isPreview" | "obstacle"> {
  variants: GradleVariant[];
  manifest: NamedFile;
  relocationsFile: NamedFile;
}

/** Returns a sentence on each thing that it did or refused. An APK's plan is not for this manifest. */
export async function fixManifest(scan: AnalysisOptions): Promise<string[]> {
  const { manifest: name } = scan;
  if (name === undefined) throw new UsageError("--fix needs the app's AndroidManifest.xml as --manifest");
  const unchanged = `Nothing was changed in ${name}.`;
  const file = { path: name, name };
  const open = (): Promise<Subject> => subjectOf(scan, withSlashes(name));
  try {
    const variant = { name: "", recorded: NO_RELOCATION, fixer: undefined, open };
    const { state, harmful } = await chooseState([variant], (it) => manifestWith(file, it));
    if (!state.element) return [unchanged, ...harmful.flatMap(describeHarmfulEdit)];
    const change = manifestChange(file, state.element);
    writeChanges([change]);
    return [describeChange(change)];
  } catch (error) {
    if (error instanceof IncompleteScan) return [unchanged];
    throw error;
  }
}

export async function fixUnderGradle(fix: GradleFix): Promise<FixLog & { isCured: boolean }> {
  const { manifest, relocationsFile, isPreview, obstacle } = fix;
  const recorded =
    obstacle === undefined ? readRelocations(relocationsFile.path, relocationsFile.name) : undefined;
  const variants = fix.variants.map(({ name, scan }): Variant => ({
    name,
    recorded: recorded ? relocationOf(recorded, name) : NO_RELOCATION,
    fixer: scan.fixer,
    open: () => subjectOf(scan),
  }));
  const choice = await chooseState(variants, (it) => manifestWith(manifest, it));
  const { state } = choice;
  const changes = [
    ...(state.element ? [manifestChange(manifest, state.element)] : []),
    ...(recorded ? relocationChanges(fix, state) : []),
  ];
  if (!isPreview) writeChanges(changes);
  return { ...choice, changes, isPreview, obstacle, isCured: crashCountOf(state) === 0 };
}

/** A feature builds its own code, so it has a file of its own. R8 runs in the app, and only that needs the rules. */
function relocationChanges({ variants, relocationsFile }: GradleFix, { outcomes }: State): FileChange[] {
  const entries = outcomes.flatMap(({ variant, relocation }, index) => [
    { file: relocationsFile, variant, relocation },
    ...(variants[index]?.features ?? []).map((it) => ({
      ...it,
      relocation: { ...relocation, keepRules: [] },
    })),
  ]);
  return groupsOf(entries, (it) => it.file.path).flatMap((ofFile) => {
    const [{ file }] = ofFile;
    const wanted = new Map<string, Relocation>();
    for (const { variant, relocation } of ofFile) {
      if ((wanted.get(variant) ?? relocation).packages.join() !== relocation.packages.join())
        throw new UsageError(
          `cannot fix ${file.name}: its ${variant} variant serves variants of the app that relocate different packages. Give the feature the app's flavours`,
        );
      wanted.set(variant, relocation);
    }
    return relocationsChange(file, wanted) ?? [];
  });
}

/** `source` picks one of several apps. */
async function subjectOf(scan: AnalysisOptions, source?: string): Promise<Subject> {
  const { judgement } = await analyse({ ...scan, baseline: undefined, updateBaseline: false });
  const { report, programs, policy } = judgement();
  const [problem] = report.unreadable;
  if (problem) throw new IncompleteScan(`${problem.path}: ${problem.reason}. Nothing was changed.`);
  const context = programs.find(({ app }) => app && (source === undefined || app.own?.source === source));
  if (!context?.app) throw new IncompleteScan("there is no app with code to fix");
  return { context: { ...context, app: context.app }, policy };
}
