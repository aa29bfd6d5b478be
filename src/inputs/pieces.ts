// What reading yields. It is plain data that depends only on bytes, so threads can pass it and the cache can keep it.
import type { ClassListing } from "../readers/index-writer.js";
import type { ManifestFacts } from "../readers/manifest/facts.js";
import type { Resource } from "../readers/resources.js";
import type { Source } from "./find-inputs.js";
import type { ArchiveOutline } from "./layouts.js";

/** Text that names code which nothing calls. */
export interface Texts {
  resources: Resource[];
  /** Each file of ProGuard rules. */
  keepRules: string[];
}

/** What one archive, dex file or run of loose classes holds, not counting the archives inside it. */
export interface Piece extends ClassListing, ArchiveOutline, Texts {
  /** The entry names that lead here from the job's file. */
  chain: string[];
  /** Set for a part of an APK or AAB other than the base. */
  module?: string;
  /** Under `assets/`, so loaded by the app's own code if at all. */
  isPlugin: boolean;
  manifests: { entry: string; facts: ManifestFacts }[];
}

export interface Problem {
  /** As in `Piece`. For a run of loose classes, the file's index in the run. */
  chain: string[];
  reason: string;
}

export interface JobResult {
  pieces: Piece[];
  problems: Problem[];
  /** Assets that are named like code, and could not be read whole. */
  opaqueAssets: string[][];
}

export interface Reading {
  source: Source;
  result: JobResult;
  /** Of all that the result depends on. Only a scan with a cache works it out. */
  digest: string | undefined;
}

export function failedJob(reason: string): JobResult {
  return { pieces: [], problems: [{ chain: [], reason }], opaqueAssets: [] };
}
