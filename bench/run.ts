// npm run bench -- [FOLDER_OF_JARS] [ROUNDS] [PATTERN_OF_ROWS]. Needs Linux, GNU time, a JDK, Maven and aapt2.
import { copyFileSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { availableParallelism, cpus, tmpdir } from "node:os";
import { join } from "node:path";
import { build } from "esbuild";
import { execa } from "execa";
import { modernAppContenders } from "./apps.js";
import { type Contender, contenders } from "./contenders.js";

interface Measurement {
  seconds: number;
  megabytes: number;
}

const [source = "/usr/share/java", rounds = "5", only = ""] = process.argv.slice(2);
const scratch = mkdtempSync(join(tmpdir(), "bench-"));

async function measure(contender: Contender): Promise<Measurement> {
  const { name, command, ending, needsEmptyCache } = contender;
  const cache = join(scratch, "caches", contender.cache ?? "shared");
  if (needsEmptyCache) rmSync(cache, { recursive: true, force: true });
  const figures = join(scratch, "time.txt");
  const {
    exitCode = -1,
    durationMs,
    all,
  } = await execa("time", ["-q", "-f", "%M", "-o", figures, ...command], {
    env: { DETECT_APACHE_LEGACY_CACHE: cache },
    all: true,
    reject: false,
  });
  if (exitCode !== 0 && !ending?.test(all)) throw new Error(`${name} exited with ${exitCode}`);
  return { seconds: durationMs / 1000, megabytes: Number(readFileSync(figures, "utf8")) / 1024 };
}

function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1] ?? NaN;
}

/** Prints a table whose ratios are to its first row. */
async function compare(all: readonly Contender[]): Promise<void> {
  const rows = all.map((contender) => ({ contender, runs: [] as Measurement[] }));
  // In turns, so that a busy minute slows them all. The first turn fills the system's file cache and does not count.
  for (let round = 0; round <= Number(rounds); round++) {
    for (const { contender, runs } of rows) {
      const measurement = await measure(contender);
      if (round > 0) runs.push(measurement);
    }
  }
  console.log("\n| | Time | Ratio | Peak memory |\n|---|--:|--:|--:|");
  for (const { contender, runs } of rows) {
    const ratio = median(runs.map((run, turn) => run.seconds / (rows[0]?.runs[turn]?.seconds ?? NaN)));
    const peak = Math.max(...runs.map((run) => run.megabytes));
    console.log(
      `| ${contender.name} | ${median(runs.map((run) => run.seconds)).toFixed(2)} s | ${ratio.toFixed(2)}× | ${peak.toFixed(0)} MB |`,
    );
  }
}

try {
  // Without the links, by which Debian gives each jar several names.
  const folder = join(scratch, "jars");
  mkdirSync(folder);
  const names = readdirSync(source, { withFileTypes: true }).filter(
    (it) => it.isFile() && it.name.endsWith(".jar"),
  );
  for (const { name } of names) copyFileSync(join(source, name), join(folder, name));
  const jars = names.map(({ name }) => join(folder, name));

  const size = jars.reduce((sum, jar) => sum + statSync(jar).size, 0) / 2 ** 20;
  console.log(
    `${jars.length} jars, ${size.toFixed(0)} MB; ${availableParallelism()} cores of ${cpus()[0]?.model ?? ""}; Node ${process.version}`,
  );
  const yardstick = join(scratch, "inflate-only.mjs");
  await build({ entryPoints: ["bench/inflate-only.ts"], format: "esm", outfile: yardstick });
  const isWanted = ({ name }: Contender, index: number): boolean =>
    index === 0 || new RegExp(only).test(name);
  await compare((await modernAppContenders(scratch, yardstick)).filter(isWanted));
  if (jars.length > 0) await compare((await contenders(folder, jars, scratch, yardstick)).filter(isWanted));
} finally {
  rmSync(scratch, { recursive: true });
}
