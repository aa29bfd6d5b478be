import { existsSync, mkdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import envPaths from "env-paths";
import { lock } from "proper-lockfile";

/** What tests and benchmarks fetch. It is outside the clone, so that a new clone fetches nothing again. */
export const DOWNLOADS = envPaths("detect-apache-legacy-dev", { suffix: "" }).cache;

/** Test files run in parallel, so they take turns at a download. */
export async function withLock<T>(name: string, work: () => Promise<T>): Promise<T> {
  mkdirSync(DOWNLOADS, { recursive: true });
  const patience = { retries: { forever: true, maxTimeout: 1000 }, stale: 120_000 };
  const unlock = await lock(join(DOWNLOADS, name), { realpath: false, ...patience });
  return work().finally(unlock);
}

/** Returns a folder that `fill` makes on first use, whole or not at all. A new recipe needs a new name. */
export async function assembledOnce(name: string, fill: (folder: string) => Promise<void>): Promise<string> {
  const folder = join(DOWNLOADS, name);
  if (existsSync(folder)) return folder;
  return withLock(name, async () => {
    if (existsSync(folder)) return folder;
    const draft = `${folder}.draft`;
    rmSync(draft, { recursive: true, force: true });
    await fill(draft);
    renameSync(draft, folder);
    return folder;
  });
}
