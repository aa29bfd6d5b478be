import { groupBy } from "../collections.js";
import { type Artifact, isOwnArtifact } from "../inputs/artifacts.js";
import type { Repackaging } from "../link/repackaging.js";
import type { App } from "../program/manifest-merger.js";
import type { Program } from "../program/program.js";

/** What a team can do to an app without touching its code. */
export interface Changes extends Repackaging {
  manifest?: "declare" | "undeclare";
  /** The coordinates of what `added` stands for. */
  modules?: readonly string[];
  /** Classes and methods to ignore the ways through. */
  through?: readonly string[];
}

export function keyOfChanges(changes: Changes): string {
  const { manifest, moved = [], modules = [], excluded = [], through = [] } = changes;
  const { keepRules = [], droppedRules = [], desugaring, minSdk } = changes;
  const jars = excluded.map((it) => it.name);
  const dropped = droppedRules.map((it) => `${it.file}:${it.line}`);
  return JSON.stringify([manifest, moved, modules, jars, through, keepRules, dropped, desugaring, minSdk]);
}

export function withManifest(app: App | undefined, { manifest, minSdk }: Changes): App | undefined {
  const declaresLibrary = manifest ? manifest === "declare" : app?.declaresLibrary;
  return app && { ...app, declaresLibrary, minSdk: minSdk ?? app.minSdk };
}

export function packagesBundledIn({ bundled, libraries }: Program): string[] {
  return libraries.bundledPackagesOf(Array.from(bundled, (it) => it.name));
}

/** The jars that have nothing but classes of these packages, and so can go without taking other code along. */
export function jarsOf({ bundled, libraries }: Program, packages: readonly string[]): Artifact[] {
  return [...groupBy(bundled, (it) => it.artifact)].flatMap(([artifact, classes]) => {
    const isPure = !artifact.hasDex && !isOwnArtifact(artifact) && classes.length === artifact.classCount;
    return isPure && packages.includes(libraries.packageOf(classes[0].name) ?? "") ? artifact : [];
  });
}
