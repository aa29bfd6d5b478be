import { availableParallelism } from "node:os";
import { setImmediate } from "node:timers/promises";
import pLimit from "p-limit";
import { sumOf } from "../collections.js";
import type { Source } from "../inputs/find-inputs.js";
import type { Reading } from "../inputs/pieces.js";
import { checkMemory } from "../memory.js";
import type { ScanOptions } from "../options.js";
import type { ReadOptions } from "../readers/index-writer.js";
import { cacheFolder, openCache } from "./cache.js";
import { cutJobs } from "./cut-jobs.js";
import { unpack } from "./packing.js";
import { ThreadPool } from "./thread-pool.js";

const MAX_DEFAULT_THREADS = 8;

/** A worker pays for its start only with about this much to read. */
const BYTES_PER_THREAD = 4 * 1024 * 1024;

/** With its next jobs at hand, a worker does not wait while the main thread is busy with one of its own. */
const JOBS_PER_THREAD = 4;

/** Reads every source, on worker threads if that pays, and returns the results in the sources' order. */
export async function readSources(
  sources: readonly Source[],
  options: ReadOptions,
  settings: Pick<ScanOptions, "jobs" | "cache" | "onProgress">,
): Promise<Reading[]> {
  const folder = settings.cache === false ? undefined : cacheFolder();
  const cache = folder === undefined ? undefined : openCache(folder);
  const threadCount = Math.min(
    settings.jobs ?? Math.min(availableParallelism(), MAX_DEFAULT_THREADS),
    1 + Math.floor(sumOf(sources, (it) => it.size) / BYTES_PER_THREAD),
  );
  // The workers start first, so that they are ready by the time the jobs are cut.
  const pool = new ThreadPool(threadCount, folder, cache);

  const jobs = sources.flatMap(({ input, ...source }) =>
    cutJobs({ ...source, options }).map((job) => ({ job, source: { input, ...source } })),
  );
  const limit = pLimit(JOBS_PER_THREAD * threadCount);
  const readings: Reading[] = [];
  const addedKeys: string[] = [];
  const bytesInAll = sumOf(jobs, ({ job }) => job.size);
  let bytesDone = 0;
  // The largest first, so that the threads finish together.
  const running = [...jobs.entries()]
    .sort(([, a], [, b]) => b.job.size - a.job.size)
    .map(async ([at, { job, source }]) => {
      const { packed, key, isAdded } = await limit(() => pool.run(job));
      // After the thread has been given its next job, so that it does not wait for this.
      await setImmediate();
      checkMemory();
      readings[at] = { source, result: unpack(packed), digest: key };
      if (isAdded && key !== undefined) addedKeys.push(key);
      settings.onProgress?.((bytesDone += job.size), bytesInAll);
    });
  await Promise.all(running).finally(() => {
    limit.clearQueue();
    pool.stop();
  });
  cache?.trim(addedKeys);
  return readings;
}
