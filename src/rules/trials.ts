import { type Changes, relink, withManifest } from "../app/changes.js";
import { levelsOfLoading } from "../app/impact.js";
import { link, type Linkage } from "../app/linkage.js";
import { getOrAdd, lazy } from "../collections.js";
import type { Use } from "../readers/facts.js";
import type { RuleId } from "../report-types.js";
import { crashRulesFor } from "./crash-rules.js";
import { type Fate, fatesOf } from "./fates.js";
import type { RuleContext } from "./rule.js";

export type Failure = Fate & { rule: RuleId };

/** Asks the crash rules about an app that has been changed. */
export class Trials {
  private readonly linkages = new Map<string, Linkage>();
  private readonly today = lazy(() => this.allFailures({}));
  /** Today's failures that nobody asked to cure, and whether each is certain. */
  private readonly accepted = lazy(() => {
    const failures = this.today().filter(({ site }) => !this.toCure.has(site.use));
    return new Map(failures.map(({ site, impact }) => [site.use, !impact.isConditional]));
  });

  constructor(
    private readonly context: RuleContext,
    private readonly toCure: ReadonlySet<Use> = new Set(),
  ) {}

  /** The crashes that were to be cured and are left, and those that the changes bring. */
  failuresAfter(changes: Changes): Failure[] {
    const all =
      changes.manifest === undefined && keyOf(changes) === keyOf({})
        ? this.today()
        : this.allFailures(changes);
    return all.filter(({ site, impact }) => {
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
    return crashRulesFor(changed)
      .filter((rule) => !rule.isDoubtful)
      .flatMap((rule) =>
        fatesOf(changed, rule).flatMap((fate) =>
          fate.reach === "reached" ? { ...fate, rule: rule.rule } : [],
        ),
      );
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
