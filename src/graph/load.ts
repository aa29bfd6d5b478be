import { basename } from "node:path";
import type { Program } from "../app/programs.js";
import { reasonOf } from "../errors.js";
import { collectArtifacts } from "../inputs/artifacts.js";
import { readTexts } from "../inputs/texts.js";
import type { OnProgress, Pool } from "../jobs/pool.js";
import { readCalls, type Reading } from "../jobs/read-sources.js";
import { CallsBuilder } from "../readers/calls/calls-builder.js";
import type { Unreadable } from "../report-types.js";
import { CallGraph } from "./call-graph.js";

export interface GraphSources {
  readings: readonly Reading[];
  /** Files, folders and jars with service lists and keep rules that are in no input of code. */
  texts: readonly string[];
  pool: Pool;
  onProgress: OnProgress | undefined;
}

/** A graph with a hole would pass code that runs, so the result is the whole graph or the first file that failed. */
export async function loadGraph(
  { artifacts, built }: Program,
  sources: GraphSources,
): Promise<CallGraph | Unreadable> {
  const names = new Set(artifacts.map((artifact) => artifact.name.split("!/")[0]));
  const wanted = sources.readings.filter(({ source }) => names.has(source.name.split("!/")[0]));
  const contents = collectArtifacts(await readCalls(wanted, sources.pool, sources.onProgress));
  if (contents.unreadable[0]) return contents.unreadable[0];

  const loose = new CallsBuilder();
  for (const path of built ? [] : sources.texts) {
    try {
      for (const { role, text } of readTexts(path)) loose.text(role, text);
    } catch (error) {
      return { path: basename(path), reason: reasonOf(error) };
    }
  }
  const callsByName = new Map(contents.artifacts.map(({ name, calls }) => [name, calls]));
  return CallGraph.of(
    artifacts.flatMap((artifact, index) =>
      [...(callsByName.get(artifact.name) ?? []), ...(index === 0 ? [loose.finish()] : [])].map((facts) => ({
        artifact,
        facts,
      })),
    ),
  );
}
