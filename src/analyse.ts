import { type AnalysisOptions, checkOptions } from "./analysis-options.js";
import { lazy } from "./collections.js";
import type { Baseline } from "./findings/baseline.js";
import type { Artifact } from "./inputs/artifacts.js";
import { judge, type Judgement } from "./judge.js";
import { reportOn } from "./report-cache.js";
import { readSubject } from "./subject.js";
import { COMMAND_LINE_HINTS } from "./words/hints.js";
import type { WordedReport } from "./words/worded-report.js";

export interface Analysis {
  report: WordedReport;
  artifacts: Artifact[];
  /** What lies behind the report. Where that came from the cache, this does the work. */
  judgement: () => Judgement;
  /** Set with `updateBaseline`. */
  newBaseline: Baseline | undefined;
}

/** The whole way from paths to a report. */
export async function analyse(options: AnalysisOptions): Promise<Analysis> {
  checkOptions(options);
  const { hints = COMMAND_LINE_HINTS, cache = true, updateBaseline } = options;
  const subject = await readSubject(options);
  const judgement = lazy(() => judge(subject, hints));
  const makeReport = (): WordedReport => judgement().report;
  // A baseline is recorded while the findings are made.
  const report = cache && !updateBaseline ? reportOn(subject, hints, makeReport) : makeReport();
  return {
    report,
    artifacts: subject.processes.flatMap((it) => it.artifacts),
    judgement,
    newBaseline: updateBaseline ? subject.facts.baseline : undefined,
  };
}
