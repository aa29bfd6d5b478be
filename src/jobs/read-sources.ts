import { distinct, groupBy } from "../collections.js";
import { reasonOf } from "../errors.js";
import { platformClass } from "../platform/classes.js";
import { DEX_CLASS_LOADERS, isJdkClass, isWatched } from "../platform/packages.js";
import type { ClassFacts } from "../readers/facts.js";
import { hashClassName } from "../readers/names.js";
import type { Source } from "../inputs/find-inputs.js";
import { failedJob, type Job, type JobFacts } from "./job.js";
import { cutJobs } from "./cut-jobs.js";
import type { OnProgress, Pool } from "./pool.js";

export interface Reading {
  source: Source;
  /** Absent when the source could not even be planned. */
  job?: Job;
  facts: JobFacts;
}

/** Reads every source, and returns the results in the sources' order. */
export async function readSources(
  sources: readonly Source[],
  pool: Pool,
  options: { javassist: boolean; onProgress: OnProgress | undefined },
): Promise<Reading[]> {
  const planned = sources.flatMap((source) => plan(source, options.javassist));
  const readings = await run(planned, pool, options.onProgress);
  await followHeirs(readings, pool);
  return readings;
}

/** Reads the same bytes again, this time every class and for its calls. */
export function readCalls(
  readings: readonly Reading[],
  pool: Pool,
  onProgress?: OnProgress,
): Promise<Reading[]> {
  const options = { follow: [], javassist: false, calls: true };
  return run(
    readings.map((it) => ({ ...it, job: it.job && { ...it.job, options } })),
    pool,
    onProgress,
  );
}

async function run(readings: readonly Reading[], pool: Pool, onProgress?: OnProgress): Promise<Reading[]> {
  const results = await pool.run(
    readings.flatMap(({ job }) => job ?? []),
    onProgress,
  );
  return readings.map((reading) => ({
    ...reading,
    facts: (reading.job && results.get(reading.job)) ?? reading.facts,
  }));
}

function plan(source: Source, javassist: boolean): Reading[] {
  try {
    const facts = failedJob("it was not read");
    return cutJobs(source, { follow: [], javassist }).map((job) => ({ source, job, facts }));
  } catch (error) {
    return [{ source, facts: failedJob(reasonOf(error)) }];
  }
}

/**
 * A class can inherit from a watched class, or call into one, through a subclass of the app's own, and
 * so name no watched package. Once those subclasses are known, the jobs that mention them run again.
 * The same is done for `others`.
 */
export async function followHeirs(
  readings: readonly Reading[],
  pool: Pool,
  others: readonly string[] = [],
): Promise<void> {
  const followed = new Set<string>();
  for (;;) {
    const classes = readings.flatMap(({ facts }) => facts.pieces.flatMap((piece) => piece.classes));
    const heirs = distinct([...findHeirs(classes), ...others]);
    if (heirs.every((name) => followed.has(name))) return;
    const heirsByHash = groupBy(heirs, hashClassName);
    const reruns = new Map<Job, Reading>();
    for (const reading of readings) {
      const follow = namesAmong(reading.facts.mentions, heirsByHash);
      if (reading.job && follow.some((name) => !followed.has(name))) {
        reruns.set({ ...reading.job, options: { ...reading.job.options, follow } }, reading);
      }
    }
    if (reruns.size === 0) return;
    for (const name of heirs) followed.add(name);
    const results = await pool.run([...reruns.keys()]);
    for (const [job, reading] of reruns) merge(reading.facts, results.get(job) ?? reading.facts);
  }
}

function namesAmong(mentions: Int32Array, namesByHash: ReadonlyMap<number, string[]>): string[] {
  const names: string[] = [];
  for (let index = 0; index < mentions.length; index++) {
    const found = namesByHash.get(mentions[index] ?? 0);
    if (found) names.push(...found);
  }
  return names.sort();
}

function findHeirs(classes: readonly ClassFacts[]): string[] {
  const outsiders = classes.filter((facts) => !isWatched(facts.name));
  const heirs = new Set<string>();
  const passesOn = (name = ""): boolean =>
    heirs.has(name) || isWatched(name) || DEX_CLASS_LOADERS.includes(name);
  for (let count = -1; count !== heirs.size;) {
    count = heirs.size;
    for (const { name, superName, interfaces } of outsiders) {
      if (passesOn(superName) || interfaces.some(passesOn)) heirs.add(name);
    }
  }
  // A shrinker can move a bundled class's supertypes out of the watched packages. Android's copy lacks those.
  const renamed = classes
    .filter((facts) => platformClass(facts.name))
    .flatMap(({ superName, interfaces }) => [superName ?? [], interfaces].flat())
    .filter((name) => !isWatched(name) && !isJdkClass(name));
  return distinct([...heirs, ...renamed]);
}

/** A rerun meets the same pieces in the same order, and has fuller facts for some of their classes. */
function merge(first: JobFacts, rerun: JobFacts): void {
  first.pieces.forEach((piece, index) => {
    const fuller = rerun.pieces[index]?.classes ?? [];
    const names = new Set(fuller.map((facts) => facts.name));
    piece.classes = [...piece.classes.filter((facts) => !names.has(facts.name)), ...fuller];
  });
  const known = new Set(first.problems.map((problem) => problem.chain.join("!/")));
  first.problems.push(...rerun.problems.filter((problem) => !known.has(problem.chain.join("!/"))));
}
