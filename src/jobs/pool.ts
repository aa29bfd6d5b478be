import { setImmediate } from "node:timers/promises";
import pLimit from "p-limit";
import { sumOf } from "../collections.js";
import type { JobResult } from "../inputs/pieces.js";
import { checkMemory } from "../memory.js";
import { type FactCache, openCache } from "./cache.js";
import type { Job } from "./job.js";
import { unpack } from "./packing.js";
import { ReaderThread } from "./reader-thread.js";
import { type PackedResult, runJob } from "./run-job.js";

/** About what is read in the time that a thread takes to start. Less than this stays on the main thread. */
const BYTES_PER_THREAD = 4 * 1024 * 1024;

/** With its next jobs at hand, a thread never waits for the main one. */
const JOBS_PER_THREAD = 4;

export interface PoolOptions {
  threads: number;
  /** Undefined turns the cache off. */
  cacheFolder: string | undefined;
}

export type OnProgress = (bytesDone: number, bytesInAll: number) => void;

/** Feeds jobs to worker threads. */
export class Pool {
  private threads: ReaderThread[];
  private readonly cache: FactCache | undefined;

  /** The threads start at once, so that they are ready by the time the jobs are cut. */
  constructor(
    private readonly options: PoolOptions,
    inputBytes: number,
  ) {
    const length = Math.min(options.threads, Math.floor(inputBytes / BYTES_PER_THREAD));
    this.threads = Array.from({ length }, () => new ReaderThread(options.cacheFolder));
    this.cache = openCache(options.cacheFolder);
  }

  async run(jobs: readonly Job[], onProgress?: OnProgress): Promise<Map<Job, JobResult>> {
    const limit = pLimit(Math.max(1, JOBS_PER_THREAD * this.threads.length));
    const results = new Map<Job, JobResult>();
    const addedKeys: string[] = [];
    const bytesInAll = sumOf(jobs, (job) => job.size);
    let bytesDone = 0;
    // The largest first, so that the threads finish together.
    const running = jobs
      .toSorted((a, b) => b.size - a.size)
      .map(async (job) => {
        const { packed, addedKey } = await limit(() => this.execute(job));
        // After the thread has been given its next job, so that it does not wait for this.
        await setImmediate();
        checkMemory();
        results.set(job, unpack(packed));
        if (addedKey !== undefined) addedKeys.push(addedKey);
        onProgress?.((bytesDone += job.size), bytesInAll);
      });
    try {
      await Promise.all(running);
    } finally {
      limit.clearQueue();
    }
    this.cache?.trim(addedKeys);
    return results;
  }

  close(): void {
    for (const thread of this.threads) thread.stop();
  }

  private async execute(job: Job): Promise<PackedResult> {
    if (this.threads.length === 0) return runJob(job, this.cache);
    this.threads = this.threads.map((it) => (it.isDead ? new ReaderThread(this.options.cacheFolder) : it));
    const leastBusy = this.threads.reduce((best, it) => (it.jobCount < best.jobCount ? it : best));
    return (await leastBusy.run(job)) ?? this.execute(job);
  }
}
