import { existsSync, readFileSync } from "node:fs";
import { dirname, join, posix, resolve } from "node:path";
import glob from "fast-glob";
import { compareText, groupBy, lazy, memoised } from "../collections.js";
import { quietly } from "../errors.js";
import { pathWithin } from "../inputs/paths.js";
import { decodeText } from "../readers/text.js";

const INDEXED = ["**/*.{java,kt,groovy,gradle,gradle.kts,versions.toml}"];
/** A package can be called "build" too, so only Gradle's own folders below that name are skipped. */
const SKIPPED = [
  "**/node_modules/**",
  "**/build/{classes,generated,intermediates,kotlin,outputs,reports,tmp}/**",
];

/** The folder that CI services count paths from. */
export function findRepositoryRoot(cwd: string, env: NodeJS.ProcessEnv): string {
  for (let folder = cwd, below = ""; folder !== below; below = folder, folder = dirname(folder)) {
    if (existsSync(join(folder, ".git"))) return folder;
  }
  const workspace = env.GITHUB_WORKSPACE ?? env.CI_PROJECT_DIR;
  return workspace && pathWithin(workspace, cwd) !== undefined ? resolve(workspace) : cwd;
}

/** The sources and build scripts of a checkout, by paths from its root. Nothing is read until asked for. */
export class Repository {
  private readonly files = lazy(() =>
    glob.sync(INDEXED, { cwd: this.root, ignore: SKIPPED, followSymbolicLinks: false, suppressErrors: true }),
  );
  private readonly byName = lazy(() => groupBy(this.files(), (file) => posix.basename(file)));

  constructor(private readonly root: string) {}

  /** Undefined for a path outside the repository. */
  pathOf(path: string): string | undefined {
    return pathWithin(this.root, path);
  }

  buildFiles(): string[] {
    return this.files().filter((file) => /\.(gradle|kts|toml)$/.test(file));
  }

  filesNamed(name: string): string[] {
    return this.byName().get(name) ?? [];
  }

  readonly linesOf = memoised(
    (file: string) => quietly(() => decodeText(readFileSync(join(this.root, file))).split(/\r?\n/)) ?? [],
  );
}

/** Sorts files by how many leading folders they share with `path`, and the shallowest first among equals. */
export function nearestFirst(files: readonly string[], path: string): string[] {
  const folders = path.split("/");
  const shared = (file: string): number =>
    `${file}/`.split("/").findIndex((name, index) => name !== folders[index]);
  const depth = (file: string): number => file.split("/").length;
  return files.toSorted((a, b) => shared(b) - shared(a) || depth(a) - depth(b) || compareText(a, b));
}
