import { createHash } from "node:crypto";
import { getOrAdd } from "../collections.js";
import { baselineKey } from "../findings/baseline.js";
import type { Finding, Reference } from "../report-types.js";
import { describeFinding, describeReference, describeStep, highlightsOf } from "./describe.js";
import type { Location, Locator } from "./locator.js";

/** A finding at one line of the repository, as CI services want it. */
export interface Placement {
  finding: Finding;
  location: Location;
  message: string;
  /** Unique in a report, and the same when lines shift. */
  fingerprint: string;
}

/** One placement for each source line of the project's own code, and one for all the rest. */
export function placementsOf(finding: Finding, locator: Locator): Placement[] {
  const byLine = new Map<string, { location: Location; reference: Reference }>();
  const elsewhere: Reference[] = [];
  for (const reference of finding.references) {
    const location = locator.ofReference(finding, reference);
    if (!location) {
      elsewhere.push(reference);
      continue;
    }
    const first = getOrAdd(byLine, keyOf(location), () => ({
      location,
      reference,
    }));
    if (first.reference.member === undefined && reference.member !== undefined) first.reference = reference;
  }

  const repeats = new Map<string, number>();
  const inSources = [...byLine.values()].map(({ location, reference }): Placement => {
    const key = JSON.stringify(baselineKey(finding.rule, finding.fingerprint, reference));
    const repeat = repeats.get(key) ?? 0;
    repeats.set(key, repeat + 1);
    const fingerprint = createHash("sha256").update(`${key}${repeat}`).digest("hex").slice(0, 32);
    return {
      finding,
      location,
      fingerprint,
      message: `${describeReference(reference)}. ${describeFinding(finding)}`,
    };
  });
  const taken = new Set(byLine.keys());
  inSources.push(...atLastOwnCall(finding, locator).filter(({ location }) => !taken.has(keyOf(location))));
  if (byLine.size > 0 && elsewhere.length === 0) return inSources;

  const [highlight] = highlightsOf({ ...finding, references: elsewhere });
  const example = highlight ? ` For example, ${describeReference(highlight.example)}.` : "";
  const { fingerprint } = finding;
  const message = describeFinding(finding) + example;
  return [{ finding, location: locator.ofFinding(finding), fingerprint, message }, ...inSources];
}

function keyOf({ path, line }: Location): string {
  return `${path}:${line ?? ""}`;
}

/** The last line of the project's own code on the way to a crash. */
function atLastOwnCall(finding: Finding, locator: Locator): Placement[] {
  for (const step of finding.callPath?.toReversed() ?? []) {
    const location = locator.ofStep(finding, step);
    if (!location) continue;
    const fingerprint = createHash("sha256").update(`${finding.fingerprint}call`).digest("hex").slice(0, 32);
    return [
      { finding, location, fingerprint, message: `From ${describeStep(step)}. ${describeFinding(finding)}` },
    ];
  }
  return [];
}
