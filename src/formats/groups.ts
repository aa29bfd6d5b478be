import { isMadeUpName, simpleName } from "../code/names.js";
import { canThrow } from "../code/sites.js";
import { distinct, groupsOf, type NonEmpty, sumOf } from "../collections.js";
import { ALL_LIBRARIES } from "../platform/libraries.js";
import type { WordedFinding } from "../words/worded-report.js";
import { counted, describeAllLevels, listed } from "../words/wording.js";
import { describeSubject } from "./describe.js";

/** Findings that a reader should see as one. The first speaks for the rest. */
export type Group = NonEmpty<WordedFinding>;

/** A bundled Apache library is one cause, however many jars, exceptions and API levels its failures spread over. */
export function groupsByCause(findings: readonly WordedFinding[]): Group[] {
  const keyOf = (finding: WordedFinding): unknown => {
    const { rule, severity, reach, artifact, references } = finding;
    const isNameless =
      rule.startsWith("shadowed") && references.some((it) => isMadeUpName(simpleName(it.from)));
    const isBundled =
      (rule === "shadowed-class" && !hasOwnStep(finding)) || isNameless || isInsideLibrary(finding);
    // Two built apps share no cause.
    const app = finding.package === undefined && !/\.(apk|aab)$/i.test(artifact) ? "" : artifact;
    if (!isBundled && !(finding.exception && (rule.startsWith("shadowed") || rule === "missing-api")))
      return finding;
    const subject = isBundled ? app : describeSubject(finding);
    const fault = rule === "shadowed-supertype" && isBundled ? "shadowed-member" : rule;
    return [fault, severity, reach, subject].join("\0");
  };
  return groupsOf(withoutEchoes(findings), keyOf).map((it) => it.sort(byImportance));
}

/** Whether it asks for a change of its own, whatever the plan is. */
export function hasOwnStep({ remedy, steps }: WordedFinding): boolean {
  return remedy === "own" && steps.length > 0;
}

function isInsideLibrary({ references }: WordedFinding): boolean {
  return references.length > 0 && references.every((it) => ALL_LIBRARIES.includes(it.from));
}

/**
 * Where an SDK's calls are reported, the declarations beside them, which throw nothing, are no news. Where a bundled
 * library is reported, neither is its use of its own classes.
 */
function withoutEchoes(findings: readonly WordedFinding[]): WordedFinding[] {
  const keyOf = (finding: WordedFinding): string => `${finding.rule} ${describeSubject(finding)}`;
  const running = new Set(findings.filter(({ reach }) => reach !== "unreached").map(keyOf));
  const bundledAs = new Set(findings.filter((it) => it.rule === "shadowed-class").map((it) => it.severity));
  return findings.filter((it) =>
    it.rule === "legacy-reference"
      ? !(bundledAs.has(it.severity) && isInsideLibrary(it))
      : it.reach !== "unreached" || !running.has(keyOf(it)) || it.references.some(canThrow),
  );
}

/** What breaks on today's devices comes first, and then what has the most convincing path. */
export function byImportance(a: WordedFinding, b: WordedFinding): number {
  const newest = ({ apiLevels }: WordedFinding): number => apiLevels?.max ?? 1000;
  const size = ({ classes, references }: WordedFinding): number => (classes ?? references).length;
  return (
    newest(b) - newest(a) ||
    a.cost - b.cost ||
    (a.callPath?.length ?? 0) - (b.callPath?.length ?? 0) ||
    size(b) - size(a)
  );
}

/** One sentence on the findings that the first speaks for. Empty if there are none. */
export function describeRest([, ...rest]: Group): string {
  if (rest.length === 0) return "";
  const classes = sumOf(rest, (it) => it.classes?.length ?? 0);
  const references = sumOf(rest, (it) => it.references.length);
  const levels = describeAllLevels(rest.flatMap((it) => it.apiLevels ?? []));
  const amount = references > 0 ? counted(references, "more reference") : counted(classes, "more class");
  const subjects = listed(distinct(rest.map(describeSubject)), 4);
  return `The same cause has ${amount} in ${subjects}${levels && `, on ${levels}`}.`;
}
