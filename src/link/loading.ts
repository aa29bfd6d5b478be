import type { Artifact } from "../inputs/artifacts.js";
import { type PlatformClass, platformClass } from "../platform/classes.js";
import { watchedPackageOf } from "../platform/packages.js";

/** Changes to what an app packages, which a plan tries out. */
export interface Repackaging {
  /** Watched packages that get another name, in the bundled library and in all code that uses it. */
  moved?: readonly string[];
  /** The classes of new dependencies. */
  added?: readonly RegExp[];
  excluded?: readonly Artifact[];
}

/** One of the ways in which an app's classes can load. */
export interface Loading extends Repackaging {
  withLibrary: boolean;
}

/** The platform's copy of a class, if the device has one here. It then wins over any that the app packages. */
export function platformCopy(name: string, loading: Loading): PlatformClass | undefined {
  const found = platformClass(name);
  if (!found || isMoved(name, loading)) return undefined;
  return loading.withLibrary || found.location === "framework" ? found : undefined;
}

export function isMoved(name: string, { moved }: Repackaging): boolean {
  return moved?.includes(watchedPackageOf(name) ?? "") ?? false;
}

export function isAdded(name: string, { added }: Repackaging): boolean {
  return added?.some((pattern) => pattern.test(name)) ?? false;
}
