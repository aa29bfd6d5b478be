import { distinct } from "../collections.js";
import { failuresAfter } from "../diagnose/simulate.js";
import type { Kept } from "../findings/filter.js";
import type { CallStep, Finding } from "../report-types.js";
import type { RuleContext } from "../rules/diagnostic.js";
import { sitesToFix } from "./index.js";

/** Each try is a search of the call graph. */
const MAX_TRIES = 2;

/**
 * A method of an SDK without which the app would have no error, and that only an undecided branch leads to.
 * The deepest is taken, since an ignore of it hides the least.
 */
export function commonWayOf(
  kept: readonly Kept[],
  findings: readonly Finding[],
  context: RuleContext,
): string | undefined {
  const { libraries, index, isOwn, diagnoser } = context;
  const isOfSdk = ({ class: name }: CallStep): boolean =>
    !libraries.includes(name) && !index.definitionsOf(name).some(isOwn);
  const afterBranch = (path: readonly CallStep[]): string[] => {
    const branch = path.findIndex((it) => it.conditional && isOfSdk(it));
    return branch < 0
      ? []
      : path
          .slice(Math.min(branch + 1, path.length - 1))
          .filter(isOfSdk)
          .map((it) => `${it.class}.${it.method}`);
  };
  const [first = [], ...others] = findings
    .filter((it) => it.severity === "error")
    .flatMap(({ ownCalls, callPath = [] }) => ownCalls?.map((it) => it.callPath) ?? [callPath])
    .map(afterBranch);
  const toFix = sitesToFix(kept);
  return distinct(first.filter((method) => others.every((it) => it.includes(method))).reverse())
    .slice(0, MAX_TRIES)
    .find((method) => failuresAfter({ through: [method] }, diagnoser, toFix).length === 0);
}
