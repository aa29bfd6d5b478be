import { type PlatformClass, platformClass } from "../platform/classes.js";

/** One of the ways in which an app's classes can load. */
export interface Loading {
  withLibrary: boolean;
}

/** The platform's copy of a class, if the device has one here. It then wins over any that the app packages. */
export function platformCopy(name: string, { withLibrary }: Loading): PlatformClass | undefined {
  const found = platformClass(name);
  return withLibrary || found?.location === "framework" ? found : undefined;
}
