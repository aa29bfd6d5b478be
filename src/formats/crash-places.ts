import { groupsOf } from "../collections.js";
import { levelsIn } from "../platform/levels.js";
import { keyOfCall } from "../rules/own-lines.js";
import { describeStep } from "../words/phrases.js";
import type { WordedFinding, WordedCall } from "../words/worded-report.js";
import { describeAllLevels } from "../words/wording.js";
import { byImportance, type Group } from "./groups.js";

/** A line of the app's own code that crashes. It counts as one error, however many findings lie behind it. */
export interface CrashPlace {
  /** The one that a reader should see first, with its way from this line. */
  finding: WordedFinding;
  call: WordedCall;
  /** "NoSuchFieldError on API 24 to 27; NoClassDefFoundError on API 28 and up". */
  outcome: string;
}

/** The surest first. */
export function crashPlacesOf(findings: readonly WordedFinding[]): CrashPlace[] {
  const ways = findings
    .filter((it) => it.severity === "error")
    .sort(byImportance)
    .flatMap((finding) => (finding.ownCalls ?? []).map((call) => ({ finding, call })));
  ways.sort((a, b) => a.call.cost - b.call.cost);
  const app = ({ package: inDex, artifact }: WordedFinding): string => (inDex === undefined ? "" : artifact);
  return groupsOf(ways, (it) => app(it.finding) + keyOfCall(it.call)).map((ofLine) => {
    // Where the surest way crashes, the app never gets to the others.
    const [surest] = ofLine;
    const isHidden = (it: (typeof ways)[number]): boolean =>
      it.call.cost > surest.call.cost &&
      (levelsIn(it.call.apiLevels) & ~levelsIn(surest.call.apiLevels)) === 0;
    const visible = ofLine.filter((it) => !isHidden(it));
    const outcomes = groupsOf(visible, (it) => it.finding.exception).map((alike) => ({
      exception: alike[0].finding.exception ?? "a crash",
      when: describeAllLevels(alike.map((it) => it.call.apiLevels)),
    }));
    const outcome = groupsOf(outcomes, (it) => it.when).map(
      (alike) => `${alike.map((it) => it.exception).join(" or ")} on ${alike[0].when}`,
    );
    const when = visible.every((it) => it.call.deferred)
      ? ", later, in a callback that this line creates"
      : "";
    return { ...surest, outcome: outcome.join("; ") + when };
  });
}

export function describeCrashPlace({ call, outcome }: CrashPlace): string {
  return `${describeStep(call)} ends in ${outcome}`;
}

/** Whether the errors of a cause are counted, and marked, at the lines of the app's own code that lead to it. */
export function hasCrashPlace(cause: Group): boolean {
  return cause.some((it) => it.severity === "error" && it.ownCalls);
}
