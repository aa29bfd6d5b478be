import { createReadStream } from "node:fs";
import { analyse } from "../analyse.js";
import { reasonOf, UsageError } from "../errors.js";
import { Comparison } from "../explain/conclusion.js";
import { diagnose, publicDiagnosis } from "../explain/diagnose.js";
import { readLines } from "../explain/log-lines.js";
import { Matcher } from "../explain/matcher.js";
import { renderDiagnoses } from "../explain/render.js";
import { toJson } from "../formats/safe-text.js";
import { EXIT_CODES } from "../formats/verdict.js";
import type { Judgement } from "../judge.js";
import type { ScanOptions } from "../options.js";
import type { Check } from "../report-types.js";
import { listed } from "../words/wording.js";
import { complain, stdoutStyle, writeToStdout } from "./output.js";
import { withProgress } from "./progress.js";

export interface ExplainFlags extends Pick<
  ScanOptions,
  "manifest" | "minSdk" | "targetSdk" | "desugared" | "mapping" | "exclude" | "jobs" | "cache"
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
  const failures = matcher.finish();
  const checks: Check[] = ["apache", ...failures.map((it) => it.library)];
  const scan = async (assumeReachable: boolean): Promise<Judgement> => {
    const { judgement } = await withProgress((onProgress) =>
      analyse({ ...options, paths, onProgress, wantsCalls: true, assumeReachable, checks }),
    );
    return judgement();
  };
  const first = paths.length > 0 ? await scan(false) : undefined;
  const isOverruled =
    first !== undefined && failures.some((it) => new Comparison(it, first).contradictsReach());
  const analysis = isOverruled ? await scan(true) : first;
  const diagnoses = failures.flatMap((it) => diagnose(it, analysis) ?? []);
  const named = diagnoses.length > 0 ? [] : [...matcher.named];
  const notices = [
    ...(isOverruled
      ? ["The log shows code running that the scan found no call to, so all code was counted as running."]
      : []),
    ...(named.length > 0
      ? [
          `No known signature, but the log names ${listed(named)}, which is Apache's. To see whether the app has a fault there, scan it: detect-apache-legacy app.apk`,
        ]
      : []),
  ];
  const unreadable = analysis?.report.unreadable ?? [];

  writeToStdout(
    format === "json"
      ? toJson({ schemaVersion: 1, diagnoses: diagnoses.map(publicDiagnosis), unreadable, notices })
      : renderDiagnoses(diagnoses, notices, analysis !== undefined, stdoutStyle()),
  );
  for (const { path, reason } of unreadable) complain(`${path}: ${reason}`);
  if (unreadable.length > 0) return EXIT_CODES.incomplete;
  return diagnoses.length > 0 ? EXIT_CODES.failed : EXIT_CODES.passed;
}
