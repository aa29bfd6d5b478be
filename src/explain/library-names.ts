// A log is read for all libraries, whichever a scan is asked to check.
import { ALL_LIBRARIES } from "../platform/libraries.js";

/** A relocated copy is the app's own, so Android's is not to blame for it. */
export function isLibraryName(className: string): boolean {
  return ALL_LIBRARIES.packageOf(className) !== undefined;
}

export function isAndroids(className: string): boolean {
  return ALL_LIBRARIES.androidClass(className) !== undefined;
}

export function isProvider(className: string): boolean {
  return ALL_LIBRARIES.providerNamed(className) !== undefined;
}
