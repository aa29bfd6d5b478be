import { distinct } from "../collections.js";
import type { RouteStep } from "../diagnose/route.js";
import { failuresAfter } from "../diagnose/simulate.js";
import type { Kept } from "../findings/filter.js";
import type { Program } from "../program/program.js";
import type { RuleContext } from "../rules/diagnostic.js";
import { leadOf } from "../rules/lead.js";
import { sitesToFix } from "./index.js";

/** Each try is a search of the call graph. */
const MAX_TRIES = 2;

/**
 * A method of an SDK without which the app would have no error, and that only an undecided branch leads to.
 * The deepest is taken, since an ignore of it hides the least.
 */
export function commonWayOf(findings: readonly Kept[], context: RuleContext): string | undefined {
  const [first = [], ...others] = findings
    .filter((it) => it.severity === "error")
    .flatMap((it) => routesOf(it, context))
    .map((it) => methodsAfterBranch(it, context));
  const common = first.filter((method) => others.every((it) => it.includes(method)));
  const toFix = sitesToFix(findings);
  return distinct(common.reverse())
    .slice(0, MAX_TRIES)
    .find((method) => failuresAfter({ through: [method] }, context.diagnoser, toFix).length === 0);
}

function routesOf(error: Kept, program: Program): RouteStep[][] {
  const { ownLines } = error;
  if (ownLines.length > 0) return ownLines.map((it) => it.route.steps);
  return [leadOf(error, program)?.route?.steps ?? []];
}

function methodsAfterBranch(steps: readonly RouteStep[], { libraries, index, isOwn }: Program): string[] {
  const isOfSdk = ({ class: name }: RouteStep): boolean =>
    !libraries.includes(name) && !index.definitionsOf(name).some(isOwn);
  const branch = steps.findIndex((it) => it.conditional && isOfSdk(it));
  if (branch < 0) return [];
  const after = steps.slice(Math.min(branch + 1, steps.length - 1));
  return after.filter(isOfSdk).map((it) => `${it.class}.${it.method}`);
}
