import { UsageError } from "./errors.js";
import { type Input } from "./inputs/find-inputs.js";
import type { NamedInput, ScanOptions } from "./options.js";
import type { Fixer } from "./plan/context.js";
import type { Dexing } from "./platform/rewrites.js";
import type { Build } from "./program/build.js";
import { type Check, CHECK_NAMES, CHECKS, type Unreadable } from "./report-types.js";
import { type Hints } from "./words/hints.js";

/** What the command line and the Gradle plugin can ask beyond the library's options. */
export interface AnalysisOptions extends ScanOptions {
  /** Gathers what `--format javassist` needs. */
  javassist?: boolean;
  paths: (string | Input)[];
  /** Folders, jars and files that are read only for resources and keep rules. */
  resources?: string[];
  /** Whether the app's layouts are all among those. */
  hasAllResources?: boolean;
  /** When set, only these artifacts get findings. The others belong to an app that has a scan of its own. */
  reported?: string[];
  /** Reads all that a call graph needs, even without an app. */
  wantsCalls?: boolean;
  updateBaseline?: boolean;
  /** In place of `manifest`: one that has its libraries' entries already. */
  mergedManifest?: NamedInput;
  libraryManifests?: NamedInput[];
  /** Those that the merged manifest or the built app was made from, in the order of priority. */
  sourceManifests?: NamedInput[];
  /** What the caller knows to be part of the app, and could not get. */
  missing?: Unreadable[];
  /** A Gradle module may truly have no code, where an empty folder on a command line is a mistake. */
  allowEmpty?: boolean;
  hints?: Hints;
  build?: Build;
  dexing?: Dexing;
  fixer?: Fixer;
  variant?: string;
  /** For a minified variant: the task that scans what R8 leaves of it. */
  apkTask?: string;
}

const DEFAULT_CHECKS: Check[] = ["apache", "json", "xml"];

export function checkOptions(options: AnalysisOptions): void {
  if (options.paths.length === 0 && !options.allowEmpty) throw new UsageError("no paths to scan");
  if (options.exclude?.includes("")) throw new UsageError("a glob to exclude is empty");
  if (options.paths.includes("")) throw new UsageError("a path to scan is empty");
  if (options.checks?.length === 0 || options.checks?.some((it) => !CHECK_NAMES.includes(it)))
    throw new UsageError(`the checks must be one or more of ${CHECK_NAMES.join(", ")}`);
  for (const key of ["minSdk", "targetSdk", "jobs"] as const) {
    const value = options[key] ?? 1;
    if (!Number.isInteger(value) || value < 1)
      throw new UsageError(`${key} must be a whole number of 1 or more`);
  }
}

export function isApp({ manifest, mergedManifest, minSdk, targetSdk, wantsCalls }: AnalysisOptions): boolean {
  return [manifest, mergedManifest, minSdk, targetSdk, wantsCalls].some(Boolean);
}

export function checksOf({ checks = DEFAULT_CHECKS }: AnalysisOptions): Check[] {
  return CHECKS.filter((it) => checks.includes(it) || checks.includes("all"));
}
