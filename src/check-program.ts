// From one program to its findings and its plan, all as plain data.
import { Diagnoser } from "./diagnose/diagnoser.js";
import { UsageError } from "./errors.js";
import type { Filter, Kept } from "./findings/filter.js";
import { cutOffsIn, type Policy } from "./findings/ignores.js";
import { noticesOn, refusalsOf } from "./findings/notices.js";
import { outermost } from "./inputs/artifacts.js";
import type { Notice } from "./notices.js";
import { commonWayOf } from "./plan/common-way.js";
import type { Fixer } from "./plan/context.js";
import { type Advice, advise } from "./plan/index.js";
import type { Process } from "./program/processes.js";
import { openProgram, type ProgramSettings } from "./program/program.js";
import type { Unreadable } from "./report-types.js";
import type { RuleContext } from "./rules/diagnostic.js";
import { runRules } from "./rules/index.js";

export interface CheckSettings extends ProgramSettings {
  policy: Policy;
  /** All programs of a scan share one, as they share a baseline. */
  filter: Filter;
  fixer?: Fixer;
  /** When set, only these artifacts get findings. */
  reported?: string[];
}

export interface Checked {
  context: RuleContext;
  findings: Kept[];
  advice: Advice;
  /** A method that all the errors come by. */
  through: string | undefined;
  notices: Notice[];
  refusals: Unreadable[];
}

export function checkProgram(process: Process, settings: CheckSettings): Checked {
  const { policy, filter, fixer, reported, ...ofProgram } = settings;
  checkPatch(process);
  const program = openProgram(process, ofProgram);
  const context = { ...program, diagnoser: Diagnoser.of(program, cutOffsIn(policy, program)) };
  const diagnostics = runRules(context);
  const findings = filter.apply(
    diagnostics.filter((it) => reported?.includes(outermost(it.artifact)) ?? true),
    program,
  );
  const advice = advise(context, findings, { fixer });
  const through = context.app && commonWayOf(findings, context);
  const notices = noticesOn(context, diagnostics);
  return { context, findings, advice, through, notices, refusals: refusalsOf(context) };
}

function checkPatch({ artifacts }: Process): void {
  const withoutDex = artifacts.find((it) => !it.isPatch && !it.isPlugin && it.classCount > 0 && !it.hasDex);
  if (withoutDex && artifacts.some((it) => it.isPatch))
    throw new UsageError(
      `${withoutDex.name} is no dex code. What ART inlines depends on the app's dex, so check a patch against the APK`,
    );
}
