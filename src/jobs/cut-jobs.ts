import { runsOf, sumOf } from "../collections.js";
import { reasonOf } from "../errors.js";
import { withFile } from "../inputs/file-source.js";
import { outlineOf, selectEntries } from "../inputs/layouts.js";
import { ExpansionBudget } from "../inputs/limits.js";
import { sniffFormat } from "../readers/magic.js";
import { type ByteSource, listEntries, locateDirectory } from "../readers/zip/directory.js";
import type { Job } from "./job.js";

// Jobs are cut by size alone, never by the number of threads, so that results do not depend on it.
const SPLIT_ABOVE = 16 * 1024 * 1024;
/** An app is often the only input, so it alone has to keep the threads busy. */
const SPLIT_APPS_ABOVE = 4 * 1024 * 1024;
const PART_SIZE = 2 * 1024 * 1024;

export function cutJobs(whole: Job): Job[] {
  const { type, path, size } = whole;
  if (type !== "file" || size <= (/\.(apk|aab)$/i.test(path) ? SPLIT_APPS_ABOVE : SPLIT_ABOVE))
    return [whole];
  try {
    return withFile(path, (bytes) => {
      const format = sniffFormat(bytes.read(0, 4));
      return format === "dex" || format === "class" ? [whole] : splitArchive(whole, bytes);
    });
  } catch (error) {
    return [{ ...whole, problem: reasonOf(error) }];
  }
}

function splitArchive(whole: Job, bytes: ByteSource): Job[] {
  const directory = locateDirectory(bytes);
  const entries = listEntries(bytes, directory);
  const outline = outlineOf(whole.path, entries);
  const selected = selectEntries(outline.kind, entries, whole.options.isApp);
  new ExpansionBudget(bytes.size).spend(selected);

  const wanted = selected.map(({ entry }) => entry);
  const kept = new Set(wanted);
  const names = new Set(wanted.map((entry) => entry.name));
  const repeats = entries.filter((entry) => !kept.has(entry) && names.has(entry.name));
  return runsOf(wanted, PART_SIZE, (entry) => entry.compressedSize).map((run) => {
    const start = run[0]?.recordStart ?? 0;
    const end = run.at(-1)?.recordEnd ?? 0;
    const part = {
      outline,
      directory: { start, size: end - start, shift: directory.shift },
      repeats: repeats.map((entry) => entry.recordStart).filter((at) => at >= start && at < end),
    };
    const size = sumOf(run, (entry) => entry.compressedSize);
    return { ...whole, part, size: Math.min(size, bytes.size) };
  });
}
