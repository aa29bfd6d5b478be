import { getOrAdd } from "../collections.js";
import type { CallFacts } from "../readers/calls/call-facts.js";
import type { ClassFacts, ManifestFacts } from "../readers/facts.js";
import type { Unreadable } from "../report-types.js";
import type { Piece } from "../jobs/job.js";
import { type ArchiveKind, UNLOADED } from "./layouts.js";
import type { Reading } from "../jobs/read-sources.js";

/** A jar, an APK, a class folder or the like: what a finding can blame. */
export interface Artifact {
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
  usesMaps: boolean;
  classCount: number;
  classes: ClassFacts[];
  manifests: Piece["manifests"];
  /** Empty unless it was read for the call graph. */
  calls: CallFacts[];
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

/** Unique in a scan. */
export function keyOf({ name, module }: Pick<Artifact, "name" | "module">): string {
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
  for (const { source, job, facts } of readings) {
    const nameOf = (chain: readonly string[]): string => [source.name, ...chain].join("!/");
    for (const piece of facts.pieces) {
      const { chain, kind, isPlugin, hasMapping, module } = piece;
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
        ...{ chain, kind, isPlugin, hasMapping, module },
        ...{ hasDex: false, usesMaps: false, classCount: 0, classes: [], manifests: [], calls: [] },
      }));
      artifact.hasDex ||= piece.hasDex;
      artifact.usesMaps ||= piece.usesMaps;
      artifact.classCount += piece.classCount;
      artifact.classes = artifact.classes.concat(piece.classes);
      if (!artifact.isPatch) artifact.manifests.push(...piece.manifests);
      artifact.isOnDemand ||= piece.manifests.some(
        ({ facts }) => (module ?? facts.isSplit) && facts.isOnDemand,
      );
      if (piece.calls) artifact.calls.push(piece.calls);
    }
    for (const { chain, reason } of facts.problems) {
      const isLoose = source.type === "classes" && job?.type === "classes";
      const looseFile = isLoose ? source.files[job.firstIndex + Number(chain[0])] : undefined;
      unreadable.push({ path: looseFile?.name ?? nameOf(chain), reason });
    }
    opaqueAssets.push(...facts.opaqueAssets.map(nameOf));
  }
  return { artifacts: [...artifacts.values()], unreadable, opaqueAssets };
}
