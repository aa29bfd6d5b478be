import type { Check, RuleId, Severity } from "./report-types.js";

/** A file or folder with a name of its own in reports. */
export interface NamedInput {
  path: string;
  /** Maven coordinates, for instance. Inputs of one name make one artifact. */
  name: string;
  /** From the project down to this input. */
  dependencyPath?: string[];
  /** All of the project's direct dependencies that lead to it. The default is the one in `dependencyPath`. */
  pulledInBy?: string[];
  /** Whether it is the app's own code, all of which counts as running. Unless set, that is worked out. */
  isOwn?: boolean;
}

/** Leaves out what matches every key that is set. In `artifact` and `class`, `*` stands for any text. */
export interface Ignore {
  artifact?: string;
  /** The referring class, or the one referred to. */
  class?: string;
  rule?: RuleId;
  /** A class, or a method after its class, that never runs. Only the ways through it are left out. */
  through?: string;
  reason: string;
}

export interface ScanOptions {
  /** Files, folders and globs. A path that exists is never read as a glob. */
  paths: (string | NamedInput)[];
  /** Globs for files and folders to leave out. One without a slash matches a name at any depth. */
  exclude?: string[];
  /** A hot-fix patch: a dex, jar or APK whose classes replace the app's. */
  patch?: string;
  /** Where relative paths start. The default is the process's working folder. */
  cwd?: string;
  /** The AndroidManifest.xml of the app that the inputs make up. */
  manifest?: string;
  /** Wins over any manifest. */
  minSdk?: number;
  /** Wins over any manifest. */
  targetSdk?: number;
  /** R8's or ProGuard's mapping.txt, for the dex code among the inputs. */
  mapping?: string;
  /** What to check. The default is apache, json and xml. */
  checks?: (Check | "all")[];
  /** Whether the build has core library desugaring. It matters only for the check of Java APIs in class files. */
  desugared?: boolean;
  /** Counts all code outside a bundled Apache library as running. */
  assumeReachable?: boolean;
  rules?: Partial<Record<RuleId, Severity | "off">>;
  ignore?: Ignore[];
  /** A baseline file. What it lists is left out. */
  baseline?: string;
  /** The most threads to use. The default is one for each core, up to 8. */
  jobs?: number;
  /** False turns the cache off. */
  cache?: boolean;
  onProgress?: (bytesDone: number, bytesInAll: number) => void;
}
