// What the Gradle plugin hands the worker. The plugin carries its own copy of that, so this format has no version.
import * as v from "valibot";
import { FORMATS } from "../formats/index.js";
import { policyEntries } from "./config.js";

const texts = v.array(v.string());
const optionalText = v.optional(v.string());
const optionalNumber = v.optional(v.number());

/** `component` is a project's path, a module's coordinates, or where a local file is declared. */
const resolved = v.object({
  path: v.string(),
  component: v.string(),
  kind: v.picklist(["project", "module", "file"]),
});

const component = v.object({
  name: v.string(),
  needs: texts,
  isPrebuilt: v.boolean(),
  /** Whether it is a module of this build that compiles code. */
  hasCode: v.boolean(),
});

const files = v.optional(v.array(resolved), []);
const classpath = v.optional(
  v.object({ components: v.array(component), code: files, manifests: files, keepRules: files, notes: files }),
);

/** Paths that can show in a report start at `projectFolder`. */
const variantEntries = {
  projectFolder: v.string(),
  projectPath: v.string(),
  rootFolder: v.string(),
  repositoryRoot: v.string(),
  gradleUserHome: v.string(),
  variant: v.string(),

  ownClasses: texts,
  /** Absent when the built app is scanned. */
  runtime: classpath,
  features: classpath,
  featurePaths: texts,
  resources: texts,
  mergedManifest: texts,
  /** Those that may exist, in the merger's order of priority. */
  sourceManifests: texts,
  builtApp: texts,
  mapping: texts,
  /** Absent for a variant that is not minified. */
  minification: v.optional(v.object({ isDebuggable: v.boolean() })),
  keepRules: texts,
  /** What the build's R8 backports, and the jars of its core library desugaring if that is on. */
  dexing: v.optional(v.object({ backports: texts, desugaring: texts })),
  /** Absent in a module that has no fixApacheLegacy. */
  canRelocate: v.optional(v.boolean()),
  /** The packages that the build relocates. */
  relocated: texts,
  /** Whether the code has its old names all the same. */
  isAsWritten: v.boolean(),

  ...policyEntries,
  manifest: optionalText,
  minSdk: optionalNumber,
  targetSdk: optionalNumber,
  config: optionalText,
  baseline: optionalText,
  jobs: optionalNumber,
  cache: v.boolean(),
  format: v.picklist(FORMATS),
  verbose: v.boolean(),
};

const fix = v.object({
  /** A file with the request of each. */
  variants: texts,
  /** Why the plugin cannot relocate here. */
  obstacle: optionalText,
  isPreview: v.boolean(),
  log: v.string(),
});

export const variantSchema = v.strictObject(variantEntries);
export const requestSchema = v.strictObject({
  ...variantEntries,
  outputs: v.object({
    outcome: v.string(),
    reports: optionalText,
    results: optionalText,
    updateBaseline: v.optional(v.boolean()),
    fix: v.optional(fix),
  }),
});

export type VariantRequest = v.InferOutput<typeof variantSchema>;
export type Request = v.InferOutput<typeof requestSchema>;
export type FixRequest = v.InferOutput<typeof fix>;
export type Resolved = v.InferOutput<typeof resolved>;
export type Component = v.InferOutput<typeof component>;
