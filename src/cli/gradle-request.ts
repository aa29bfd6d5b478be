// Does what the Gradle plugin asks: a scan of one variant, or the fix of all.
import { existsSync } from "node:fs";
import { join, posix, resolve } from "node:path";
import type { AnalysisOptions } from "../analysis-options.js";
import { UsageError } from "../errors.js";
import { writeAtomically } from "../files.js";
import { renderFixLog } from "../fix/log.js";
import { EXIT_CODES } from "../formats/verdict.js";
import { readJsonFile } from "../readers/json-file.js";
import type { Hints } from "../words/hints.js";
import { type Config, readConfig } from "./config.js";
import { DEFAULT_CONFIG } from "./file-names.js";
import { fixUnderGradle, type GradleVariant } from "./fix-command.js";
import { buildOf, dexingOf, featureNotesOf, fileAt, relocationsFileIn } from "./gradle-build.js";
import { gradleInputs } from "./gradle-inputs.js";
import {
  type FixRequest,
  type Request,
  requestSchema,
  type VariantRequest,
  variantSchema,
} from "./gradle-schema.js";
import { type Output, runScan, type ScanRun } from "./scan-command.js";

const LOG_WIDTH = 110;
const SOURCE_MANIFEST = "src/main/AndroidManifest.xml";
const NO_VERDICT = {
  plain:
    "There is no app here, so there is no verdict on whether it will crash. For one, set manifest, or minSdk and targetSdk, in the apacheLegacy block.",
  variant:
    "This module is no app, so there is no verdict on whether one will crash. For one, apply the plugin to the application module.",
};

/** Returns the exit code. */
export async function runRequest(path: string): Promise<number> {
  const request = readJsonFile(path, "apacheLegacy", requestSchema);
  const { fix, outcome } = request.outputs;
  return fix ? runFix(fix, outcome) : runScan(scanRunOf(request));
}

async function runFix({ variants, obstacle, isPreview, log }: FixRequest, outcome: string): Promise<number> {
  const requests = variants.map((it) => readJsonFile(it, "apacheLegacy", variantSchema));
  const [first] = requests;
  if (!first) throw new UsageError("the app has no variant to fix");
  const result = await fixUnderGradle({
    variants: requests.map(variantOf),
    manifest: fileAt(first.sourceManifests.at(-1) ?? SOURCE_MANIFEST, first),
    relocationsFile: relocationsFileIn("", first),
    obstacle,
    isPreview,
  });
  const status = result.isCured ? "passed" : "failed";
  writeAtomically(log, renderFixLog(result, LOG_WIDTH));
  writeAtomically(outcome, status);
  return EXIT_CODES[status];
}

function variantOf(request: VariantRequest): GradleVariant {
  const features = [...featureNotesOf(request).values()].map(({ folder, variant }) => ({
    file: relocationsFileIn(join(request.rootFolder, folder), request),
    variant,
  }));
  return { name: request.variant, scan: analysisOptionsOf(request, configOf(request)), features };
}

function analysisOptionsOf(request: VariantRequest, config: Config): AnalysisOptions & { hints: Hints } {
  const { projectPath, variant, manifest, canRelocate, minSdk, targetSdk, baseline, jobs, cache } = request;
  const command = `./gradlew ${projectPath.replace(/:?$/, ":")}fixApacheLegacy`;
  const sourceManifests = request.sourceManifests.map((it) => fileAt(it, request));
  return {
    ...gradleInputs(request),
    cwd: request.projectFolder,
    variant,
    manifest,
    minSdk,
    targetSdk,
    baseline,
    jobs,
    cache,
    sourceManifests: sourceManifests.filter((it) => existsSync(it.path)),
    build: buildOf(request),
    dexing: dexingOf(request),
    rules: { ...config.rules, ...request.rules },
    ignore: [...(config.ignore ?? []), ...(request.ignore ?? [])],
    assumeReachable: request.assumeReachable ?? config.assumeReachable,
    checks: request.checks ?? config.checks,
    fixer: canRelocate === undefined ? undefined : { command, canRelocate },
    hints: hintsFor(request),
    apkTask: request.minification && `detectApacheLegacy${taskSuffixOf(variant)}Apk`,
  };
}

function scanRunOf(request: Request): ScanRun {
  const { projectFolder: cwd, projectPath, variant, manifest, outputs } = request;
  const config = configOf(request);
  return {
    ...analysisOptionsOf(request, config),
    updateBaseline: outputs.updateBaseline,
    verbose: request.verbose,
    repositoryRoot: resolve(cwd, request.repositoryRoot),
    runId: `detect-apache-legacy${projectPath}:${variant}`.replace(/:+/g, "/").replace(/\/$/, ""),
    failOn: request.failOn ?? config.failOn ?? "error",
    outputs: outputsOf(request),
    outcomeFile: outputs.outcome,
    digestFile: outputs.results && join(outputs.results, "digest.txt"),
    sourceManifest: manifest ?? (existsSync(join(cwd, SOURCE_MANIFEST)) ? SOURCE_MANIFEST : undefined),
    width: LOG_WIDTH,
  };
}

function taskSuffixOf(variant: string): string {
  return variant.charAt(0).toUpperCase() + variant.slice(1);
}

function hintsFor({ variant }: VariantRequest): Hints {
  return {
    noApp: NO_VERDICT[variant ? "variant" : "plain"],
    minSdk: "apacheLegacy.minSdk",
    targetSdk: "apacheLegacy.targetSdk",
    updateBaseline: `the updateApacheLegacyBaseline${taskSuffixOf(variant)} task`,
    verbose: "The HTML report, or apacheLegacy.verbose,",
    assumeReachable: "apacheLegacy.assumeReachable",
    ignores: {
      place: "the apacheLegacy block",
      entry: (through, reason) =>
        `ignore { through = ${through.replaceAll("$", "\\$")}; reason = ${reason} }`,
    },
    checks: (ids) => `apacheLegacy.checks(${ids.map((it) => `"${it}"`).join(", ")})`,
  };
}

/** Only the policy is taken from a config file. Gradle could not track the other files that it names. */
function configOf({ config, projectFolder, rootFolder }: VariantRequest): Config {
  const name =
    config ??
    [DEFAULT_CONFIG, posix.join(rootFolder, DEFAULT_CONFIG)].find((it) =>
      existsSync(resolve(projectFolder, it)),
    );
  return name === undefined ? {} : readConfig(resolve(projectFolder, name), name);
}

function outputsOf({ outputs: { reports, results }, format }: Request): Output[] {
  if (reports === undefined || results === undefined) return [];
  return [
    { format: "json", file: join(reports, "report.json") },
    { format: "sarif", file: join(reports, "report.sarif") },
    { format: "gitlab", file: join(reports, "gl-code-quality-report.json") },
    { format: "html", file: join(reports, "report.html") },
    { format: "markdown", file: join(reports, "report.md") },
    { format: "github", file: join(results, "annotations.txt") },
    { format, file: join(results, "log.txt") },
  ];
}
