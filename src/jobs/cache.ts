import { createHash } from "node:crypto";
import { mkdirSync, readdirSync, readFileSync, rmSync, statSync, utimesSync } from "node:fs";
import { join } from "node:path";
import envPaths from "env-paths";
import { quietly } from "../errors.js";
import { writeAtomically } from "../files.js";

/** Each of the 16 shards is bounded on its own, so a run that adds one entry looks at few others. */
const SHARD_LIMIT = 16 * 1024 * 1024;
/** What an entry is charged at least, which bounds their number too. */
const MIN_ENTRY_COST = 16 * 1024;
const DIGEST_LENGTH = 64;

export function cacheFolder(): string {
  const chosen = process.env.DETECT_APACHE_LEGACY_CACHE;
  return join(chosen || envPaths("detect-apache-legacy", { suffix: "" }).cache, "facts");
}

/** Gradle and the command can run on different Nodes, and one V8 may refuse what another has serialised. */
export function openCache(folder: string): FactCache {
  return new FactCache(folder, `${BUILD_ID} ${process.versions.v8}`);
}

/**
 * Facts by content and by build. Entries appear by rename and carry a digest, so parallel runs, a kill
 * and a damaged disk can only cause a miss. No method throws.
 */
export class FactCache {
  constructor(
    private readonly folder: string,
    private readonly buildId: string,
  ) {}

  keyOf(content: readonly (Uint8Array | string)[]): string {
    const outline = content.map((part) => (typeof part === "string" ? part : part.length));
    const hash = createHash("sha256").update(JSON.stringify([this.buildId, outline]));
    for (const part of content) if (typeof part !== "string") hash.update(part);
    return hash.digest("hex");
  }

  get(key: string): Uint8Array | undefined {
    const path = join(this.shardOf(key), key);
    const stored = quietly(() => readFileSync(path));
    const body = stored?.subarray(DIGEST_LENGTH);
    if (!body || stored?.toString("latin1", 0, DIGEST_LENGTH) !== this.keyOf([key, body])) return undefined;
    quietly(() => {
      utimesSync(path, new Date(), new Date());
    });
    return body;
  }

  put(key: string, body: Uint8Array): void {
    const shard = this.shardOf(key);
    quietly(() => {
      mkdirSync(shard, { recursive: true, mode: 0o700 });
      writeAtomically(join(shard, key), Buffer.concat([Buffer.from(this.keyOf([key, body])), body]));
    });
  }

  /** Drops the least recently used entries around those just added, and with them what killed runs left. */
  trim(addedKeys: readonly string[]): void {
    for (const shard of new Set(addedKeys.map((key) => this.shardOf(key)))) {
      const entries = (quietly(() => readdirSync(shard)) ?? []).flatMap((name) => {
        const path = join(shard, name);
        const stats = quietly(() => statSync(path));
        return stats ? [{ path, used: stats.mtimeMs, cost: Math.max(stats.size, MIN_ENTRY_COST) }] : [];
      });
      let total = 0;
      for (const { path, cost } of entries.sort((a, b) => b.used - a.used)) {
        if (total + cost <= SHARD_LIMIT) total += cost;
        else
          quietly(() => {
            rmSync(path);
          });
      }
    }
  }

  private shardOf(key: string): string {
    return join(this.folder, key.charAt(0));
  }
}
