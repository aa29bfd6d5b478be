// The message and the fix of a crash.
import { simpleName } from "../code/names.js";
import { canThrow } from "../code/sites.js";
import { distinct } from "../collections.js";
import { callbackIn, fromBlamedLine, type Route, type RouteStep } from "../diagnose/route.js";
import type { Program } from "../program/program.js";
import type { Reach } from "../report-types.js";
import type { Diagnostic } from "../rules/diagnostic.js";
import type { Lead } from "../rules/lead.js";
import { describeFault, sayFixOfFault } from "./faults.js";
import { describeImpact } from "./impact.js";
import { type Instruction, say } from "./instruction.js";
import { chainSentence } from "./phrases.js";
import { describeDoubt } from "./reasons.js";

export interface Wording {
  /** What comes before the statement in a message. */
  opening?: string;
  /** Stands on its own. */
  statement: string;
  /** For a finding that gets no plan. The rule's own, when absent. */
  fix?: Instruction[];
}

const ASSUME_FOR_PLAN = "a scan that counts all code as running gives a plan.";

const BY_REACH: Record<Reach, { preamble: string; fix?: string }> = {
  reached: { preamble: "" },
  guarded: {
    preamble: "The code is prepared for this failure, so check that the app works without the feature. ",
    fix: `Nothing has to change if the app works without the feature. If it does not, ${ASSUME_FOR_PLAN}`,
  },
  possible: {
    preamble: "No call was found that leads here, but one may. The result would be ",
    fix: `Check whether the app gets to this code. If it does, ${ASSUME_FOR_PLAN}`,
  },
  unreached: {
    preamble: "No running code was found to get here. If any does, the result is ",
    fix: "Nothing has to change while this code does not run.",
  },
};

const IF_TAKEN = "The app may not take this path. ";
const ONLY_NAMED =
  "This code only names the classes, and nothing was found to reflect on it. Reflection would end in ";

export function wordCrash(diagnostic: Diagnostic, { crash, route }: Lead, program: Program): Wording {
  const { references, impact } = diagnostic;
  const { reach, exception } = crash;
  const scene = {
    failure: crash,
    references: distinct([crash.reference, ...references]),
    subject: diagnostic.package ?? "it",
    program,
  };
  const { preamble, fix } = BY_REACH[reach];
  const isOnlyNamed = reach === "unreached" && !references.some(canThrow);
  const blamedCall = route && reach !== "possible" ? describeBlamedCall(route) : "";
  const chain = reach === "reached" && !blamedCall ? chainSentence(references) : "";
  const doubt = route?.doubt ? ` ${describeDoubt(route.doubt)}` : "";
  return {
    opening: (crash.isIndirect ? IF_TAKEN : "") + (isOnlyNamed ? ONLY_NAMED : preamble) + blamedCall,
    statement: `${exception} ${describeImpact(impact)}: ${describeFault(scene)}${chain}${doubt}`,
    fix: fix === undefined ? sayFixOfFault(scene) : [say(fix)],
  };
}

/** "Shop.pay calls Sdk.send, which ends in ". Empty when the first method is the one that fails. */
function describeBlamedCall(route: Route): string {
  const steps = fromBlamedLine(route);
  const [caller, callee] = steps;
  if (!caller || route.steps.length === 1) return "";
  const callback = callbackIn(steps);
  if (callback) return `${nameStep(caller)} creates a callback, ${nameStep(callback)}, which later ends in `;
  return `${nameStep(caller)} ${callee ? `${describeCall(callee)}, which ` : ""}ends in `;
}

function describeCall(callee: RouteStep): string {
  if (callee.assumed) return `leads to ${nameStep(callee)}`;
  if (callee.method === "<init>") return `creates ${simpleName(callee.class)}`;
  return callee.method === "<clinit>" ? `uses ${simpleName(callee.class)}` : `calls ${nameStep(callee)}`;
}

function nameStep(step: RouteStep): string {
  return `${simpleName(step.class)}.${step.method}`;
}
