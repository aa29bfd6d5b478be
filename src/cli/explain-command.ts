import { createReadStream } from "node:fs";
import { analyse } from "../analyse.js";
import { reasonOf, UsageError } from "../errors.js";
import { blame } from "../explain/blame.js";
import { readLines } from "../explain/log-lines.js";
import { Matcher } from "../explain/matcher.js";
import { renderDiagnoses } from "../explain/render.js";
import type { ScanOptions } from "../options.js";
import { toJson } from "../formats/safe-text.js";
import { EXIT_CODES } from "../formats/verdict.js";
import { complain, stdoutStyle } from "./output.js";
import { withProgress } from "./progress.js";

export interface ExplainFlags extends Pick<
  ScanOptions,
  "manifest" | "minSdk" | "targetSdk" | "mapping" | "exclude" | "jobs" | "cache"
> {
  format?: "text" | "json";
}

/** Returns the exit code. */
export async function runExplain(
  log: string,
  paths: string[],
  { format, ...options }: ExplainFlags,
): Promise<number> {
  const matcher = new Matcher();
  try {
    await readLines(log === "-" ? process.stdin : createReadStream(log), (line) => {
      matcher.feed(line);
    });
  } catch (error) {
    throw new UsageError(`${log === "-" ? "stdin" : log}: ${reasonOf(error)}`);
  }
  const analysis =
    paths.length > 0
      ? await withProgress((onProgress) => analyse({ ...options, paths, onProgress }))
      : undefined;
  const diagnoses = matcher.finish().map((crash) => blame(crash, analysis));
  const unreadable = analysis?.report.unreadable ?? [];

  process.stdout.write(
    format === "json"
      ? toJson({ schemaVersion: 1, diagnoses, unreadable })
      : renderDiagnoses(diagnoses, analysis !== undefined, stdoutStyle()),
  );
  for (const { path, reason } of unreadable) complain(`${path}: ${reason}`);
  return EXIT_CODES[unreadable.length > 0 ? "incomplete" : diagnoses.length > 0 ? "failed" : "passed"];
}
