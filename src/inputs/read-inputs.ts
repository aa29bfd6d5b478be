import { distinct } from "../collections.js";
import type { OnProgress, Pool } from "../jobs/pool.js";
import { followHeirs, type Reading, readSources } from "../jobs/read-sources.js";
import type { NamedInput } from "../options.js";
import type { Unreadable } from "../report-types.js";
import { listed } from "../wording.js";
import { withoutRepeatedVariants } from "./apk-sets.js";
import { type Artifact, collectArtifacts } from "./artifacts.js";
import { lookUpResources } from "./embedded.js";
import type { IsExcluded } from "./exclusions.js";
import type { FoundInputs } from "./find-inputs.js";
import { UNLOADED } from "./layouts.js";
import { Mappings } from "./mappings.js";
import { findOutlines, undoOutlines } from "./outlines.js";

export interface ReadSettings {
  javassist: boolean;
  onProgress: OnProgress | undefined;
  isExcluded: IsExcluded;
  mapping: NamedInput | undefined;
}

export interface ReadInputs {
  readings: Reading[];
  artifacts: Artifact[];
  mappings: Mappings;
  /** Later steps add to it. */
  unreadable: Unreadable[];
  hasOpaqueAssets: boolean;
  notices: string[];
}

/** From the files that were found to the artifacts that the rules judge. */
export async function readInputs(
  found: FoundInputs,
  pool: Pool,
  settings: ReadSettings,
): Promise<ReadInputs> {
  const readings = await readSources(found.sources, pool, settings);
  const excluded = [...found.excluded];
  const isWanted = (name: string): boolean => {
    const isLeftOut = name.includes("!/") && settings.isExcluded(name);
    if (isLeftOut) excluded.push(name);
    return !isLeftOut;
  };
  const wanted = (all: Artifact[]): Artifact[] =>
    withoutRepeatedVariants(all.filter(({ name }) => isWanted(name)));

  const contents = collectArtifacts(readings);
  const unreadable = [...found.unreadable, ...contents.unreadable.filter(({ path }) => isWanted(path))];
  const opaque = distinct(contents.opaqueAssets.filter(isWanted));
  const mappings = new Mappings(settings.mapping, unreadable);
  let artifacts = wanted(contents.artifacts);
  const outlines = findOutlines(artifacts, mappings);
  if (outlines.length > 0) {
    await followHeirs(
      readings,
      pool,
      outlines.map(({ facts }) => facts.name),
    );
    artifacts = wanted(collectArtifacts(readings).artifacts);
    undoOutlines(artifacts, mappings);
  }
  lookUpResources(artifacts, unreadable);

  const withGaps = artifacts.filter(({ module }) => module === UNLOADED).map(({ name }) => name);
  const about = (names: string[], sentence: string): string[] =>
    names.length > 0 ? [`${sentence}: ${listed(distinct(names), 5)}.`] : [];
  const notices = [
    ...found.notices,
    ...about(excluded, "Excluded"),
    ...about(opaque, "Not scanned in full, because encrypted or in no known format"),
    ...about(
      withGaps,
      "Android stops at the first gap in classes.dex, classes2.dex and so on. The dex files after it supply no classes in",
    ),
  ];
  return { readings, artifacts, mappings, unreadable, hasOpaqueAssets: opaque.length > 0, notices };
}
