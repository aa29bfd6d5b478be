import type { ClassCode } from "../code/model.js";
import { groupBy, type NonEmpty, sumOf } from "../collections.js";
import type { ManifestFacts } from "../readers/manifest/facts.js";
import type { Unreadable } from "../report-types.js";
import type { Input, Source } from "./find-inputs.js";
import { UNLOADED } from "./layouts.js";
import type { Piece, Reading } from "./pieces.js";

/** Some of an artifact's classes, and where to find their code. */
export interface IndexedPart extends Piece {
  source: Source;
}

export type ReadClass = (part: IndexedPart, position: number, ordinal: number) => ClassCode;

/** A jar, an APK, a class folder or the like: what a finding can blame. */
export interface Artifact extends Input, Omit<Piece, "index" | "summaries"> {
  /** The archive that holds it. A module has the whole's name, and the base as its parent. */
  parent: Artifact | undefined;
  isFolder: boolean;
  parts: IndexedPart[];
}

export interface Contents {
  artifacts: Artifact[];
  unreadable: Unreadable[];
  opaqueAssets: string[];
}

export function isBuiltApp(artifact: Artifact): boolean {
  return (
    !artifact.isPlugin &&
    !artifact.isPatch &&
    !artifact.module &&
    (artifact.kind === "apk" || artifact.kind === "aab")
  );
}

/** A class folder is taken for the app's own code, unless the caller has said what is. */
export function isOwnArtifact({ isOwn, isFolder }: Artifact): boolean {
  return isOwn ?? isFolder;
}

/** The name of the input that holds a nested artifact. */
export function outermost(name: string): string {
  return name.split("!/")[0] ?? name;
}

export function manifestAt(artifact: Artifact, entry: string): ManifestFacts | undefined {
  return artifact.manifests.find((manifest) => manifest.entry === entry)?.facts;
}

/** Puts the jobs' pieces back together, under the names that users know. */
export function collectArtifacts(readings: readonly Reading[]): Contents {
  const artifacts = new Map<string, Artifact>();
  const all = readings.flatMap(({ source, result }) => result.pieces.map((piece) => ({ ...piece, source })));
  const keyOf = ({ source, chain, module }: IndexedPart): string =>
    nameIn(source, chain) + (module ? `\0${module}` : "");
  for (const [key, parts] of groupBy(all, keyOf)) {
    const [{ source, chain, module }] = parts;
    const container = module ? chain : chain.length > 0 && chain.slice(0, -1);
    artifacts.set(key, artifactOf(parts, container ? artifacts.get(nameIn(source, container)) : undefined));
  }
  return {
    artifacts: [...artifacts.values()],
    unreadable: readings.flatMap(({ source, result }) =>
      result.problems.map(({ chain, reason }) => ({
        path: source.files?.[Number(chain[0])]?.name ?? nameIn(source, chain),
        reason,
      })),
    ),
    opaqueAssets: readings.flatMap(({ source, result }) =>
      result.opaqueAssets.map((it) => nameIn(source, it)),
    ),
  };
}

function nameIn(source: Source, chain: readonly string[]): string {
  return [source.name, ...chain].join("!/");
}

function artifactOf(parts: NonEmpty<IndexedPart>, parent: Artifact | undefined): Artifact {
  const [{ source, chain, module }] = parts;
  const { input } = source;
  const manifests = parts.flatMap((it) => it.manifests);
  return {
    ...input,
    ...parts[0],
    name: nameIn(source, chain),
    path: source.path,
    pulledInBy: input.pulledInBy ?? input.dependencyPath?.slice(1, 2),
    parent,
    parts,
    isFolder: source.type === "classes",
    isOnDemand:
      (input.isOnDemand ?? module === UNLOADED) ||
      manifests.some(({ facts }) => (module ?? facts.isSplit) && facts.isOnDemand),
    hasDex: parts.some((it) => it.hasDex),
    usesMaps: parts.some((it) => it.usesMaps),
    classCount: sumOf(parts, (it) => it.classCount),
    manifests: input.isPatch ? [] : manifests,
    resources: parts.flatMap((it) => it.resources),
    keepRules: parts.flatMap((it) => it.keepRules),
  };
}
