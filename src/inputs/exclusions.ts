import { isAbsolute, relative, resolve } from "node:path";
import picomatch from "picomatch";
import { withSlashes } from "./paths.js";

/** Takes a name as reports show it. */
export type IsExcluded = (name: string) => boolean;

/** A glob without a slash matches a name at any depth. What is below a match, or nested in it, goes with it. */
export function exclusionTest(globs: readonly string[], cwd: string): IsExcluded {
  if (globs.length === 0) return () => false;
  const patterns = globs.flatMap((given) => {
    const glob = withSlashes(isAbsolute(given) ? relative(cwd, given) : given)
      .replace(/(?<=.)\/+$/, "")
      .replaceAll("!/", "/");
    const anchored = glob.includes("/") ? glob : `**/${glob}`;
    return [anchored, `${anchored}/**`];
  });
  const matches = picomatch(patterns, { dot: true, nonegate: true });
  return (name) => {
    const path = withSlashes(relative(cwd, resolve(cwd, name.replaceAll("!/", "/"))));
    // No wildcard matches "..", so a path that leads out of the working folder is also tried without that.
    return path !== "" && (matches(path) || matches(path.replace(/^(\.\.\/)+/, "")));
  };
}
