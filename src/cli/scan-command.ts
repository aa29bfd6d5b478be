import { appendFileSync, statSync } from "node:fs";
import { resolve } from "node:path";
import { analyse, type Analysis } from "../analyse.js";
import type { AnalysisOptions } from "../analysis-options.js";
import { reasonOf, UsageError } from "../errors.js";
import { writeAtomically } from "../files.js";
import { fingerprintOf } from "../findings/identity.js";
import { type Format, RENDERERS } from "../formats/index.js";
import { Locator } from "../formats/locator.js";
import { MARKDOWN_SIZE_LIMIT, renderMarkdown } from "../formats/markdown.js";
import type { Rendering } from "../formats/rendering.js";
import { findRepositoryRoot, Repository } from "../formats/repository.js";
import { EXIT_CODES, statusOf } from "../formats/verdict.js";
import type { Hints } from "../words/hints.js";
import { publicReport, type WordedReport } from "../words/worded-report.js";
import { complain, stdoutStyle, writeToStdout } from "./output.js";
import { checkBaselineFile, checkReportFiles } from "./overwrites.js";
import { withProgress } from "./progress.js";

/** GitHub drops a larger step summary whole. */
const STEP_SUMMARY_LIMIT = 1024 * 1024;

export interface Output {
  format: Format;
  /** Absent for stdout. */
  file?: string;
}

/** One scan and its reports, from the command line or from Gradle. */
export interface ScanRun extends AnalysisOptions, Pick<Rendering, "failOn" | "verbose" | "runId"> {
  hints: Hints;
  outputs: Output[];
  /** Makes the plan's change to `manifest`, and reports on the result. */
  fix?: boolean;
  configFile?: string;
  stepSummary?: string;
  /** Gets "passed" or "failed" once all else is written. */
  outcomeFile?: string;
  /** Gets a text that is the same for any scan with the same result. */
  digestFile?: string;
  /** The manifest that people edit, for annotations. */
  sourceManifest?: string;
  repositoryRoot?: string;
  /** For a text report that goes to a file. */
  width?: number;
}

/** Returns the exit code. */
export async function runScan(run: ScanRun): Promise<number> {
  await checkFiles(run);
  const javassist = run.outputs.some((output) => output.format === "javassist");
  const fixes = run.fix ? await (await import("./fix-command.js")).fixManifest(run) : [];
  const analysis = await withProgress((onProgress) => analyse({ ...run, javassist, onProgress }));
  analysis.report.notices.push(...fixes.map((text) => ({ kind: "fix" as const, text })));
  const rendering = renderingOf(run, analysis);
  const { report } = analysis;

  const complaints = report.unreadable.map(({ path, reason }) => `${path}: ${reason}`);
  const write = (file: string, action: () => void): void => {
    try {
      action();
    } catch (error) {
      complaints.push(`cannot write ${file}: ${reasonOf(error)}`);
    }
  };

  const { baseline, cwd = "." } = run;
  if (analysis.newBaseline && baseline !== undefined) {
    const text = (await import("../findings/baseline-file.js")).formatBaseline(analysis.newBaseline);
    write(baseline, () => {
      if (report.unreadable.length > 0)
        throw new Error("the scan is incomplete, so the baseline is left as it was");
      writeAtomically(resolve(cwd, baseline), text);
    });
  }
  for (const { format, file } of run.outputs) {
    write(file ?? "the report", () => {
      if (file === undefined) writeToStdout(RENDERERS[format]({ ...rendering, style: stdoutStyle() }));
      else writeAtomically(file, RENDERERS[format](rendering));
    });
  }
  if (run.stepSummary) appendStepSummary(run.stepSummary, rendering);

  if (run.digestFile) writeAtomically(run.digestFile, digestOf(report));

  for (const complaint of complaints) complain(complaint);
  const outcome = complaints.length > 0 ? "incomplete" : statusOf(report, run.failOn);
  if (run.outcomeFile && outcome !== "incomplete") writeAtomically(run.outcomeFile, outcome);
  return EXIT_CODES[outcome];
}

async function checkFiles(run: ScanRun): Promise<void> {
  const { baseline, cwd = "." } = run;
  const scanned = run.paths.map((it) => (typeof it === "string" ? it : it.path));
  const inputs = [...scanned, baseline, run.manifest, run.mapping, run.patch, run.configFile];
  checkReportFiles(
    run.outputs.flatMap((it) => it.file ?? []),
    inputs.flatMap((it) => (it === undefined ? [] : resolve(cwd, it))),
  );
  if (!run.updateBaseline) return;
  if (baseline === undefined) throw new UsageError("--update-baseline needs --baseline FILE");
  await checkBaselineFile(resolve(cwd, baseline), baseline);
}

/** Variants differ in their names, in their numbers of classes, and in the hint that a minified one gets. */
function digestOf(report: WordedReport): string {
  const ofApp = report.notices.filter((it) => it.kind !== "before-r8");
  const { apps, findings, suppressed, baseline } = publicReport(report);
  const plans = apps.map((it) => ({ ...it, variant: undefined }));
  return fingerprintOf(JSON.stringify([plans, findings, ofApp, suppressed, baseline]));
}

function renderingOf(run: ScanRun, { report, artifacts, judgement }: Analysis): Rendering {
  const folder = resolve(run.cwd ?? ".");
  const repository = new Repository(run.repositoryRoot ?? findRepositoryRoot(folder, process.env));
  const manifest = run.sourceManifest && resolve(folder, run.sourceManifest);
  const programs: Rendering["programs"] = () => judgement().programs;
  const locator = new Locator({ repository, folder, manifest }, artifacts);
  return { ...run, report, programs, locator, style: { hasColour: false, width: run.width } };
}

/** Nobody asked for the summary, so trouble with it does not fail the check. */
function appendStepSummary(file: string, rendering: Rendering): void {
  try {
    const room = STEP_SUMMARY_LIMIT - (statSync(file, { throwIfNoEntry: false })?.size ?? 0);
    const summary = `\n${renderMarkdown(rendering, Math.min(room, MARKDOWN_SIZE_LIMIT))}`;
    if (Buffer.byteLength(summary) > room) throw new Error("it is full");
    appendFileSync(file, summary);
  } catch (error) {
    complain(`cannot add to the step summary: ${reasonOf(error)}`);
  }
}
