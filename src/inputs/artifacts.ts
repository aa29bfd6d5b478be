import { getOrAdd } from "../collections.js";
import type { CallFacts } from "../readers/calls/call-facts.js";
import type { ClassFacts, ManifestFacts } from "../readers/facts.js";
import type { Unreadable } from "../report-types.js";
import type { Piece } from "../jobs/job.js";
import type { ArchiveKind } from "./layouts.js";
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
  isOnDemand: boolean;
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
  return !artifact.isPlugin && (artifact.kind === "apk" || artifact.kind === "aab");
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
      const { chain, kind, isPlugin, hasMapping } = piece;
      const artifact = getOrAdd(artifacts, nameOf(chain), (name): Artifact => ({
        name,
        path: source.path,
        dependencyPath: source.dependencyPath,
        pulledInBy: source.pulledInBy ?? source.dependencyPath?.slice(1, 2),
        parent: chain.length === 0 ? undefined : artifacts.get(nameOf(chain.slice(0, -1))),
        isFolder: source.type === "classes",
        isOwn: source.isOwn,
        isOnDemand: source.isOnDemand ?? false,
        ...{ chain, kind, isPlugin, hasMapping },
        ...{ hasDex: false, usesMaps: false, classCount: 0, classes: [], manifests: [], calls: [] },
      }));
      artifact.hasDex ||= piece.hasDex;
      artifact.usesMaps ||= piece.usesMaps;
      artifact.classCount += piece.classCount;
      artifact.classes = artifact.classes.concat(piece.classes);
      artifact.manifests.push(...piece.manifests);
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
