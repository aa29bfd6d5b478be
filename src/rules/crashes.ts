import { type Impact, impactOf, levelsOfLoading } from "../app/impact.js";
import type { Linkage, Site } from "../app/linkage.js";
import type { Way } from "../app/liveness.js";
import { getOrAdd, groupBy } from "../collections.js";
import { type Levels, levelsIn, narrowed } from "../platform/levels.js";
import { Guard } from "../readers/calls/call-facts.js";
import type { Use } from "../readers/facts.js";
import { type Reach, REACHES, type Reference, type RuleId } from "../report-types.js";
import { describeLevels } from "../wording.js";
import { callPathOf, describeFirstCall, firstToBreak } from "./call-paths.js";
import { chainSentence } from "./phrases.js";
import { blameSites } from "./references.js";
import type { Blame, Draft, RuleContext } from "./rule.js";

/** A rule whose findings are sites that throw when they run. */
export interface CrashRule<S extends Site> {
  rule: RuleId;
  sitesIn(linkage: Linkage): readonly S[];
  exceptionAt(site: S): string;
  /** Caps the severity at a warning. */
  isDoubtful?: boolean;
  /** `cause` follows "NoSuchMethodError on API 28 and up: ". The first reference is the first to break. */
  describe(
    references: readonly Reference[],
    about: Blame & { exception: string },
  ): { cause: string; fix: string };
}

/** A site's failure, in one way of loading or in both. */
interface Failure<S> {
  site: S;
  occurrences: { site: S; linkage: Linkage }[];
}

interface Fate {
  reach: Reach;
  levels: Levels;
  ways: Way[];
}

const GUARDS: Record<string, number | undefined> = {
  NoClassDefFoundError: Guard.missingClass,
  NoSuchMethodError: Guard.missingMethod,
  NoSuchFieldError: Guard.missingField,
};

const PREAMBLES: Record<Reach, string> = {
  reached: "",
  guarded: "The code is prepared for this failure, so check that the app works without the feature. ",
  unreached: "No running code was found to get here. If any does, the result is ",
};

export function crashDrafts<S extends Site>(context: RuleContext, rule: CrashRule<S>): Draft[] {
  return groupByImpact(context, rule).flatMap(({ impact, failures }) =>
    [...groupBy(failures, ({ site }) => rule.exceptionAt(site))].flatMap(([exception, failing]) => {
      const fates = new Map(
        failing.map((failure) => [failure.site, fateOf(context, failure, impact, exception)]),
      );
      return blameSites([...fates.keys()], context).flatMap(({ blame, references, sites }) => {
        const all = references.map(
          (reference, index) => ({ reference, ...fates.get(sites[index] as S) }) as Judged,
        );
        const byReach = groupBy(all, (it) => it.reach);
        return REACHES.map((reach) => byReach.get(reach))
          .filter((it) => it !== undefined)
          .map((judged, index) => ({
            ...draftOf(context, rule, { ...blame, exception }, impact, judged),
            isOffshoot: index > 0,
          }));
      });
    }),
  );
}

type Judged = Fate & { reference: Reference };

function draftOf<S extends Site>(
  context: RuleContext,
  rule: CrashRule<S>,
  about: Blame & { exception: string },
  whole: Impact,
  judged: readonly Judged[],
): Draft {
  const reach = judged[0]?.reach ?? "reached";
  const isNarrowed = reach !== "unreached" && !whole.isConditional;
  const levels = isNarrowed
    ? narrowed(
        whole.levels,
        judged.reduce((all, it) => all | it.levels, 0),
      )
    : whole.levels;
  const when = isNarrowed ? `on ${describeLevels(levels)}` : whole.when;
  return {
    rule: rule.rule,
    ...about,
    severity: whole.isConditional || rule.isDoubtful ? "warning" : "error",
    impact: { levels, isConditional: whole.isConditional },
    reach: reach === "reached" && context.liveness.isAssumed ? undefined : reach,
    references: judged.map((it) => it.reference),
    describe(kept) {
      const isKept = new Set(kept);
      const first =
        whole.isConditional && context.liveness.isAssumed
          ? undefined
          : firstToBreak(judged.filter((it) => isKept.has(it.reference)));
      const ordered = first ? [first.reference, ...kept.filter((it) => it !== first.reference)] : kept;
      const { cause, fix } = rule.describe(ordered, about);
      const callPath = callPathOf(first?.frames ?? [], context.mappings);
      const start = describeFirstCall(callPath);
      const chain = start || reach !== "reached" ? "" : chainSentence(kept);
      return {
        message: `${PREAMBLES[reach]}${start}${about.exception} ${when}: ${cause}${chain}`,
        fix,
        ...(callPath.length > 0 && { callPath }),
      };
    },
  };
}

function fateOf<S extends Site>(
  { app, liveness }: RuleContext,
  { occurrences }: Failure<S>,
  impact: Impact,
  exception: string,
): Fate {
  const hit = levelsIn(impact.isConditional ? {} : impact.levels);
  const ways = occurrences.flatMap(({ site, linkage: { loading } }) => {
    const possible = hit & levelsOfLoading(app, loading.withLibrary);
    return liveness
      .waysTo(site, loading)
      .flatMap((way) => (way.levels & possible ? { ...way, levels: way.levels & possible } : []));
  });
  const unguarded = ways.filter((way) => !(way.guards & (GUARDS[exception] ?? Guard.otherLinkError)));
  const shown = unguarded.length > 0 ? unguarded : ways;
  return {
    reach: unguarded.length > 0 ? "reached" : ways.length > 0 ? "guarded" : "unreached",
    levels: shown.reduce((all, way) => all | way.levels, 0),
    ways: shown,
  };
}

/** Sorts the sites by where they hit the app if they run, and drops those that never do. */
function groupByImpact<S extends Site>(
  context: RuleContext,
  rule: CrashRule<S>,
): { impact: Impact; failures: Failure<S>[] }[] {
  const { app, withLibrary, withoutLibrary } = context;
  // Where both have a site, the chain shown is the one that holds on the oldest devices.
  const hasOld = impactOf(app, { withLibrary: true, withoutLibrary: false }) !== undefined;
  const failures = new Map<Use, Failure<S>>();
  for (const linkage of hasOld ? [withoutLibrary, withLibrary] : [withLibrary, withoutLibrary]) {
    for (const site of rule.sitesIn(linkage)) {
      const failure = getOrAdd(failures, site.use, () => ({ site, occurrences: [] }));
      failure.site = site;
      failure.occurrences.push({ site, linkage });
    }
  }
  const groups = new Map<string, { impact: Impact; failures: Failure<S>[] }>();
  for (const failure of failures.values()) {
    const occursIn = (linkage: Linkage): boolean => failure.occurrences.some((it) => it.linkage === linkage);
    const impact = impactOf(app, {
      withLibrary: occursIn(withLibrary),
      withoutLibrary: occursIn(withoutLibrary),
    });
    if (impact) getOrAdd(groups, impact.when, () => ({ impact, failures: [] })).failures.push(failure);
  }
  return [...groups.values()];
}
