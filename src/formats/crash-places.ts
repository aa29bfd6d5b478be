import { groupsOf } from "../collections.js";
import { levelsIn } from "../platform/levels.js";
import type { Finding, OwnCall } from "../report-types.js";
import { keyOfCall } from "../rules/own-calls.js";
import { describeAllLevels } from "../wording.js";
import { byImportance, type Cause } from "./causes.js";
import { describeStep } from "./describe.js";

/** A line of the app's own code that crashes. It counts as one error, however many findings lie behind it. */
export interface CrashPlace {
  /** The one that a reader should see first, with its way from this line. */
  finding: Finding;
  call: OwnCall;
  /** "NoSuchFieldError on API 24 to 27; NoClassDefFoundError on API 28 and up". */
  outcome: string;
}

/** The surest first. */
export function crashPlacesOf(findings: readonly Finding[]): CrashPlace[] {
  const ways = findings
    .filter((it) => it.severity === "error")
    .sort(byImportance)
    .flatMap((finding) => (finding.ownCalls ?? []).map((call) => ({ finding, call })));
  const doubts = ({ call }: { call: OwnCall }): number =>
    call.callPath.filter((it) => it.assumed ?? it.conditional).length;
  ways.sort((a, b) => doubts(a) - doubts(b));
  const app = ({ package: inDex, artifact }: Finding): string => (inDex === undefined ? "" : artifact);
  return groupsOf(ways, (it) => app(it.finding) + keyOfCall(it.call)).map((ofLine) => {
    // Where the surest way crashes, the app never gets to the others.
    const [surest] = ofLine;
    const isHidden = (it: (typeof ways)[number]): boolean =>
      doubts(it) > doubts(surest) && (levelsIn(it.call.apiLevels) & ~levelsIn(surest.call.apiLevels)) === 0;
    const visible = ofLine.filter((it) => !isHidden(it));
    const outcomes = groupsOf(visible, (it) => it.finding.exception).map((alike) => ({
      exception: alike[0].finding.exception ?? "a crash",
      when: describeAllLevels(alike.map((it) => it.call.apiLevels)),
    }));
    const outcome = groupsOf(outcomes, (it) => it.when).map(
      (alike) => `${alike.map((it) => it.exception).join(" or ")} on ${alike[0].when}`,
    );
    return { ...surest, outcome: outcome.join("; ") };
  });
}

export function describeCrashPlace({ call, outcome }: CrashPlace): string {
  return `${describeStep(call)} ends in ${outcome}`;
}

/** Whether the errors of a cause are counted, and marked, at the lines of the app's own code that lead to it. */
export function hasCrashPlace(cause: Cause): boolean {
  return cause.some((it) => it.severity === "error" && it.ownCalls);
}
