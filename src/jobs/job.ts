import type { CodeFacts, ManifestFacts, ReadOptions } from "../readers/facts.js";
import type { CallFacts } from "../readers/calls/call-facts.js";
import type { Directory } from "../readers/zip/directory.js";
import type { ArchiveOutline } from "../inputs/layouts.js";

/** The work that one thread takes at a time, and the unit of the cache. */
export type Job = { size: number; options: ReadOptions } & (
  | { type: "file" | "asset"; path: string }
  | ({ type: "classes" } & ClassRun)
  | ({ type: "part"; path: string } & ArchivePart)
);

/** Some of the loose classes under one path. */
interface ClassRun {
  paths: string[];
  /** Where they start among the source's files. */
  firstIndex: number;
}

/** Some of the entries of a large archive. */
export interface ArchivePart {
  outline: ArchiveOutline;
  directory: Directory;
  /** Within `directory`, the starts of the records that an earlier one repeats. */
  repeats: number[];
}

/** What one archive, dex file or run of loose classes holds, not counting the archives inside it. */
export interface Piece extends CodeFacts, ArchiveOutline {
  /** The entry names that lead here from the job's file. */
  chain: string[];
  /** Set for a part of an APK or AAB other than the base. */
  module?: string;
  /** Under `assets/`, so loaded by the app's own code if at all. */
  isPlugin: boolean;
  hasDex: boolean;
  manifests: { entry: string; facts: ManifestFacts }[];
  /** Only from a job with the `calls` option. */
  calls?: CallFacts;
}

export interface Problem {
  /** As in `Piece`. For a run of loose classes, the file's index in the run. */
  chain: string[];
  reason: string;
}

export interface JobFacts {
  pieces: Piece[];
  problems: Problem[];
  /** Assets that are named like code, and could not be read whole. */
  opaqueAssets: string[][];
  /** See `ReadContext.mentions`. */
  mentions: Int32Array;
}

export function failedJob(reason: string): JobFacts {
  return { pieces: [], problems: [{ chain: [], reason }], opaqueAssets: [], mentions: new Int32Array() };
}
