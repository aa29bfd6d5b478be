import type { Source } from "../inputs/find-inputs.js";
import type { ArchiveOutline } from "../inputs/layouts.js";
import type { ReadOptions } from "../readers/index-writer.js";
import type { Directory } from "../readers/zip/directory.js";

/** The work that one thread takes at a time, and the unit of the cache. */
export interface Job extends Omit<Source, "input"> {
  options: ReadOptions;
  /** Set if it is only some of the entries of a large archive. `size` is then theirs. */
  part?: ArchivePart;
  /** Set if the source could not even be cut into jobs. */
  problem?: string;
}

export interface ArchivePart {
  outline: ArchiveOutline;
  directory: Directory;
  /** Within `directory`, the starts of the records that an earlier one repeats. */
  repeats: number[];
}
