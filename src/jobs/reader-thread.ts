import { Worker } from "node:worker_threads";
import { reasonOf } from "../errors.js";
import { failedJob } from "../inputs/pieces.js";
import type { Job } from "./job.js";
import { pack } from "./packing.js";
import type { PackedResult } from "./run-job.js";

/** A worker thread that runs its jobs in order. */
export class ReaderThread {
  isDead = false;
  private readonly worker: Worker;
  private readonly waiting: ((result: PackedResult | undefined) => void)[] = [];

  constructor(cacheFolder: string | undefined) {
    this.worker = new Worker(new URL(THREAD_SCRIPT, import.meta.url), { workerData: cacheFolder });
    let reason = "it exited";
    this.worker.on("message", (result: PackedResult) => this.waiting.shift()?.(result));
    this.worker.on("error", (error) => (reason = reasonOf(error)));
    // By now every result has been delivered, so the first job that waits is the one that it was on.
    this.worker.on("exit", () => {
      this.isDead = true;
      this.waiting.shift()?.({ packed: pack(failedJob(`the thread that was reading it died: ${reason}`)) });
      for (const resolve of this.waiting.splice(0)) resolve(undefined);
    });
  }

  /** Undefined if the thread died on an earlier job. */
  run(job: Job): Promise<PackedResult | undefined> {
    this.worker.postMessage(job);
    return new Promise((resolve) => this.waiting.push(resolve));
  }

  stop(): void {
    void this.worker.terminate();
  }
}
