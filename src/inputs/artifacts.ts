import type { IndexRows } from "../code/index-rows.js";
import type { ClassCode } from "../code/model.js";
import type { ClassSummary } from "../code/sites.js";
import { getOrAdd } from "../collections.js";
import type { ManifestFacts } from "../readers/manifest/facts.js";
import type { Unreadable } from "../report-types.js";
import { type ArchiveKind, UNLOADED } from "./layouts.js";
import type { Piece, Reading, Texts } from "./pieces.js";

/** Some of an artifact's classes, and where to find their code. */
export interface IndexedPart {
  index: IndexRows;
  summaries: ClassSummary[];
  path: string;
  chain: string[];
  /** Set for loose classes. */
  files: { path: string }[] | undefined;
}

export type ReadClass = (part: IndexedPart, position: number, ordinal: number) => ClassCode;

/** A jar, an APK, a class folder or the like: what a finding can blame. */
export interface Artifact extends Texts {
  name: string;
  /** The file or folder that holds it, and the entries that lead from there to it. */
  path: string;
  chain: string[];
  dependencyPath: string[] | undefined;
  /** The project's direct dependencies that lead to it. */
  pulledInBy: string[] | undefined;
  kind: ArchiveKind;
  /** The archive that holds it. */
  parent: Artifact | undefined;
  isFolder: boolean;
  /** What the caller said about its being the app's own code. */
  isOwn: boolean | undefined;
  isPlugin: boolean;
  /** For a part of an APK or AAB other than the base. It has the whole's name, and the base as its parent. */
  module: string | undefined;
  /** It sees the rest of the app's classes, and supplies none to them. */
  isOnDemand: boolean;
  /** Its classes replace the app's. */
  isPatch: boolean;
  hasDex: boolean;
  hasMapping: boolean;
  hasResourceTable: boolean;
  usesMaps: boolean;
  classCount: number;

  manifests: Piece["manifests"];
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

function keyOf({ name, module }: Pick<Artifact, "name" | "module">): string {
  return module === undefined ? name : `${name}\0${module}`;
}

export function manifestAt(artifact: Artifact, entry: string): ManifestFacts | undefined {
  return artifact.manifests.find((manifest) => manifest.entry === entry)?.facts;
}

/** Puts the jobs' pieces back together, under the names that users know. */
export function collectArtifacts(readings: readonly Reading[]): Contents {
  const artifacts = new Map<string, Artifact>();
  const unreadable: Unreadable[] = [];
  const opaqueAssets: string[] = [];
  for (const { source, firstIndex, result } of readings) {
    const files = source.type === "classes" ? source.files.slice(firstIndex) : undefined;
    const nameOf = (chain: readonly string[]): string => [source.name, ...chain].join("!/");
    for (const piece of result.pieces) {
      const { chain, kind, isPlugin, hasMapping, hasResourceTable = false, module } = piece;
      const name = nameOf(chain);
      const container = module ? name : chain.length > 0 ? nameOf(chain.slice(0, -1)) : undefined;
      const artifact = getOrAdd(artifacts, keyOf({ name, module }), (): Artifact => ({
        name,
        path: source.path,
        dependencyPath: source.dependencyPath,
        pulledInBy: source.pulledInBy ?? source.dependencyPath?.slice(1, 2),
        parent: container === undefined ? undefined : artifacts.get(container),
        isFolder: source.type === "classes",
        isOwn: source.isOwn,
        isOnDemand: source.isOnDemand ?? module === UNLOADED,
        isPatch: source.isPatch ?? false,
        ...{ chain, kind, isPlugin, hasMapping, hasResourceTable, module },
        ...{ hasDex: false, usesMaps: false, classCount: 0 },
        ...{ manifests: [], parts: [], resources: [], keepRules: [] },
      }));
      artifact.hasDex ||= piece.hasDex;
      artifact.usesMaps ||= piece.usesMaps;
      artifact.classCount += piece.classCount;

      if (!artifact.isPatch) artifact.manifests.push(...piece.manifests);
      artifact.isOnDemand ||= piece.manifests.some(
        ({ facts }) => (module ?? facts.isSplit) && facts.isOnDemand,
      );
      artifact.parts.push({
        index: piece.index,
        summaries: piece.summaries,
        path: source.path,
        chain,
        files,
      });
      artifact.resources = artifact.resources.concat(piece.resources);
      artifact.keepRules = artifact.keepRules.concat(piece.keepRules);
    }
    for (const { chain, reason } of result.problems) {
      unreadable.push({ path: files?.[Number(chain[0])]?.name ?? nameOf(chain), reason });
    }
    opaqueAssets.push(...result.opaqueAssets.map(nameOf));
  }
  return { artifacts: [...artifacts.values()], unreadable, opaqueAssets };
}
