import { basename } from "node:path";
import type { Program } from "../app/programs.js";
import { reasonOf } from "../errors.js";
import { collectArtifacts, keyOf, outermost } from "../inputs/artifacts.js";
import type { IsExcluded } from "../inputs/exclusions.js";
import { readTexts } from "../inputs/texts.js";
import type { OnProgress, Pool } from "../jobs/pool.js";
import { readCalls, type Reading } from "../jobs/read-sources.js";
import { CallsBuilder } from "../readers/calls/calls-builder.js";
import type { Unreadable } from "../report-types.js";
import type { GraphPiece } from "./call-graph.js";

export interface GraphSources {
  readings: readonly Reading[];
  /** Files, folders and jars with service lists and keep rules that are in no input of code. */
  texts: readonly string[];
  pool: Pool;
  isExcluded: IsExcluded;
  onProgress: OnProgress | undefined;
}

/** A graph with a hole would pass code that runs, so the result is all of the calls or the first file that failed. */
export async function loadCalls(
  { artifacts, built }: Program,
  sources: GraphSources,
): Promise<GraphPiece[] | Unreadable> {
  const names = new Set(artifacts.map((artifact) => outermost(artifact.name)));
  const wanted = sources.readings.filter(({ source }) => names.has(outermost(source.name)));
  const contents = collectArtifacts(await readCalls(wanted, sources.pool, sources.onProgress));
  const hole = contents.unreadable.find(({ path }) => !sources.isExcluded(path));
  if (hole) return hole;

  const loose = new CallsBuilder();
  for (const path of built ? [] : sources.texts) {
    try {
      for (const { role, text } of readTexts(path)) loose.text(role, text);
    } catch (error) {
      return { path: basename(path), reason: reasonOf(error) };
    }
  }
  const callsByKey = new Map(contents.artifacts.map((artifact) => [keyOf(artifact), artifact.calls]));
  return artifacts.flatMap((artifact, index) =>
    [...(callsByKey.get(keyOf(artifact)) ?? []), ...(index === 0 ? [loose.finish()] : [])].map((facts) => ({
      artifact,
      facts,
    })),
  );
}
