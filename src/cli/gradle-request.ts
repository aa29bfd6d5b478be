// The plugin carries its own copy of the worker, so this format is private to the two and has no version.
import { resolve } from "node:path";
import * as v from "valibot";
import { readJsonFile } from "../readers/json-file.js";
import { FORMATS } from "../formats/index.js";
import { type Config, policyEntries, readConfig } from "./config.js";
import type { ScanRun } from "./scan-command.js";

const LOG_WIDTH = 110;

const NO_VERDICT = {
  jvm: "There is no app here, so there is no verdict on whether it will crash. For one, set manifest, or minSdk and targetSdk, in the apacheLegacy block.",
  android:
    "A library has no verdict on whether an app will crash. For one, apply the plugin to the application module.",
};

const input = v.object({
  path: v.string(),
  name: v.string(),
  dependencyPath: v.optional(v.array(v.string())),
  isOwn: v.optional(v.boolean()),
});
const optionalText = v.optional(v.string());
const optionalNumber = v.optional(v.number());

/** Paths that can show in a report start at `projectFolder`. */
const schema = v.strictObject({
  projectFolder: v.string(),
  repositoryRoot: v.string(),
  runId: v.string(),
  isAndroid: v.boolean(),
  inputs: v.array(input),
  mergedManifest: v.optional(input),
  libraryManifests: v.array(input),
  sourceManifest: optionalText,
  manifest: optionalText,
  minSdk: optionalNumber,
  targetSdk: optionalNumber,
  config: optionalText,
  baseline: optionalText,
  updateBaseline: v.boolean(),
  jobs: optionalNumber,
  cache: v.boolean(),
  verbose: v.boolean(),
  reports: v.array(v.object({ format: v.picklist(FORMATS), file: v.string() })),
  ...policyEntries,
});

export function readRequest(path: string): ScanRun {
  const request = readJsonFile(path, "apacheLegacy", schema);
  const { projectFolder: cwd, mergedManifest, libraryManifests, manifest, minSdk, targetSdk } = request;
  const { baseline, updateBaseline, jobs, cache, repositoryRoot, runId, verbose } = request;
  // Only the policy is taken from a config file. Gradle could not track the other files that it names.
  const config: Config =
    request.config === undefined ? {} : readConfig(resolve(cwd, request.config), request.config);
  return {
    analysis: {
      ...{
        cwd,
        mergedManifest,
        libraryManifests,
        manifest,
        minSdk,
        targetSdk,
        baseline,
        updateBaseline,
        jobs,
        cache,
      },
      paths: request.inputs,
      rules: { ...config.rules, ...request.rules },
      ignore: [...(config.ignore ?? []), ...(request.ignore ?? [])],
      assumeReachable: request.assumeReachable ?? config.assumeReachable,
      allowEmpty: true,
      hints: {
        noApp: NO_VERDICT[request.isAndroid ? "android" : "jvm"],
        minSdk: "apacheLegacy.minSdk",
        targetSdk: "apacheLegacy.targetSdk",
      },
    },
    ...{ repositoryRoot, runId, verbose },
    failOn: request.failOn ?? config.failOn ?? "error",
    outputs: request.reports,
    sourceManifest: manifest ?? request.sourceManifest,
    optionNames: {
      verbose: "The HTML report, or apacheLegacy.verbose,",
      assumeReachable: "apacheLegacy.assumeReachable",
    },
    width: LOG_WIDTH,
  };
}
