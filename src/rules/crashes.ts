import { apachePackagesOf, isApacheJar, jarsOf } from "../app/changes.js";
import type { Site } from "../app/linkage.js";
import { canThrow } from "../app/uses.js";
import { groupBy } from "../collections.js";
import { narrowed } from "../platform/levels.js";
import { type Reach, REACHES, type Reference, type RuleId } from "../report-types.js";
import { describeLevels } from "../wording.js";
import { callPathOf, describeFirstCall, firstToBreak } from "./call-paths.js";
import { type FailingSites, type Fate, fatesOf, levelsOf } from "./fates.js";
import { chainSentence } from "./phrases.js";
import { blameSites } from "./references.js";
import type { Blame, Draft, RuleContext } from "./rule.js";

/** A rule whose findings are sites that throw when they run. */
export interface CrashRule<S extends Site = Site> extends FailingSites<S> {
  rule: RuleId;
  /** Caps the severity at a warning. */
  isDoubtful?: boolean;
  /**
   * `cause` follows "NoSuchMethodError on API 28 and up: ". `fix` is for a finding that gets no plan.
   * The first reference is the first to break, and `site` is its site.
   */
  describe(references: readonly Reference[], about: Blame & { site: S }): { cause: string; fix?: string };
}

type Judged<S extends Site> = Fate<S> & { reference: Reference };

const WORDING: Record<Reach, { preamble: string; fix?: string }> = {
  reached: { preamble: "" },
  guarded: {
    preamble: "The code is prepared for this failure, so check that the app works without the feature. ",
    fix: "Nothing has to change if the app works without the feature. If it does not, a scan that counts all code as running gives a plan.",
  },
  unreached: {
    preamble: "No running code was found to get here. If any does, the result is ",
    fix: "Nothing has to change while this code does not run.",
  },
};

const ONLY_NAMED =
  "This code only names the classes, which throws nothing. Reflection on it can still end in ";

export function crashDrafts<S extends Site>(context: RuleContext, rule: CrashRule<S>): Draft[] {
  const byImpact = groupBy(fatesOf(context, rule), (fate) => fate.impact.when);
  const alike = [...byImpact.values()].flatMap((fates) => [...groupBy(fates, (it) => it.exception).values()]);
  return alike.flatMap((fates) => {
    const bySite = new Map(fates.map((fate) => [fate.site, fate]));
    return blameSites([...bySite.keys()], context).flatMap(({ blame, references, sites }) => {
      const all = references.map(
        (reference, index) => ({ reference, ...bySite.get(sites[index] as S) }) as Judged<S>,
      );
      const byReach = groupBy(all, (it) => it.reach);
      return REACHES.map((reach) => byReach.get(reach))
        .filter((it) => it !== undefined)
        .map((judged, index) => ({ ...draftOf(context, rule, blame, judged), isOffshoot: index > 0 }));
    });
  });
}

function draftOf<S extends Site>(
  context: RuleContext,
  rule: CrashRule<S>,
  blame: Blame,
  judged: readonly [Judged<S>, ...Judged<S>[]],
): Draft {
  const [{ reach, impact, exception, site }] = judged;
  const { isConditional } = impact;
  const { isAssumed } = context.liveness;
  const isNarrowed = reach !== "unreached" && !isConditional;
  const levels = isNarrowed ? narrowed(impact.levels, levelsOf(judged)) : impact.levels;
  const when = isNarrowed ? `on ${describeLevels(levels)}` : impact.when;
  const isIdleJar = reach === "unreached" && isApacheJar(site.owner.artifact);
  return {
    rule: rule.rule,
    ...blame,
    exception,
    severity: isConditional || rule.isDoubtful ? "warning" : "error",
    impact: { levels, isConditional },
    reach: reach === "reached" && isAssumed ? undefined : reach,
    references: judged.map((it) => it.reference),
    uses: judged.map((it) => it.site.use),
    options: isIdleJar
      ? () => [{ excluded: jarsOf(context, apachePackagesOf([site.owner.facts.name])) }]
      : undefined,
    describe(kept) {
      const isKept = new Set(kept);
      const first =
        isConditional && isAssumed
          ? undefined
          : firstToBreak(judged.filter((it) => isKept.has(it.reference)));
      const ordered = first ? [first.reference, ...kept.filter((it) => it !== first.reference)] : kept;
      const lead = judged.find((it) => it.reference === ordered[0])?.site ?? site;
      const { cause, fix } = rule.describe(ordered, { ...blame, site: lead });
      const callPath = callPathOf(first?.frames ?? [], context.mappings);
      const start = describeFirstCall(callPath);
      const chain = start || reach !== "reached" ? "" : chainSentence(kept);
      const preamble = reach === "unreached" && !kept.some(canThrow) ? ONLY_NAMED : WORDING[reach].preamble;
      return {
        message: `${preamble}${start}${exception} ${when}: ${cause}${chain}`,
        fix: WORDING[reach].fix ?? fix,
        ...(callPath.length > 0 && { callPath }),
      };
    },
  };
}
