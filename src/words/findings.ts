// Puts the findings and the plan of one program into words.
import { withoutUndefined } from "../collections.js";
import { callbackIn, type Route } from "../diagnose/route.js";
import type { Kept } from "../findings/filter.js";
import type { Advice } from "../plan/index.js";
import type { Program } from "../program/program.js";
import type { CallStep } from "../report-types.js";
import { leadOf } from "../rules/lead.js";
import type { OwnLine } from "../rules/own-lines.js";
import { plainReference } from "../rules/references.js";
import type { Step } from "../steps.js";
import { RULES } from "./catalog.js";
import { wordCause } from "./causes.js";
import { wordCrash } from "./crashes.js";
import { type Instruction, say, textOf } from "./instruction.js";
import { sayUpgrades } from "./phrases.js";
import { describeAssumption, describeDoubt } from "./reasons.js";
import { sayStep } from "./steps.js";
import type { WordedCall, WordedFinding, WordedStep } from "./worded-report.js";

type WordedRemedy = Pick<WordedFinding, "remedy" | "steps" | "instructions" | "fix">;

const AFTER_PLAN = remedyOf("after-plan", [], [say("Follow the plan first, and scan again.")]);

export function wordFindings(
  findings: readonly Kept[],
  { plan: steps, command, remedies }: Advice,
  program: Program,
): { plan: WordedStep[]; findings: WordedFinding[] } {
  const plan = wordPlan(steps, findings);
  const byCommand = command ? [say(`Run ${command}, which follows this plan.`)] : [];
  const ofPlan = remedyOf("plan", plan, byCommand);
  const remedyFor = (finding: Kept): WordedRemedy | undefined => {
    const remedy = remedies.get(finding);
    if (remedy?.kind === "offer")
      return remedyOf(
        "offer",
        remedy.steps.map((it) => wordStep(it)),
      );
    return remedy && { plan: ofPlan, "after-plan": AFTER_PLAN }[remedy.kind];
  };
  return { plan, findings: findings.map((it) => wordFinding(it, program, remedyFor(it))) };
}

/** The last step also names the SDKs among the errors that an update cures. */
export function wordPlan(steps: readonly Step[], findings: readonly Kept[]): WordedStep[] {
  const errors = findings.filter((it) => it.severity === "error");
  const upgrades = sayUpgrades(errors.flatMap((it) => it.references));
  return steps.map((step) => wordStep(step, step === steps.at(-1) ? upgrades : []));
}

/** `remedy` takes the place of the finding's own fix. */
export function wordFinding(kept: Kept, program: Program, remedy?: WordedRemedy): WordedFinding {
  const { rule, cause, step, impact, classes, references, ownLines } = kept;
  const lead = leadOf(kept, program);
  const wording = lead ? wordCrash(kept, lead, program) : cause && wordCause(cause, kept, program.app);
  const { opening = "", statement = "", fix: ownFix = RULES[rule].fix } = wording ?? {};
  const { fix, ...advice } =
    remedy ?? (step ? remedyOf("own", [wordStep(step)]) : remedyOf("own", [], ownFix));
  const route = lead?.route;
  return withoutUndefined<WordedFinding>({
    rule,
    severity: kept.severity,
    artifact: kept.artifact,
    package: kept.package,
    dependencyPath: kept.dependencyPath,
    message: opening + statement,
    fix,
    apiLevels: impact?.levels,
    exception: kept.exception,
    conditional: impact?.isConditional ? true : undefined,
    reach: kept.reach,
    doubt: route?.doubt && describeDoubt(route.doubt),
    callPath: route && callPathOf(route),
    ownCalls: ownLines.length > 0 ? ownLines.map(wordOwnLine) : undefined,
    classes: classes && references.length > 0 ? references.map((it) => it.from) : classes,
    fingerprint: kept.fingerprint,
    references: references.map(plainReference),
    statement,
    cost: route?.cost ?? 0,
    ...advice,
  });
}

function wordStep(step: Step, more: readonly Instruction[] = []): WordedStep {
  const { action, artifacts, element, overlay, packages, minSdk, atRisk, keepRules, harmfulRules } = step;
  const fields = withoutUndefined({
    artifacts,
    element,
    overlay,
    packages,
    minSdk,
    atRisk,
    keepRules,
    harmfulRules,
  });
  const instructions = [...sayStep(step), ...more];
  return { action, text: textOf(instructions), ...fields, instructions };
}

function remedyOf(
  remedy: WordedRemedy["remedy"],
  steps: WordedStep[],
  start: Instruction[] = [],
): WordedRemedy {
  const instructions = [...start, ...steps.flatMap((it) => it.instructions)];
  return { remedy, steps, instructions, fix: textOf(instructions) };
}

function wordOwnLine({ call, apiLevels, route }: OwnLine): WordedCall {
  const { method, file, line } = call;
  const callPath = callPathOf(route);
  const deferred = callbackIn(route.steps) ? true : undefined;
  return withoutUndefined({
    class: call.class,
    method,
    file,
    line,
    apiLevels,
    deferred,
    callPath,
    cost: route.cost,
  });
}

function callPathOf({ steps }: Route): CallStep[] {
  return steps.map((step) =>
    withoutUndefined({
      class: step.class,
      method: step.method,
      file: step.file,
      line: step.line,
      assumed: step.assumed && describeAssumption(step.assumed),
      conditional: step.conditional,
      skipped: step.skipped,
    }),
  );
}
