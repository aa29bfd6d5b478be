// What Gradle has told of an Android app's build, beyond its classes: keep rules, relocations and dynamic features.
import { existsSync, readFileSync, statSync } from "node:fs";
import { basename, join, relative, resolve } from "node:path";
import glob from "fast-glob";
import * as v from "valibot";
import { distinctByValue } from "../collections.js";
import { reasonOf, UsageError } from "../errors.js";
import type { NamedFile } from "../fix/file-changes.js";
import { readRelocations, relocationOf } from "../fix/relocations-file.js";
import { withSlashes } from "../inputs/paths.js";
import type { Dexing } from "../platform/rewrites.js";
import { type Build, minificationBy, RELOCATIONS_FILE, type RuleFile } from "../program/build.js";
import { readDesugaredApis } from "../readers/desugaring.js";
import { readJsonFile } from "../readers/json-file.js";
import { decodeText } from "../readers/text.js";
import type { VariantRequest } from "./gradle-schema.js";

/** What a dynamic feature that has the plugin says of its own build. */
const featureNote = v.object({ folder: v.string(), variant: v.string(), relocated: v.array(v.string()) });

type FeatureNote = v.InferOutput<typeof featureNote>;

/** A library can have a second set of rules, for ProGuard alone. */
const NOT_FOR_R8 = "**/com.android.tools/proguard*/**";

/** Undefined unless the class files of an app are scanned. With `isAsWritten`, nothing counts as relocated. */
export function buildOf(request: VariantRequest): Build | undefined {
  const { runtime, mergedManifest, relocated, minification, isAsWritten } = request;
  if (!runtime || mergedManifest.length === 0) return undefined;
  const notes = featureNotesOf(request);
  const features = request.featurePaths.map((path) => {
    // In an included build, a component's name starts with that build's.
    const name = notes.has(path) ? path : ([...notes.keys()].find((it) => it.endsWith(path)) ?? path);
    const note = notes.get(name);
    return { name, relocated: note && (isAsWritten ? [] : note.relocated) };
  });
  return {
    relocated: isAsWritten ? [] : relocated,
    features,
    minification: minification && minificationBy(ruleFilesOf(request), minification.isDebuggable),
  };
}

export function dexingOf({ dexing }: VariantRequest): Dexing | undefined {
  return dexing && { backports: dexing.backports, desugared: dexing.desugaring.flatMap(readDesugaredApis) };
}

/** By the feature's path. */
export function featureNotesOf({ features }: VariantRequest): Map<string, FeatureNote> {
  const notes = features?.notes ?? [];
  return new Map(notes.map(({ component, path }) => [component, readJsonFile(path, component, featureNote)]));
}

/** The one in a module's folder, which is given from the app's. */
export function relocationsFileIn(folder: string, request: VariantRequest): NamedFile {
  return fileAt(join(folder, RELOCATIONS_FILE), request);
}

/** Under its name from the root project. */
export function fileAt(given: string, { projectFolder, rootFolder }: VariantRequest): NamedFile {
  const path = resolve(projectFolder, given);
  return { path, name: withSlashes(relative(resolve(projectFolder, rootFolder), path)) };
}

function ruleFilesOf(request: VariantRequest): RuleFile[] {
  const { runtime, features, keepRules, variant, canRelocate, isAsWritten } = request;
  const own = keepRules.map((it) => fileAt(it, request));
  const ofDependencies = [...(runtime?.keepRules ?? []), ...(features?.keepRules ?? [])].flatMap(
    ({ component, path }) => filesAt(path).map((it) => ({ path: it, name: `${component}!/${basename(it)}` })),
  );
  const all = [...own, ...ofDependencies].filter((it) => existsSync(it.path)).map(readRuleFile);
  // A feature's classpath has its app's dependencies too.
  const files = distinctByValue(all);
  if (isAsWritten || !canRelocate) return files;
  const { path, name } = relocationsFileIn("", request);
  const recorded = relocationOf(readRelocations(path, name), variant);
  return [...files, { name, text: recorded.keepRules.join("\n") }];
}

function filesAt(path: string): string[] {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) return [path];
  return glob.sync("**", { cwd: path, absolute: true, ignore: [NOT_FOR_R8] }).sort();
}

function readRuleFile({ path, name }: NamedFile): RuleFile {
  try {
    return { name, text: decodeText(readFileSync(path)) };
  } catch (error) {
    throw new UsageError(`${name}: ${reasonOf(error)}`);
  }
}
