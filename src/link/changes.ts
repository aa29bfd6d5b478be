import { type Artifact, isOwnArtifact } from "../inputs/artifacts.js";
import { isWatched, ROUTED_PACKAGES, watchedPackageOf } from "../platform/packages.js";
import type { App } from "../program/manifest-merger.js";
import { classPathsOf } from "./class-path.js";
import { link, type Linkage } from "./linkage.js";
import type { Repackaging } from "./loading.js";
import type { LinkedProgram } from "./model.js";

/** What a team can do to an app without touching its code. */
export interface Changes extends Repackaging {
  manifest?: "declare" | "undeclare";
}

export function withManifest(app: App | undefined, { manifest }: Changes): App | undefined {
  return app && manifest ? { ...app, declaresLibrary: manifest === "declare" } : app;
}

export function relink(
  program: LinkedProgram,
  withLibrary: boolean,
  { moved, added, excluded }: Changes,
): Linkage {
  const classPaths = excluded?.length
    ? classPathsOf(
        program.artifacts.filter((artifact) => !excluded.includes(artifact)),
        program.access,
      )
    : program.classPaths;
  return link(classPaths, { withLibrary, moved, added, excluded });
}

/** Which of Apache's three packages these classes are in. */
export function apachePackagesOf(classNames: Iterable<string>): string[] {
  const found = new Set([...classNames].map(watchedPackageOf));
  return ROUTED_PACKAGES.filter((name) => found.has(name));
}

export function bundledPackages({ classPaths }: LinkedProgram): string[] {
  return apachePackagesOf(classPaths.flatMap(({ own }) => own.map(({ facts }) => facts.name)));
}

/** Whether it is a jar of Apache's classes alone, which can go without taking other code along. */
export function isApacheJar(artifact: Artifact): boolean {
  const { classes, classCount, hasDex } = artifact;
  if (hasDex || isOwnArtifact(artifact) || classCount === 0 || classes.length < classCount) return false;
  return classes.every(({ name }) => isWatched(name));
}

/** One package's jars only work together, so they go together. */
export function jarsOf({ artifacts }: LinkedProgram, packages: readonly string[]): Artifact[] {
  return artifacts.filter(
    (artifact) =>
      isApacheJar(artifact) && packages.includes(watchedPackageOf(artifact.classes[0]?.name ?? "") ?? ""),
  );
}
