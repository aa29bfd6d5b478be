import { extname } from "node:path";
import { reasonOf, UnreadableError } from "../errors.js";
import { ContainerReader } from "../inputs/container-reader.js";
import { ReadSpace, withFile } from "../inputs/file-source.js";
import type { FoundFile } from "../inputs/find-inputs.js";
import { type Selected, selectEntries } from "../inputs/layouts.js";
import { checkSize, SIZE_LIMITS } from "../inputs/limits.js";
import { failedJob, type JobResult } from "../inputs/pieces.js";
import { type ByteSource, listEntries } from "../readers/zip/directory.js";
import { endBound } from "../readers/zip/inflate.js";
import type { FactCache } from "./cache.js";
import type { ArchivePart, Job } from "./job.js";
import { pack } from "./packing.js";

const space = new ReadSpace();

/** Everything that a job's result depends on, and how to read it. */
interface Loaded {
  content: (Buffer | string)[];
  readWith: (reader: ContainerReader) => JobResult;
}

export interface PackedResult {
  packed: Uint8Array;
  /** Set where there is a cache, and the job's bytes could be had. */
  key?: string;
  /** Whether the job added an entry to the cache. */
  isAdded?: boolean;
}

/** Never throws. */
export function runJob(job: Job, cache: FactCache | undefined): PackedResult {
  try {
    const loaded = load(job);
    const key = cache?.keyOf([job.type, JSON.stringify(job.options), ...loaded.content]);
    const cached = key === undefined ? undefined : cache?.get(key);
    if (cached) return { packed: cached, key };

    const result = loaded.readWith(new ContainerReader(job.options, job.size));
    const packed = pack(result);
    // A failure can come from the machine, as when memory runs out, so it is not kept.
    if (key === undefined || result.problems.length > 0) return { packed, key };
    cache?.put(key, packed);
    return { packed, key, isAdded: true };
  } catch (error) {
    return { packed: pack(failedJob(reasonOf(error))) };
  } finally {
    space.clear();
  }
}

function load({ type, path, size, files, part, problem, options }: Job): Loaded {
  if (problem !== undefined) throw new UnreadableError(problem);
  if (part) return withFile(path, (source) => loadPart(source, part, options.isApp), space);
  if (files) {
    const content = files.map(readClassFile);
    return { content, readWith: (reader) => reader.readLooseClasses(content) };
  }
  const extension = extname(path);
  const isAsset = type === "asset";
  const limit = /^\.class$/i.test(extension) ? SIZE_LIMITS.class : SIZE_LIMITS.archive;
  // An asset that is too large counts as one that cannot be read, which is no error.
  const bytes = isAsset && size > limit ? Buffer.alloc(0) : bytesOf(path, limit);
  return { content: [extension, bytes], readWith: (reader) => reader.readWhole(extension, bytes, isAsset) };
}

/** Its bytes, or why they could not be had. */
function readClassFile({ path }: FoundFile): Buffer | string {
  try {
    return bytesOf(path, SIZE_LIMITS.class);
  } catch (error) {
    return reasonOf(error);
  }
}

function bytesOf(path: string, limit: number): Buffer {
  return withFile(
    path,
    (source) => {
      checkSize(source.size, limit);
      return source.read(0, source.size);
    },
    space,
  );
}

function loadPart(source: ByteSource, part: ArchivePart, isApp: boolean): Loaded {
  const { outline, directory } = part;
  const repeated = new Set(part.repeats);
  const entries = listEntries(source, directory).filter((entry) => !repeated.has(entry.recordStart));
  const runs = neighbours(selectEntries(outline.kind, entries, isApp)).map((run) => ({
    ...run,
    bytes: source.read(run.start, run.end - run.start),
  }));
  return {
    content: [
      JSON.stringify(part),
      source.read(directory.start, directory.size),
      ...runs.map((it) => it.bytes),
    ],
    readWith: (reader) => reader.readPart(outline, runs),
  };
}

/** Groups entries that lie close together, so that the resources and native code between them stay unread. */
function neighbours(selected: readonly Selected[]): { start: number; end: number; selected: Selected[] }[] {
  const runs: { start: number; end: number; selected: Selected[] }[] = [];
  for (const one of selected.toSorted((a, b) => a.entry.offset - b.entry.offset)) {
    const { entry, role } = one;
    const end =
      Math.max(entry.size, entry.compressedSize) > SIZE_LIMITS[role] ? entry.offset : endBound(entry);
    const last = runs.at(-1);
    if (last && entry.offset <= last.end) {
      last.end = Math.max(last.end, end);
      last.selected.push(one);
    } else {
      runs.push({ start: entry.offset, end, selected: [one] });
    }
  }
  return runs;
}
