// A report depends on its subject alone, so a repeat with the same subject takes it from the cache.
import { deserialize, serialize } from "node:v8";
import { cacheFolder, openCache } from "./jobs/cache.js";
import type { Subject } from "./subject.js";
import type { Hints } from "./words/hints.js";
import type { WordedReport } from "./words/worded-report.js";

export function reportOn(subject: Subject, hints: Hints, makeReport: () => WordedReport): WordedReport {
  const cache = openCache(cacheFolder());
  const key = cache.keyOf([JSON.stringify(hints), ...contentOf(subject)]);
  const cached = cache.get(key);
  if (cached) return deserialize(cached) as WordedReport;

  const report = makeReport();
  // A failure can come from the machine, as when memory runs out, so it is not kept.
  if (report.unreadable.length > 0) return report;
  cache.put(key, serialize(report));
  cache.trim([key]);
  return report;
}

/** The code is in it by its digests. A manifest is in it as read, since it can point into a resource table. */
function contentOf({ processes, mappings, looseTexts, readings, facts }: Subject): Uint8Array[] {
  const code = readings.map(({ source, digest }) => [source, digest]);
  const apps = processes.map(({ app, artifacts }) => [app, artifacts.map((it) => [it.name, it.manifests])]);
  const texts = facts.hasMentions ? looseTexts() : undefined;
  return [serialize([code, apps, texts, facts]), ...mappings.contents()];
}
