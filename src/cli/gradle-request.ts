// The plugin carries its own copy of the worker, so this format is private to the two and has no version.
import { existsSync } from "node:fs";
import { join, posix, resolve } from "node:path";
import * as v from "valibot";
import { FORMATS } from "../formats/index.js";
import { readJsonFile } from "../readers/json-file.js";
import { type Config, policyEntries, readConfig } from "./config.js";
import { DEFAULT_CONFIG } from "./file-names.js";
import { gradleInputs, inputEntries } from "./gradle-inputs.js";
import type { Output, ScanRun } from "./scan-command.js";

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
  }),
});

type Request = v.InferOutput<typeof schema>;

export function readRequest(path: string): ScanRun {
  const request = readJsonFile(path, "apacheLegacy", schema);
  const {
    projectFolder: cwd,
    projectPath,
    variant,
    manifest,
    minSdk,
    targetSdk,
    baseline,
    jobs,
    cache,
    outputs,
  } = request;
  const config = configOf(request);
  const suffix = variant.charAt(0).toUpperCase() + variant.slice(1);
  return {
    analysis: {
      ...{ cwd, manifest, minSdk, targetSdk, baseline, jobs, cache },
      ...gradleInputs(request),
      updateBaseline: outputs.updateBaseline,
      rules: { ...config.rules, ...request.rules },
      ignore: [...(config.ignore ?? []), ...(request.ignore ?? [])],
      assumeReachable: request.assumeReachable ?? config.assumeReachable,
      hints: {
        noApp: NO_VERDICT[variant ? "variant" : "plain"],
        minSdk: "apacheLegacy.minSdk",
        targetSdk: "apacheLegacy.targetSdk",
        updateBaseline: `the updateApacheLegacyBaseline${suffix} task`,
        whenFailing: request.isMinified
          ? `R8 may remove code that this scan takes to run. The task detectApacheLegacy${suffix}Apk scans what is left, and gives the exact answer.`
          : undefined,
      },
    },
    repositoryRoot: resolve(cwd, request.repositoryRoot),
    runId: `detect-apache-legacy${projectPath}:${variant}`.replace(/:+/g, "/").replace(/\/$/, ""),
    verbose: request.verbose,
    failOn: request.failOn ?? config.failOn ?? "error",
    outputs: outputsOf(request),
    outcomeFile: outputs.outcome,
    sourceManifest: manifest ?? (existsSync(join(cwd, SOURCE_MANIFEST)) ? SOURCE_MANIFEST : undefined),
    optionNames: {
      verbose: "The HTML report, or apacheLegacy.verbose,",
      assumeReachable: "apacheLegacy.assumeReachable",
      ignoreSyntax: "gradle",
    },
    width: LOG_WIDTH,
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
