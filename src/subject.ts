// Reads all that a verdict rests on. What comes after this opens an input only to decode a class of it again.
import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { distinct, lazy, pick } from "./collections.js";
import { noting } from "./errors.js";
import { Baseline } from "./findings/baseline.js";
import type { Artifact } from "./inputs/artifacts.js";
import { assembleInputs, type ReadInputs } from "./inputs/assemble.js";
import { exclusionTest } from "./inputs/exclusions.js";
import { findInputs } from "./inputs/find-inputs.js";
import { withSlashes } from "./inputs/paths.js";
import { readLooseTexts } from "./inputs/texts.js";
import { readSources } from "./jobs/read-sources.js";
import type { NamedInput } from "./options.js";
import { desugaredBy, type Dexing } from "./platform/rewrites.js";
import type { NamedManifest } from "./program/declarations.js";
import type { AppInputs } from "./program/manifest-merger.js";
import { formProcesses } from "./program/processes.js";
import { readManifest } from "./readers/manifest/index.js";
import { type Check, type Unreadable } from "./report-types.js";
import { COMMAND_LINE_HINTS } from "./words/hints.js";

import { type AnalysisOptions, checksOf, isApp } from "./analysis-options.js";
import type { LooseTexts } from "./inputs/texts.js";
import type { Reading } from "./inputs/pieces.js";
import type { Mappings } from "./inputs/mappings.js";
import type { Process } from "./program/processes.js";

export interface Subject {
  processes: Process[];
  mappings: Mappings;
  /** The resources and keep rules that are in no input of code. */
  looseTexts: () => LooseTexts;
  /** What `processes` was made from. */
  readings: Reading[];
  facts: Facts;
}

const SETTINGS = ["rules", "ignore", "build", "fixer", "reported", "variant", "manifest", "apkTask"] as const;

/** The part of a subject that is small, and plain data. */
export interface Facts
  extends
    Pick<AnalysisOptions, (typeof SETTINGS)[number]>,
    Pick<ReadInputs, "unreadable" | "holes" | "hasOpaqueAssets" | "notices"> {
  cwd: string;
  checks: Check[];
  dexing: Dexing;
  baseline: Baseline | undefined;
  assumeReachable: boolean;
  hasAllResources: boolean;
  hasMentions: boolean;
}

export async function readSubject(options: AnalysisOptions): Promise<Subject> {
  const cwd = resolve(options.cwd ?? ".");
  const baseline = await loadBaseline(options, cwd);
  const isExcluded = exclusionTest(options.exclude ?? [], cwd);
  const patch = options.patch === undefined ? [] : [{ ...named(options.patch, cwd), isPatch: true }];
  const inputs = findInputs([...patch, ...options.paths], {
    cwd,
    isExcluded,
    hasManifest: options.manifest !== undefined,
  });
  inputs.unreadable.push(...(options.missing ?? []));

  const checks = checksOf(options);
  const readOptions = { javassist: options.javassist ?? false, isApp: isApp(options), checks };
  const readings = await readSources(inputs.sources, readOptions, options);
  const mapping = options.mapping === undefined ? undefined : named(options.mapping, cwd);
  const { artifacts, mappings, ...read } = assembleInputs(inputs, readings, isExcluded, mapping);
  const { unreadable } = read;
  const processes = formProcesses(artifacts, looseAppInputs(options, cwd, unreadable), unreadable);
  if (unreadable.length === 0) unreadable.push(...emptyInputs(artifactsWithCode(processes), options));

  const facts = {
    ...read,
    ...pick(options, SETTINGS),
    cwd,
    checks,
    dexing: { desugared: options.desugared ? desugaredBy("default") : undefined, ...options.dexing },
    baseline,
    assumeReachable: options.assumeReachable ?? false,
    hasAllResources: options.hasAllResources ?? false,
    hasMentions: readOptions.isApp,
  };
  const looseTexts = lazy(() => readLooseTexts([...inputs.texts, ...(options.resources ?? [])]));
  return { processes, mappings, looseTexts, readings, facts };
}

export function artifactsWithCode(processes: readonly Process[]): Artifact[] {
  return distinct(processes.flatMap((it) => it.artifacts).filter((it) => it.classCount > 0));
}

function emptyInputs(withCode: readonly Artifact[], options: AnalysisOptions): Unreadable[] {
  const { paths, patch, allowEmpty } = options;
  if (withCode.length === 0 && !allowEmpty) {
    const names = paths.map((path) => (typeof path === "string" ? withSlashes(path) : path.name));
    return names.map((path) => ({ path, reason: "nothing to scan: no classes or dex code found" }));
  }
  if (patch === undefined || withCode.some((it) => it.isPatch)) return [];
  return [{ path: withSlashes(patch), reason: "the patch holds no classes" }];
}

async function loadBaseline(options: AnalysisOptions, cwd: string): Promise<Baseline | undefined> {
  const { baseline, updateBaseline, hints = COMMAND_LINE_HINTS } = options;
  if (updateBaseline) return Baseline.recording();
  if (baseline === undefined) return undefined;
  const { readBaseline } = await import("./findings/baseline-file.js");
  return readBaseline(resolve(cwd, baseline), baseline, hints.updateBaseline);
}

function named(path: string, cwd: string): NamedInput {
  return { path: resolve(cwd, path), name: withSlashes(path) };
}

function looseAppInputs(options: AnalysisOptions, cwd: string, unreadable: Unreadable[]): AppInputs {
  const load = ({ path, name, dependencyPath }: NamedInput): NamedManifest[] => {
    const facts = noting(unreadable, name, () => readManifest(readFileSync(path)));
    return facts ? [{ source: name, dependencyPath, facts }] : [];
  };
  const { manifest, mergedManifest, libraryManifests = [], minSdk, targetSdk } = options;
  const input = manifest === undefined ? mergedManifest : named(manifest, cwd);
  const [own] = input ? load(input) : [];
  return {
    own,
    sources: manifest === undefined ? options.sourceManifests?.flatMap(load) : undefined,
    libraries: libraryManifests.flatMap(load),
    isMerged: mergedManifest !== undefined || own?.facts.isBuilt === true,
    isOwnUnreadable: input !== undefined && !own,
    minSdk,
    targetSdk,
  };
}
