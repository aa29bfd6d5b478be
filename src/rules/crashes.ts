import { groupBy } from "../collections.js";
import { apachePackagesOf, type Changes, isApacheJar, jarsOf } from "../link/changes.js";
import { canThrow, type Site } from "../link/sites.js";
import { narrowed } from "../platform/levels.js";
import { stackOf } from "../reach/liveness.js";
import { type Reach, REACHES, type Reference } from "../report-types.js";
import { describeLevels } from "../wording.js";
import { callPathOf, describeOwnCall, firstToBreak } from "./call-paths.js";
import type { Blame, Draft, RuleContext } from "./draft.js";
import { type FailingSites, type Failure, failuresOf, levelsOf } from "./failures.js";
import { blameSites } from "./references.js";
import { chainSentence } from "./words/phrases.js";

/** A rule whose findings are sites that throw when they run. */
export interface CrashRule<S extends Site = Site> extends FailingSites<S> {
  /** Caps the severity at a warning. */
  isDoubtful?: boolean;
  /**
   * `cause` follows "NoSuchMethodError on API 28 and up: ". `fix` is for a finding that gets no plan.
   * The first reference is the first to break, and `site` is its site.
   */
  describe(references: readonly Reference[], about: Blame & { site: S }): { cause: string; fix?: string };
}

type Judged<S extends Site> = Failure<S> & { reference: Reference };

const ASSUME_FOR_PLAN = "a scan that counts all code as running gives a plan.";

const WORDING: Record<Reach, { preamble: string; fix?: string }> = {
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

const ONLY_NAMED =
  "This code only names the classes, and nothing was found to reflect on it. Reflection would end in ";

export function crashDrafts<S extends Site>(context: RuleContext, rule: CrashRule<S>): Draft[] {
  const byImpact = groupBy(failuresOf(context, rule), (failure) => failure.impact.when);
  const alike = [...byImpact.values()].flatMap((failures) => [
    ...groupBy(failures, (it) => it.exception).values(),
  ]);
  return alike.flatMap((failures) => {
    const bySite = new Map(failures.map((failure) => [failure.site, failure]));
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
  return {
    rule: rule.rule,
    ...blame,
    exception,
    severity: isConditional || rule.isDoubtful ? "warning" : "error",
    impact: { levels, isConditional },
    reach: reach === "reached" && isAssumed ? undefined : reach,
    references: judged.map((it) => it.reference),
    uses: judged.map((it) => it.site.use),
    options: optionsFor(judged[0], context),
    describe(kept) {
      const isKept = new Set(kept);
      const first =
        isConditional && isAssumed
          ? undefined
          : firstToBreak(judged.filter((it) => isKept.has(it.reference)));
      const ordered = first ? [first.reference, ...kept.filter((it) => it !== first.reference)] : kept;
      const lead = judged.find((it) => it.reference === ordered[0])?.site ?? site;
      const { cause, fix } = rule.describe(ordered, { ...blame, site: lead });
      const frames = stackOf(first?.path.top);
      const callPath = callPathOf(frames, context.mappings);
      const start = reach === "possible" ? "" : describeOwnCall(frames, context);
      const doubt = reach === "possible" ? (first?.path ?? judged[0].paths[0])?.doubt : undefined;
      const chain = start || reach !== "reached" ? "" : chainSentence(kept);
      const preamble = reach === "unreached" && !kept.some(canThrow) ? ONLY_NAMED : WORDING[reach].preamble;
      return {
        message: `${preamble}${start}${exception} ${when}: ${cause}${chain}${doubt ? ` ${doubt}` : ""}`,
        fix: WORDING[reach].fix ?? fix,
        doubt,
        ...(callPath.length > 0 && { callPath }),
      };
    },
  };
}

/** What may be advised for a finding that is no error. Only code that surely does not run may be excluded. */
function optionsFor(
  { rule, reach, site: { owner } }: Failure,
  context: RuleContext,
): (() => Changes[]) | undefined {
  if (reach === "possible" && rule === "missing-uses-library") return () => [{ manifest: "declare" }];
  if (reach !== "unreached" || !isApacheJar(owner.artifact)) return undefined;
  return () => [{ excluded: jarsOf(context, apachePackagesOf([owner.facts.name])) }];
}
