import { runsOf, sumOf } from "../collections.js";
import { withFile } from "../inputs/file-source.js";
import type { Source } from "../inputs/find-inputs.js";
import { expansionOf, outlineOf, selectEntries } from "../inputs/layouts.js";
import { ExpansionBudget } from "../inputs/limits.js";
import type { ReadOptions } from "../readers/index-writer.js";
import { sniffFormat } from "../readers/magic.js";
import { type ByteSource, listEntries, locateDirectory } from "../readers/zip/directory.js";
import type { Job } from "./job.js";

// Jobs are cut by size alone, never by the number of threads, so that results do not depend on it.
const SPLIT_ABOVE = 16 * 1024 * 1024;
/** An app is often the only input, so it alone has to keep the threads busy. */
const SPLIT_APPS_ABOVE = 4 * 1024 * 1024;
const PART_SIZE = 2 * 1024 * 1024;
const LOOSE_CLASSES_PER_JOB = 500;

export function sizeOf(sources: readonly Source[]): number {
  return sumOf(sources, (it) => (it.type === "classes" ? sumOf(it.files, (file) => file.size) : it.size));
}

export function cutJobs(source: Source, options: ReadOptions): Job[] {
  if (source.type === "classes") {
    return runsOf(source.files, LOOSE_CLASSES_PER_JOB, () => 1).map((files, run) => ({
      type: "classes",
      firstIndex: run * LOOSE_CLASSES_PER_JOB,
      paths: files.map((file) => file.path),
      size: sumOf(files, (file) => file.size),
      options,
    }));
  }
  const { path, size } = source;
  const whole: Job[] = [{ type: source.type, path, size, options }];
  if (size <= (/\.(apk|aab)$/i.test(path) ? SPLIT_APPS_ABOVE : SPLIT_ABOVE) || source.type === "asset")
    return whole;
  return withFile(path, (bytes) => {
    const format = sniffFormat(bytes.read(0, 4));
    return format === "dex" || format === "class" ? whole : splitArchive(path, bytes, options);
  });
}

function splitArchive(path: string, bytes: ByteSource, options: ReadOptions): Job[] {
  const directory = locateDirectory(bytes);
  const entries = listEntries(bytes, directory);
  const outline = outlineOf(path, entries);
  const selected = selectEntries(outline.kind, entries, options.isApp);
  new ExpansionBudget(bytes.size).spend(expansionOf(selected));

  const wanted = selected.map(({ entry }) => entry);
  const kept = new Set(wanted);
  const names = new Set(wanted.map((entry) => entry.name));
  const repeats = entries.filter((entry) => !kept.has(entry) && names.has(entry.name));
  return runsOf(wanted, PART_SIZE, (entry) => entry.compressedSize).map((run) => {
    const start = run[0]?.recordStart ?? 0;
    const end = run.at(-1)?.recordEnd ?? 0;
    return {
      type: "part",
      path,
      outline,
      directory: { start, size: end - start, shift: directory.shift },
      repeats: repeats.map((entry) => entry.recordStart).filter((at) => at >= start && at < end),
      size: Math.min(
        bytes.size,
        sumOf(run, (entry) => entry.compressedSize),
      ),
      options,
    };
  });
}
