// Whether the sites of a crash rule run, and on which levels.
import { type Impact, impactOf, levelsOfLoading } from "../app/impact.js";
import type { Linkage, Site } from "../app/linkage.js";
import type { Way } from "../app/liveness.js";
import { getOrAdd } from "../collections.js";
import { type Levels, levelsIn } from "../platform/levels.js";
import { Guard } from "../readers/calls/call-facts.js";
import type { Use } from "../readers/facts.js";
import type { Reach } from "../report-types.js";
import type { RuleContext } from "./rule.js";

export interface FailingSites<S extends Site> {
  sitesIn(linkage: Linkage): readonly S[];
  exceptionAt(site: S): string;
}

export interface Fate<S extends Site = Site> {
  site: S;
  exception: string;
  /** Where it hits the app if it runs. */
  impact: Impact;
  reach: Reach;
  levels: Levels;
  ways: Way[];
}

interface Occurrence<S> {
  site: S;
  linkage: Linkage;
}

/** No catch of a linkage error covers any other exception. */
const GUARDS: Record<string, number | undefined> = {
  NoClassDefFoundError: Guard.missingClass,
  NoSuchMethodError: Guard.missingMethod,
  NoSuchFieldError: Guard.missingField,
  IllegalAccessError: Guard.otherLinkError,
  IncompatibleClassChangeError: Guard.otherLinkError,
  VerifyError: Guard.otherLinkError,
};

/** Leaves out the sites that hit no level of the app. */
export function fatesOf<S extends Site>(context: RuleContext, rule: FailingSites<S>): Fate<S>[] {
  const { app, liveness, withLibrary, withoutLibrary } = context;
  const [old, recent, both] = [
    impactOf(app, { withLibrary: true, withoutLibrary: false }),
    impactOf(app, { withLibrary: false, withoutLibrary: true }),
    impactOf(app, { withLibrary: true, withoutLibrary: true }),
  ];
  const byUse = new Map<Use, Occurrence<S>[]>();
  // The last occurrence speaks for a use, so the chain shown is the one that holds on the oldest devices.
  for (const linkage of old ? [withoutLibrary, withLibrary] : [withLibrary, withoutLibrary])
    for (const site of rule.sitesIn(linkage)) getOrAdd(byUse, site.use, () => []).push({ site, linkage });

  const originLevels = new Map<readonly Site[], Levels>();
  const waysTo = ({ site, linkage: { loading } }: Occurrence<S>, hit: Levels): Way[] => {
    let possible = hit & levelsOfLoading(app, loading.withLibrary);
    if (possible !== 0 && site.origins)
      possible &= getOrAdd(originLevels, site.origins, (all) =>
        levelsOf(all.flatMap((it) => liveness.waysTo(it, loading))),
      );
    if (possible === 0) return [];
    return liveness
      .waysTo(site, loading)
      .flatMap((way) => (way.levels & possible ? { ...way, levels: way.levels & possible } : []));
  };

  return [...byUse.values()].flatMap((occurrences) => {
    const { site, linkage } = occurrences.at(-1) as Occurrence<S>;
    const impact = occurrences.some((it) => it.linkage !== linkage)
      ? both
      : linkage === withLibrary
        ? old
        : recent;
    if (!impact) return [];
    const exception = rule.exceptionAt(site);
    const all = occurrences.flatMap((it) => waysTo(it, levelsIn(impact.isConditional ? {} : impact.levels)));
    const { reach, ways } = reachOf(all, exception);

    return { site, exception, impact, reach, levels: levelsOf(ways), ways };
  });
}

/** Whether code that throws `exception` runs, and the ways that decide it. */
export function reachOf(all: Way[], exception: string): { reach: Reach; ways: Way[] } {
  const unguarded = all.filter(
    ({ guards }) => guards !== Guard.probe && !(guards & (GUARDS[exception] ?? 0)),
  );
  if (unguarded.length > 0) return { reach: "reached", ways: unguarded };
  return { reach: all.length > 0 ? "guarded" : "unreached", ways: all };
}

export function levelsOf(items: readonly { levels: Levels }[]): Levels {
  return items.reduce((all, it) => all | it.levels, 0);
}
