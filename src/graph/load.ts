import { readFileSync } from "node:fs";
import type { Program } from "../app/programs.js";
import { reasonOf } from "../errors.js";
import { collectArtifacts } from "../inputs/artifacts.js";
import type { FoundInputs } from "../inputs/find-inputs.js";
import { SIZE_LIMITS } from "../inputs/layouts.js";
import { checkSize } from "../inputs/limits.js";
import type { OnProgress, Pool } from "../jobs/pool.js";
import { readCalls, type Reading } from "../jobs/read-sources.js";
import { CallsBuilder } from "../readers/calls/calls-builder.js";
import { decodeText } from "../readers/text.js";
import type { Unreadable } from "../report-types.js";
import { CallGraph } from "./call-graph.js";

export interface GraphSources {
  readings: readonly Reading[];
  texts: FoundInputs["texts"];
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
  for (const { path, name, size, role } of built ? [] : sources.texts) {
    try {
      checkSize(size, SIZE_LIMITS[role]);
      loose.text(role, decodeText(readFileSync(path)));
    } catch (error) {
      return { path: name, reason: reasonOf(error) };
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
