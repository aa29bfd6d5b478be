import { distinct } from "../collections.js";
import type { Notice } from "../notices.js";
import type { NamedInput } from "../options.js";
import type { Unreadable } from "../report-types.js";
import { withoutRepeatedVariants } from "./apk-sets.js";
import { type Artifact, collectArtifacts } from "./artifacts.js";
import type { IsExcluded } from "./exclusions.js";
import type { FoundInputs } from "./find-inputs.js";
import { MANIFEST, UNLOADED } from "./layouts.js";
import { Mappings } from "./mappings.js";
import type { Reading } from "./pieces.js";
import { lookUpResources } from "./reopen.js";

export interface ReadInputs {
  artifacts: Artifact[];
  mappings: Mappings;
  /** Later steps add to it. */
  unreadable: Unreadable[];
  /** Those of `unreadable` that may have held classes. */
  holes: Unreadable[];
  hasOpaqueAssets: boolean;
  notices: Notice[];
}

/** From what was read to the artifacts that the rules judge. */
export function assembleInputs(
  found: FoundInputs,
  readings: readonly Reading[],
  isExcluded: IsExcluded,
  mapping: NamedInput | undefined,
): ReadInputs {
  const excluded = [...found.excluded];
  const isWanted = (name: string): boolean => {
    const isLeftOut = name.includes("!/") && isExcluded(name);
    if (isLeftOut) excluded.push(name);
    return !isLeftOut;
  };
  const contents = collectArtifacts(readings);
  const damaged = contents.unreadable.filter(({ path }) => isWanted(path));
  const holes = damaged.filter(({ path }) => !path.endsWith(MANIFEST));
  const unreadable = [...found.unreadable, ...damaged];
  const opaque = distinct(contents.opaqueAssets.filter(isWanted));
  const artifacts = withoutRepeatedVariants(contents.artifacts.filter(({ name }) => isWanted(name)));
  const mappings = new Mappings(mapping, artifacts, unreadable);
  lookUpResources(artifacts, unreadable);

  const withGaps = artifacts.filter(({ module }) => module === UNLOADED).map(({ name }) => name);
  const lists = [
    { kind: "excluded", names: distinct(excluded) },
    { kind: "opaque", names: opaque },
    { kind: "after-dex-gap", names: distinct(withGaps) },
  ] satisfies Notice[];
  const notices = [...found.notices, ...lists.filter((it) => it.names.length > 0)];
  return { artifacts, mappings, unreadable, holes, hasOpaqueAssets: opaque.length > 0, notices };
}
