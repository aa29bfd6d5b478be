import { createReadStream } from "node:fs";
import { analyse, type Analysis } from "../analyse.js";
import { reasonOf, UsageError } from "../errors.js";
import { contradictsReach, diagnose } from "../explain/diagnose.js";
import { readLines } from "../explain/log-lines.js";
import { Matcher } from "../explain/matcher.js";
import { packagesOf } from "../explain/remedies.js";
import { renderDiagnoses } from "../explain/render.js";
import { toJson } from "../formats/safe-text.js";
import { EXIT_CODES } from "../formats/verdict.js";
import type { ScanOptions } from "../options.js";
import { ALL_LIBRARIES } from "../platform/libraries.js";
import type { Check } from "../report-types.js";
import { listed } from "../wording.js";
import { complain, stdoutStyle, writeToStdout } from "./output.js";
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
  const crashes = matcher.finish();
  const wantsCalls = crashes.some(({ signature }) => signature.id === "shrinker-missing-class");
  const logged = packagesOf(crashes.flatMap((it) => it.subjects)).flatMap(
    (it) => ALL_LIBRARIES.libraryOf(`${it}.`)?.id ?? [],
  );
  const checks: Check[] = ["apache", ...logged];
  const scan = (assumeReachable: boolean): Promise<Analysis> =>
    withProgress((onProgress) =>
      analyse({ ...options, paths, onProgress, wantsCalls, assumeReachable, checks }),
    );
  const first = paths.length > 0 ? await scan(false) : undefined;
  const isOverruled = first !== undefined && crashes.some((crash) => contradictsReach(crash, first));
  const analysis = isOverruled ? await scan(true) : first;
  const diagnoses = crashes.flatMap((crash) => diagnose(crash, analysis) ?? []);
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
      ? toJson({ schemaVersion: 1, diagnoses, unreadable, notices })
      : renderDiagnoses(diagnoses, notices, analysis !== undefined, stdoutStyle()),
  );
  for (const { path, reason } of unreadable) complain(`${path}: ${reason}`);
  return EXIT_CODES[unreadable.length > 0 ? "incomplete" : diagnoses.length > 0 ? "failed" : "passed"];
}
