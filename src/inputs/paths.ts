import { isAbsolute, relative, sep } from "node:path";

export function withSlashes(path: string): string {
  return sep === "\\" ? path.replaceAll("\\", "/") : path;
}

/** Undefined for a path outside `root`. */
export function pathWithin(root: string, path: string): string | undefined {
  const within = withSlashes(relative(root, path));
  return /^\.\.(\/|$)/.test(within) || isAbsolute(within) ? undefined : within;
}
