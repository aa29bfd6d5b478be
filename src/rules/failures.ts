// Whether the sites of a crash rule run, and on which levels.
import type { Use } from "../code/facts.js";
import { getOrAdd } from "../collections.js";
import { type Impact, impactOf, levelsOfLoading } from "../link/impact.js";
import type { Linkage } from "../link/linkage.js";
import type { Site } from "../link/sites.js";
import { EVERY_LEVEL, type Levels, levelsIn } from "../platform/levels.js";
import { type CallPath, Guard } from "../reach/liveness.js";
import type { Reach, RuleId } from "../report-types.js";
import type { RuleContext } from "./draft.js";

export interface FailingSites<S extends Site> {
  rule: RuleId;
  /** When set, a site with any other reach is not worth a word. */
  reaches?: readonly Reach[];
  sitesIn(linkage: Linkage): readonly S[];
  exceptionAt(site: S): string;
}

export interface Failure<S extends Site = Site> {
  rule: RuleId;
  site: S;
  exception: string;
  /** Where it hits the app if it runs. */
  impact: Impact;
  reach: Reach;
  levels: Levels;
  /** Those that decide `reach`. */
  paths: CallPath[];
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
  IllegalAccessError: Guard.incompatibleClass,
  AbstractMethodError: Guard.incompatibleClass,
  IncompatibleClassChangeError: Guard.incompatibleClass,
  VerifyError: Guard.rejectedClass,
  LinkageError: Guard.rejectedClass,
  ClassNotFoundException: Guard.failedLookup,
};

/** Leaves out the sites that hit no level of the app. */
export function failuresOf<S extends Site>(context: RuleContext, rule: FailingSites<S>): Failure<S>[] {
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
  const pathsTo = ({ site, linkage: { loading } }: Occurrence<S>, hit: Levels): CallPath[] => {
    let failing = hit & levelsOfLoading(app, loading.withLibrary) & (site.levels ?? EVERY_LEVEL);
    if (failing !== 0 && site.origins)
      failing &= getOrAdd(originLevels, site.origins, (all) =>
        levelsOf(all.flatMap((it) => liveness.pathsTo(it, loading)).filter((it) => it.doubt === undefined)),
      );
    if (failing === 0) return [];
    return liveness
      .pathsTo(site, loading)
      .flatMap((path) => (path.levels & failing ? { ...path, levels: path.levels & failing } : []));
  };

  return [...byUse.values()].flatMap((occurrences) => {
    const { site, linkage } = occurrences.at(-1) as Occurrence<S>;
    const ofOne = linkage === withLibrary ? old : recent;
    const impact = occurrences.some((it) => it.linkage !== linkage) ? both : ofOne;
    if (!impact) return [];
    const exception = rule.exceptionAt(site);
    const all = occurrences.flatMap((it) => pathsTo(it, levelsIn(impact.isConditional ? {} : impact.levels)));
    const { reach, paths } = reachOf(all, exception);
    if (rule.reaches?.includes(reach) === false) return [];
    return { rule: rule.rule, site, exception, impact, reach, levels: levelsOf(paths), paths };
  });
}

/** Whether code that throws `exception` runs, and the paths that decide it. */
export function reachOf(all: readonly CallPath[], exception: string): { reach: Reach; paths: CallPath[] } {
  const isGuarded = ({ guards }: CallPath): boolean =>
    (guards & Guard.probe) === Guard.probe || (guards & (GUARDS[exception] ?? 0)) !== 0;
  const found = all.filter((it) => it.doubt === undefined);
  const unguarded = (found.length > 0 ? found : all).filter((it) => !isGuarded(it));
  if (unguarded.length > 0) return { reach: found.length > 0 ? "reached" : "possible", paths: unguarded };
  return { reach: found.length > 0 ? "guarded" : "unreached", paths: found };
}

export function levelsOf(items: readonly { levels: Levels }[]): Levels {
  return items.reduce((all, it) => all | it.levels, 0);
}
