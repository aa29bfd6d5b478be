import { reasonOf } from "../errors.js";
import type { Source } from "../inputs/find-inputs.js";
import { failedJob, type Reading } from "../inputs/pieces.js";
import type { ReadOptions } from "../readers/index-writer.js";
import { cutJobs } from "./cut-jobs.js";
import type { Job } from "./job.js";
import type { OnProgress, Pool } from "./pool.js";

/** Reads every source, and returns the results in the sources' order. */
export async function readSources(
  sources: readonly Source[],
  pool: Pool,
  options: ReadOptions,
  onProgress: OnProgress | undefined,
): Promise<Reading[]> {
  const planned = sources.flatMap((source): { source: Source; job?: Job; problem?: string }[] => {
    try {
      return cutJobs(source, options).map((job) => ({ source, job }));
    } catch (error) {
      return [{ source, problem: reasonOf(error) }];
    }
  });
  const results = await pool.run(
    planned.flatMap(({ job }) => job ?? []),
    onProgress,
  );
  return planned.map(({ source, job, problem = "it was not read" }) => ({
    source,
    firstIndex: job?.type === "classes" ? job.firstIndex : 0,
    result: (job && results.get(job)) ?? failedJob(problem),
  }));
}
