import type { ClassDef } from "../code/model.js";
import { memoised } from "../collections.js";
import type { Artifact } from "../inputs/artifacts.js";
import type { AndroidClass } from "../platform/android-class.js";
import { type Levels, levelsIn } from "../platform/levels.js";
import type { AppClass } from "../program/app-class.js";
import { Hierarchy } from "../program/hierarchy.js";
import type { App } from "../program/manifest-merger.js";
import type { Program } from "../program/program.js";
import { JavaApis } from "./java-apis.js";
import type { Repackaging } from "./repackaging.js";
import type { Shrinker } from "./shrinker.js";

/** The first API level whose boot classpath lacks the legacy library, and the first target that must ask for it. */
export const DETACHED_FROM = 28;

/** The app's own class loader, the one of the modules that come on demand, or a plugin's. */
export type Loader = "app" | "on demand" | Artifact;

export function loaderOf(artifact: Artifact): Loader {
  if (artifact.isPlugin) return artifact;
  return artifact.isOnDemand ? "on demand" : "app";
}

/** Whether the app gets the legacy library from API 28 on, or undefined if that cannot be told. */
export function isAttached(app: App | undefined): boolean | undefined {
  if (!app) return undefined;
  if (app.declaresLibrary || (app.targetSdk ?? Infinity) < DETACHED_FROM) return true;
  return app.declaresLibrary === undefined || app.targetSdk === undefined ? undefined : false;
}

export function supportedLevels(app: App | undefined): Levels {
  return levelsIn({ min: app?.minSdk, max: app?.maxSdk });
}

/** The API levels on which the app may have the legacy library, or may lack it. */
export function levelsWhere(app: App | undefined, hasLegacyLibrary: boolean): Levels {
  const old = hasLegacyLibrary ? levelsIn({ max: DETACHED_FROM - 1 }) : 0;
  const recent = isAttached(app) === !hasLegacyLibrary ? 0 : levelsIn({ min: DETACHED_FROM });
  return (old | recent) & supportedLevels(app);
}

/** API levels on which classes load alike. An app has at most two: with the legacy library, and without. */
export class Device {
  constructor(
    private readonly program: Program,
    readonly hasLegacyLibrary: boolean,
    readonly levels: Levels,
    readonly changes: Repackaging,
    /** Set where the device runs what R8 will make of the class files. */
    readonly shrinker?: Shrinker,
  ) {
    this.java = new JavaApis(program, this.hierarchy, changes);
  }

  /** Android's copy of a class, if the device has one. It then wins over any that the app packages. */
  androidClass(name: string): AndroidClass | undefined {
    const found = this.program.libraries.androidClass(name);
    if (!found || this.isMoved(name) || this.isRenamed(name)) return undefined;
    return this.hasLegacyLibrary || !found.isLegacy ? found : undefined;
  }

  isRenamed(name: string): boolean {
    return this.shrinker?.renames(name) ?? false;
  }

  isMoved(name: string): boolean {
    return this.changes.moved?.includes(this.program.libraries.packageOf(name) ?? "") ?? false;
  }

  isAdded(name: string): boolean {
    return this.changes.added?.some((pattern) => pattern.test(name)) ?? false;
  }

  /** Whether the app supplies this definition. */
  isPackaged(it: AppClass): boolean {
    return !this.program.stubs.has(it) && !this.changes.excluded?.includes(it.artifact);
  }

  /** As one class loader sees it, or else with the classes of all. */
  readonly hierarchyOf = memoised((loader: Loader | undefined): Hierarchy => {
    const { libraries, tooDeep } = this.program;
    const definitionsOf = (name: string): ClassDef[] => {
      const found =
        this.androidClass(name) ?? packagedClass(this.program, name, loader, (it) => this.isPackaged(it));
      return found ? [found] : [];
    };
    const mustDefine = (name: string): boolean => libraries.includes(name) && !this.isAdded(name);
    return new Hierarchy({ definitionsOf, mustDefine }, tooDeep);
  });

  readonly hierarchy = this.hierarchyOf(undefined);
  readonly java: JavaApis;
}

/** The copy of a class that a loader finds in the app: its own, or else the app's. */
export function packagedClass(
  { index, stubs }: Program,
  name: string,
  loader: Loader | undefined,
  isWanted = (it: AppClass): boolean => !stubs.has(it),
): AppClass | undefined {
  const all = index.definitionsOf(name).filter(isWanted);
  const inLoader = (wanted: Loader): AppClass | undefined =>
    all.find((it) => loaderOf(it.artifact) === wanted);
  return loader === undefined ? all[0] : (inLoader(loader) ?? inLoader("app"));
}
