// Puts a failure in a log, and what a scan adds to it, into words.
import { distinct, omit } from "../collections.js";
import type { Judgement } from "../judge.js";
import type { PlanStep } from "../report-types.js";
import { RULES } from "../words/catalog.js";
import { sayExclusion } from "../words/exclusion.js";
import { type Instruction, prefaced, say, textOf } from "../words/instruction.js";
import { COMPILE_ONLY } from "../words/standard-advice.js";
import { publicStep, type WordedStep } from "../words/worded-report.js";
import { listed } from "../words/wording.js";
import { answerTo, sayDroppingFile, sayLivingWithCopy } from "./answers.js";
import type { CallSite } from "./call-sites.js";
import { type Advice, Comparison, type Conclusion, type Cure } from "./conclusion.js";
import { factsOf } from "./kinds.js";
import type { LoggedFailure } from "./matcher.js";
import { classesOf, packagesOf } from "./signature.js";

export interface Diagnosis extends Fix {
  id: string;
  title: string;
  /** Lines of the log. */
  evidence: string[];
  cause: string;
  /** The instructions and the plan as one text. */
  fix: string;
  /** The library classes that the log names. */
  classes: string[];
  /** The scanned artifacts that match the crash, those on its stack first. */
  artifacts: string[];
  callSites: CallSite[];
}

interface Fix {
  instructions: Instruction[];
  /** The scan's plan, where that follows the instructions. */
  plan?: WordedStep[];
}

const OTHER_BUILD = "The log may be from another build, or from a plugin or other code that was not scanned.";

const MAY_SILENCE = {
  guarded: "The code that uses these classes is prepared for their absence, so this is safe",
  unreached: "No running code was found to use these classes, so this is safe",
  "only-named":
    "No running code was found to use these classes, but a class that runs names them. If you know that the app never gets there, put this",
};

/** Undefined for a trace without messages that the scan does not tie to a library. */
export function diagnose(failure: LoggedFailure, analysis: Judgement | undefined): Diagnosis | undefined {
  const { kind, evidence, signatures } = failure;
  const comparison = analysis && new Comparison(failure, analysis);
  const conclusion: Conclusion = comparison?.conclude() ?? { advice: { kind: "of-log" } };
  const callSites = comparison?.sites.inOrder(conclusion.callSites ?? []) ?? [];
  if (callSites.length === 0 && signatures.every((it) => it.weight === "needs scan")) return undefined;

  // A made-up name in the log says more about the cause than any rule's own words.
  const isObfuscated = signatures.some((it) => it.isObfuscated);
  const { title, cause } = conclusion.rule && !isObfuscated ? RULES[conclusion.rule] : answerTo(failure);
  const { instructions, plan } = fixOf(conclusion.advice, failure);
  return {
    id: conclusion.rule ?? factsOf(kind).id,
    title,
    evidence,
    cause,
    fix: textOf([...instructions, ...(plan ?? []).flatMap((it) => it.instructions)]),
    classes: classesOf(failure.signatures),
    artifacts: distinct([...callSites.map((it) => it.artifact), ...(conclusion.artifacts ?? [])]),
    callSites,
    instructions,
    plan,
  };
}

/** As `--format json` has it. */
export function publicDiagnosis(it: Diagnosis): Omit<Diagnosis, keyof Fix> & { plan?: PlanStep[] } {
  return { ...omit(it, ["instructions", "plan"]), plan: it.plan?.map(publicStep) };
}

function fixOf(advice: Advice, failure: LoggedFailure): Fix {
  switch (advice.kind) {
    case "of-log":
      return { instructions: answerTo(failure).fix };
    case "cure":
      return fixByCure(advice.cure);
    case "not-found":
      return { instructions: sayNotFound(failure) };
    case "already-declared":
      return { instructions: [say(`The scanned app has the library already. ${OTHER_BUILD}`)] };
    case "compile-only":
      return { instructions: [COMPILE_ONLY] };
    case "drop-jars":
      return fixByCure(advice.cure, say("No running code needs the jars, so drop them."));
    case "drop-file": {
      const forBuild = [say("The app needs the jars."), sayDroppingFile(failure.signatures)];
      const forCrash = advice.plan
        ? [say("The app then builds, but it crashes until the plan is followed too.")]
        : [];
      return { instructions: [...forBuild, ...forCrash], plan: advice.plan };
    }
    case "bundled-copy":
      return { instructions: sayBundledCopy(advice, failure) };
    case "not-named":
      return {
        instructions: [
          say(`No scanned code names ${classesOf(failure.signatures)[0] ?? "it"}. ${OTHER_BUILD}`),
        ],
      };
    case "may-silence": {
      const rules = classesOf(failure.signatures).map((name) => `-dontwarn ${name}`);
      return { instructions: [say(`${MAY_SILENCE[advice.because]} in proguard-rules.pro:`, ...rules)] };
    }
    case "must-supply":
      return { instructions: saySupplying(advice) };
  }
}

function fixByCure({ steps, instructions, isPlan }: Cure, ...start: Instruction[]): Fix {
  return isPlan ? { instructions: start, plan: steps } : { instructions: [...start, ...instructions] };
}

/** Packaged stubs are all that a scan rules out for sure. For the rest, the log's own answer stands. */
function sayNotFound(failure: LoggedFailure): Instruction[] {
  const fact = say(`The scan found no such fault in these inputs. ${OTHER_BUILD}`);
  if (failure.kind === "packaged-stubs") return [fact];
  const { fix } = failure.kind === "shifted-fields" ? RULES["split-class-loader"] : answerTo(failure);
  return [...fix, fact];
}

function sayBundledCopy(
  advice: Extract<Advice, { kind: "bundled-copy" }>,
  failure: LoggedFailure,
): Instruction[] {
  const { needless, needed } = advice;
  const packages = packagesOf(failure.signatures);
  const dropping = needless.length > 0 ? sayExclusion(needless) : [];
  if (needed.length === 0) return dropping;
  const preface = `The app may need other code in ${listed(needed)}, so it cannot do without that copy of ${listed(packages)}. Instead,`;
  return [...dropping, ...prefaced(preface, sayLivingWithCopy(packages))];
}

function saySupplying({
  isAssumed,
  isSupplied,
  cure,
}: Extract<Advice, { kind: "must-supply" }>): Instruction[] {
  const runs = isAssumed
    ? "Without the app's own code, the scan must assume that this code can run"
    : "The code that uses these classes can run";
  if (isSupplied) return prefaced(`${runs}, and the device supplies them to this app.`, [COMPILE_ONLY]);
  const forShrinker = cure?.steps.some(({ action }) => action === "declare") ? [COMPILE_ONLY] : [];
  return [
    say(`${runs}, so -dontwarn alone would ship a crash.`),
    ...(cure?.instructions ?? [say("Scan with the app's manifest and SDK levels for a plan.")]),
    ...forShrinker,
  ];
}
