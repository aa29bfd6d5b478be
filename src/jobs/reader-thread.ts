import { Worker } from "node:worker_threads";
import type { Job } from "./job.js";
import type { JobResult } from "./run-job.js";

/** A worker thread that runs one job at a time. */
export class ReaderThread {
  private readonly worker: Worker;
  private readonly death: Promise<never>;

  constructor(cacheFolder: string | undefined) {
    this.worker = new Worker(new URL(THREAD_SCRIPT, import.meta.url), { workerData: cacheFolder });
    this.death = new Promise((_, reject) => {
      this.worker.on("error", reject);
      this.worker.on("exit", () => {
        reject(new Error("it exited"));
      });
    });
    // An idle thread's end is no failure until it is given a job.
    this.death.catch(() => undefined);
  }

  /** Rejects if the thread dies. */
  run(job: Job): Promise<JobResult> {
    return new Promise((resolve, reject) => {
      this.death.catch(reject);
      this.worker.once("message", resolve).postMessage(job);
    });
  }

  stop(): void {
    void this.worker.terminate();
  }
}
