import { distinct } from "../collections.js";
import {
  apachePackagesOf,
  bundledPackages,
  type Changes,
  isApacheJar,
  jarsOf,
  withManifest,
} from "../link/changes.js";
import { levelsOfLoading } from "../link/impact.js";
import { loggingRootOf } from "../platform/logging.js";
import { moduleOf, OLD_HTTPMIME } from "../platform/modules.js";
import { CODEC, HTTP, LOGGING, ROUTED_PACKAGES } from "../platform/packages.js";
import type { RuleContext } from "../rules/draft.js";
import type { Failure } from "../rules/failures.js";
import { isShrinkersDoing } from "../rules/shrinker.js";
import type { Trials } from "../rules/trials.js";
import { mayUndeclare } from "../rules/unused-uses-library.js";
import { type Culprit, culpritsOf } from "./culprits.js";

export interface Cure extends Changes {
  /** The coordinates of what `added` stands for. */
  modules?: readonly string[];
}

export interface Solution {
  cure: Cure;
  /** The packages that need a keep rule. */
  kept: string[];
  /** The code that still crashes. */
  culprits: Culprit[];
}

/** Three packages and a manifest allow few cures, so this only bounds the time for an app that has none. */
const MAX_TRIALS = 24;

/** Tries cures from the cheapest up, each a step on from one that left something to fix. */
export function findCure(context: RuleContext, trials: Trials, start: Cure): Solution {
  const shrunk = trials.failuresAfter({}).filter(({ site }) => isShrinkersDoing(site.use));
  const kept = distinct(shrunk.map(packageOf));
  // Old code finds its own classes by name, and those names come back too.
  const isCuredByKeeping = (it: Failure): boolean =>
    kept.includes(packageOf(it)) && (it.site.use.kind === "by-name" || isShrinkersDoing(it.site.use));
  const pending = [start];
  const seen = new Set<string>();
  let best: Solution | undefined;
  for (let cure, left = MAX_TRIALS; left > 0 && (cure = pending.shift()); left--) {
    const failures = trials.failuresAfter(cure).filter((it) => !isCuredByKeeping(it));
    const culprits = culpritsOf(failures, context);
    if (culprits.length < (best?.culprits.length ?? Infinity)) best = { cure, kept, culprits };
    if (culprits.length === 0) break;
    for (const next of [
      ...manifestChanges(context, cure, failures),
      ...repackagings(context, cure, failures),
    ]) {
      if (!seen.has(keyOf(next))) pending.push(next);
      seen.add(keyOf(next));
    }
    pending.sort((a, b) => costOf(a) - costOf(b));
  }
  return best ?? { cure: start, kept, culprits: [] };
}

export function keyOf({ manifest, moved = [], modules, excluded = [] }: Cure): string {
  return JSON.stringify([manifest, moved, modules, excluded.map((it) => it.name)]);
}

/** The number of steps, and among equals the least work. */
function costOf({ manifest, moved = [], modules = [], excluded = [] }: Cure): number {
  const steps = [manifest, moved[0], modules[0], excluded[0]].filter(Boolean).length;
  return 100 * steps + 10 * moved.length + 3 * Math.sign(modules.length) + 2 * Math.sign(excluded.length);
}

/** A class that is not watched fails through a supertype of HttpClient's, which is what apps extend. */
function packageOf({ site }: Failure): string {
  return loggingRootOf(site.use.target) ?? apachePackagesOf([site.use.target])[0] ?? HTTP;
}

function manifestChanges(context: RuleContext, cure: Cure, failures: readonly Failure[]): Cure[] {
  const { app } = context;
  // What must move with an added module depends on the manifest, so the manifest is settled first.
  if (cure.manifest ?? cure.modules) return [];
  if (app?.declaresLibrary) return mayUndeclare(context) ? [{ ...cure, manifest: "undeclare" }] : [];
  return levelsOfLoading(app, false) !== 0 && failures.length > 0 ? [{ ...cure, manifest: "declare" }] : [];
}

function repackagings(context: RuleContext, cure: Cure, failures: readonly Failure[]): Cure[] {
  const { moved = [], excluded = [] } = cure;
  const bundled = bundledPackages(context);
  const shadowed = distinct(failures.filter(({ rule }) => rule.startsWith("shadowed")).map(packageOf));
  const inJars = failures.filter(({ site }) => isApacheJar(site.owner.artifact));
  return [
    ...shadowed
      .filter((name) => bundled.includes(name))
      .map((name) => ({ ...cure, moved: union(moved, [name]) })),
    ...apachePackagesOf(inJars.map(({ site }) => site.owner.facts.name))
      .filter((name) => !moved.includes(name))
      .map((name) => ({ ...cure, excluded: distinct([...excluded, ...jarsOf(context, [name])]) })),
    ...additions(context, cure, failures),
  ];
}

/** A new module's members are not known, so it is only added where Android's copies cannot get in its way. */
function additions(context: RuleContext, cure: Cure, failures: readonly Failure[]): Cure[] {
  const app = withManifest(context.app, cure);
  const missing = failures.flatMap(({ rule, site: { use } }) =>
    rule === "missing-class" && use.kind !== "by-name" && moduleOf(use.target) ? use.target : [],
  );
  const adding = (modules: string[], classes: RegExp[], packages: string[]): Cure => ({
    ...cure,
    modules: distinct([...(cure.modules ?? []), ...modules]).sort(),
    added: [...(cure.added ?? []), ...classes],
    moved: union(cure.moved ?? [], packages),
  });
  const hasLibrary = levelsOfLoading(app, true) !== 0;
  return (cure.excluded ? [] : apachePackagesOf(missing)).flatMap((name) => {
    const classes = distinct(missing.filter((it) => it.startsWith(name)));
    const modules = distinct(classes.flatMap((it) => moduleOf(it) ?? []));
    if (name !== HTTP) return adding(modules, [classesIn(name)], hasLibrary ? [name] : []);
    if (classes.every((it) => OLD_HTTPMIME.classes.test(it)) && !bundledPackages(context).includes(HTTP)) {
      // It runs on Android's own HttpClient, which the app must then have on every level.
      const manifest = levelsOfLoading(app, false) === 0 ? cure.manifest : "declare";
      return { ...adding([OLD_HTTPMIME.coordinates], [OLD_HTTPMIME.classes], []), manifest };
    }
    const client = moduleOf(`${HTTP}.client.HttpClient`) ?? "";
    return adding(
      [...modules, client],
      [HTTP, CODEC, LOGGING].map(classesIn),
      hasLibrary ? [HTTP, CODEC] : [HTTP],
    );
  });
}

function classesIn(packageName: string): RegExp {
  return new RegExp(`^${packageName.replaceAll(".", "\\.")}\\.`);
}

export function union(a: readonly string[], b: readonly string[]): string[] {
  return ROUTED_PACKAGES.filter((name) => a.includes(name) || b.includes(name));
}
