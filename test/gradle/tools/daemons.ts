// Vitest's global setup. The builds of a run share their daemons, which end with the run.
import { join } from "node:path";
import { execa } from "execa";
import glob from "fast-glob";
import { DOWNLOADS } from "../../../scripts/downloads.js";
import { onPath } from "../../support/tools.js";

export const GRADLE_HOME = join(DOWNLOADS, "gradle-home");

export async function teardown() {
  const commands = glob.sync("gradle-*/share/*/bin/gradle", { cwd: DOWNLOADS, absolute: true });
  await Promise.all(
    [...commands, onPath("gradle") ?? []]
      .flat()
      .map((it) => execa(it, ["--gradle-user-home", GRADLE_HOME, "--stop"])),
  );
}
