import { setImmediate } from "node:timers/promises";
import pLimit from "p-limit";
import { least } from "../collections.js";
import type { FactCache } from "./cache.js";
import type { Job } from "./job.js";
import { ReaderThread } from "./reader-thread.js";
import { type PackedResult, runJob } from "./run-job.js";

/** One thread's share of the work. */
interface Lane {
  /** Absent for the main thread. */
  worker?: ReaderThread;
  bytesInHand: number;
  hasStarted: boolean;
}

/** A worker's start counts as a job of this size, until its first result comes. */
const START_IN_BYTES = 2 * 1024 * 1024;

function loadOf({ bytesInHand, hasStarted }: Lane): number {
  return bytesInHand + (hasStarted ? 0 : START_IN_BYTES);
}

/** The main thread reads too. That spares starting one more, and warms up the code by which it decodes classes later. */
export class ThreadPool {
  private readonly main: Lane = { bytesInHand: 0, hasStarted: true };
  private readonly lanes = [this.main];
  private readonly inTurn = pLimit(1);

  constructor(
    size: number,
    private readonly cacheFolder: string | undefined,
    private readonly cache: FactCache | undefined,
  ) {
    while (this.lanes.length < size)
      this.lanes.push({ worker: new ReaderThread(cacheFolder), bytesInHand: 0, hasStarted: false });
  }

  async run(job: Job): Promise<PackedResult> {
    const lane = least(this.lanes, (a, b) => loadOf(a) - loadOf(b)) ?? this.main;
    if (lane.worker?.isDead) lane.worker = new ReaderThread(this.cacheFolder);
    lane.bytesInHand += job.size;
    const result = await (lane.worker ? lane.worker.run(job) : this.runHere(job));
    lane.bytesInHand -= job.size;
    lane.hasStarted = true;
    return result ?? this.run(job);
  }

  stop(): void {
    this.inTurn.clearQueue();
    for (const { worker } of this.lanes) worker?.stop();
  }

  private runHere(job: Job): Promise<PackedResult> {
    return this.inTurn(async () => {
      // The workers get their next jobs first.
      await setImmediate();
      return runJob(job, this.cache);
    });
  }
}
