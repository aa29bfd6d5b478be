import type { ReadOptions } from "../readers/index-writer.js";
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
