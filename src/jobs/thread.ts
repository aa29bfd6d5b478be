import { parentPort, workerData } from "node:worker_threads";
import { openCache } from "./cache.js";
import type { Job } from "./job.js";
import { runJob } from "./run-job.js";

const folder = workerData as string | undefined;
const cache = folder === undefined ? undefined : openCache(folder);

parentPort?.on("message", (job: Job) => {
  parentPort?.postMessage(runJob(job, cache));
});
