import type { Use } from "../code/facts.js";
import { getOrAdd, lazy } from "../collections.js";
import { apachePackagesOf, type Changes, relink, withManifest } from "../link/changes.js";
import { levelsOfLoading } from "../link/impact.js";
import { link, type Linkage } from "../link/linkage.js";
import type { CrashRule } from "./crashes.js";
import type { RuleContext } from "./draft.js";
import { type Failure, failuresOf } from "./failures.js";

/** Asks the crash rules about an app that has been changed. */
export class Trials {
  private readonly linkages = new Map<string, Linkage>();
  private readonly today = lazy(() => this.allFailures({}));
  /** Today's failures that nobody asked to cure, and whether each is certain. */
  private readonly accepted = lazy(() => {
    const failures = this.today().filter(
      ({ site, reach }) => reach === "reached" && !this.toCure.has(site.use),
    );
    return new Map(failures.map(({ site, impact }) => [site.use, !impact.isConditional]));
  });

  constructor(
    private readonly context: RuleContext,
    private readonly rulesFor: (context: RuleContext) => CrashRule[],
    private readonly toCure: ReadonlySet<Use> = new Set(),
  ) {}

  /** The crashes that were to be cured and are left, and those that the changes bring. */
  failuresAfter(changes: Changes): Failure[] {
    const all =
      changes.manifest === undefined && keyOf(changes) === keyOf({})
        ? this.today()
        : this.allFailures(changes);
    const excluded = apachePackagesOf(
      changes.excluded?.flatMap(({ classes }) => classes[0]?.name ?? []) ?? [],
    );
    return all.filter(({ site, impact, reach, rule }) => {
      // Nothing may be taken away from code that may run.
      if (reach === "possible")
        return (
          (changes.manifest === "undeclare" && rule === "missing-uses-library") ||
          apachePackagesOf([site.use.target]).some((it) => excluded.includes(it))
        );
      const wasCertain = this.accepted().get(site.use);
      return wasCertain === undefined || (!wasCertain && !impact.isConditional);
    });
  }

  private allFailures(changes: Changes): Failure[] {
    const app = withManifest(this.context.app, changes);
    const linkage = (withLibrary: boolean): Linkage =>
      levelsOfLoading(app, withLibrary) === 0
        ? link([], { withLibrary })
        : this.linkage(withLibrary, changes);
    const changed = { ...this.context, app, withLibrary: linkage(true), withoutLibrary: linkage(false) };
    return this.rulesFor(changed)
      .flatMap((rule) => (rule.isDoubtful ? [] : failuresOf(changed, rule)))
      .filter(({ reach }) => reach === "reached" || reach === "possible");
  }

  private linkage(withLibrary: boolean, changes: Changes): Linkage {
    const { context } = this;
    if (keyOf(changes) === keyOf({})) return withLibrary ? context.withLibrary : context.withoutLibrary;
    return getOrAdd(this.linkages, `${withLibrary}${keyOf(changes)}`, () =>
      relink(context, withLibrary, changes),
    );
  }
}

function keyOf({ moved = [], added = [], excluded = [] }: Changes): string {
  return JSON.stringify([moved, added.map(String), excluded.map((artifact) => artifact.name)]);
}
