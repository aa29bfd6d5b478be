// The plugin carries its own copy of the worker, so this format is private to the two and has no version.
import { existsSync } from "node:fs";
import { join, posix, resolve } from "node:path";
import * as v from "valibot";
import { writeAtomically } from "../files.js";
import type { Hints } from "../findings/notices.js";
import { fixRequest, fixUnderGradle } from "../fix/gradle-fix.js";
import { FORMATS } from "../formats/index.js";
import { EXIT_CODES } from "../formats/verdict.js";
import { readJsonFile } from "../readers/json-file.js";
import { type Config, policyEntries, readConfig } from "./config.js";
import { DEFAULT_CONFIG } from "./file-names.js";
import { gradleInputs, inputEntries } from "./gradle-inputs.js";
import { type Output, runScan, type ScanRun } from "./scan-command.js";

const LOG_WIDTH = 110;
const SOURCE_MANIFEST = "src/main/AndroidManifest.xml";
const NO_VERDICT = {
  plain:
    "There is no app here, so there is no verdict on whether it will crash. For one, set manifest, or minSdk and targetSdk, in the apacheLegacy block.",
  variant:
    "This module is no app, so there is no verdict on whether one will crash. For one, apply the plugin to the application module.",
};

const optionalText = v.optional(v.string());
const optionalNumber = v.optional(v.number());

/** Paths that can show in a report start at `projectFolder`. */
const schema = v.strictObject({
  ...inputEntries,
  ...policyEntries,
  variant: v.string(),
  isMinified: v.boolean(),
  /** Absent in a module that has no fixApacheLegacy. */
  canRelocate: v.optional(v.boolean()),
  /** The packages that the build relocates. They are here only so that a change of them scans again. */
  relocated: v.array(v.string()),
  rootFolder: v.string(),
  manifest: optionalText,
  minSdk: optionalNumber,
  targetSdk: optionalNumber,
  config: optionalText,
  baseline: optionalText,
  jobs: optionalNumber,
  cache: v.boolean(),
  format: v.picklist(FORMATS),
  verbose: v.boolean(),
  outputs: v.object({
    outcome: v.string(),
    reports: optionalText,
    results: optionalText,
    updateBaseline: v.optional(v.boolean()),
    fix: v.optional(fixRequest),
  }),
});

type Request = v.InferOutput<typeof schema>;

/** Returns the exit code. */
export async function runRequest(path: string): Promise<number> {
  const request = readJsonFile(path, "apacheLegacy", schema);
  const { fix, outcome } = request.outputs;
  if (!fix) return runScan(scanRunOf(request));
  const status = fixUnderGradle(fix, resolve(request.projectFolder, request.rootFolder), LOG_WIDTH)
    ? "passed"
    : "failed";
  writeAtomically(outcome, status);
  return EXIT_CODES[status];
}

function scanRunOf(request: Request): ScanRun {
  const { projectFolder: cwd, projectPath, variant, manifest, canRelocate, outputs } = request;
  const { minSdk, targetSdk, baseline, jobs, cache, verbose } = request;
  const config = configOf(request);
  const command = `./gradlew ${projectPath.replace(/:?$/, ":")}fixApacheLegacy`;
  return {
    ...{ variant, manifest, minSdk, targetSdk, baseline, jobs, cache, verbose },
    ...gradleInputs(request),
    cwd,
    updateBaseline: outputs.updateBaseline,
    rules: { ...config.rules, ...request.rules },
    ignore: [...(config.ignore ?? []), ...(request.ignore ?? [])],
    assumeReachable: request.assumeReachable ?? config.assumeReachable,
    checks: request.checks ?? config.checks,
    fixer: canRelocate === undefined ? undefined : { command, canRelocate },
    hints: hintsFor(request),
    repositoryRoot: resolve(cwd, request.repositoryRoot),
    runId: `detect-apache-legacy${projectPath}:${variant}`.replace(/:+/g, "/").replace(/\/$/, ""),
    failOn: request.failOn ?? config.failOn ?? "error",
    outputs: outputsOf(request),
    outcomeFile: outputs.outcome,
    sourceManifest: manifest ?? (existsSync(join(cwd, SOURCE_MANIFEST)) ? SOURCE_MANIFEST : undefined),
    width: LOG_WIDTH,
  };
}

function hintsFor({ variant, isMinified }: Request): Hints {
  const suffix = variant.charAt(0).toUpperCase() + variant.slice(1);
  return {
    noApp: NO_VERDICT[variant ? "variant" : "plain"],
    minSdk: "apacheLegacy.minSdk",
    targetSdk: "apacheLegacy.targetSdk",
    updateBaseline: `the updateApacheLegacyBaseline${suffix} task`,
    verbose: "The HTML report, or apacheLegacy.verbose,",
    assumeReachable: "apacheLegacy.assumeReachable",
    ignores: {
      place: "the apacheLegacy block",
      entry: (through, reason) =>
        `ignore { through = ${through.replaceAll("$", "\\$")}; reason = ${reason} }`,
    },
    checks: (ids) => `apacheLegacy.checks(${ids.map((it) => `"${it}"`).join(", ")})`,
    whenFailing: isMinified
      ? `R8 may remove code that this scan takes to run. The task detectApacheLegacy${suffix}Apk scans what is left, and gives the exact answer.`
      : undefined,
  };
}

/** Only the policy is taken from a config file. Gradle could not track the other files that it names. */
function configOf({ config, projectFolder, rootFolder }: Request): Config {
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
