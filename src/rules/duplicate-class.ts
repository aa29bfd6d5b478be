import { distinct, groupBy, sumOf } from "../collections.js";
import { jarsOf } from "../diagnose/changes.js";
import type { Artifact } from "../inputs/artifacts.js";
import { loaderOf } from "../link/device.js";
import { LOGGING } from "../platform/apache.js";
import type { AppClass } from "../program/app-class.js";
import { allSitesIn, type Program } from "../program/program.js";
import type { Diagnostic, Rule, RuleContext } from "./diagnostic.js";
import { blameOf, jarOf } from "./references.js";

export const duplicateClass: Rule = (context) =>
  overlapsIn(context).map(({ pair, classes }): Diagnostic => {
    const { app, libraries } = context;
    const pureJars = jarsOf(context, libraries.bundledPackages);
    const [blamed, rival] = leastWorthFirst(pair, pureJars, context);
    const needless = [blamed, rival].find((it) => pureJars.includes(it) && !isNeeded(it, context));
    const surplus = needless ?? blamed;
    const other = surplus === blamed ? rival : blamed;
    return {
      rule: "duplicate-class",
      cause: {
        kind: "duplicates",
        surplus: jarOf(surplus),
        other: other.name,
        canGo: needless !== undefined,
      },
      ...blameOf(blamed),
      impact: app ? undefined : { levels: {}, isConditional: true },
      classes,
      references: [],
    };
  });

/** Whether code that may run names a class that nothing but this jar supplies. */
function isNeeded(jar: Artifact, context: RuleContext): boolean {
  const { bundled, index, libraries, diagnoser } = context;
  const isOnlyCopy = ({ artifact, name }: AppClass): boolean =>
    artifact === jar &&
    index.definitionsOf(name).length === 1 &&
    libraries.androidClass(name)?.isLegacy !== false;
  const onlyHere = new Set([...bundled].filter(isOnlyCopy).map((it) => it.name));
  const uses = allSitesIn(context, ({ owner, target }) => owner.artifact !== jar && onlyHere.has(target));
  return diagnoser.runningCode.mayRunAny(distinct(uses.map((it) => it.owner)));
}

/** Each artifact is compared with the first that has the same class for the same class loader. */
function overlapsIn({
  bundled,
  index,
  libraries,
}: Program): { pair: [Artifact, Artifact]; classes: string[] }[] {
  const later = [...bundled].flatMap((it) => {
    const isRival = (other: AppClass): boolean =>
      bundled.has(other) && loaderOf(other.artifact) === loaderOf(it.artifact);
    const first = index.definitionsOf(it.name).find(isRival)?.artifact ?? it.artifact;
    return first === it.artifact || it.name.endsWith(".package-info") || libraries.isRelocated(it.name)
      ? []
      : { it, first };
  });
  return [...groupBy(later, ({ it }) => it.artifact)].flatMap(([artifact, own]) =>
    Array.from(
      groupBy(own, ({ first }) => first),
      ([first, all]) => ({ pair: [artifact, first], classes: all.map(({ it }) => it.name).sort() }),
    ),
  );
}

/** Only a jar without other code can go. A logging bridge is there on purpose, and a smaller jar is the older. */
function leastWorthFirst(
  [a, b]: [Artifact, Artifact],
  removable: readonly Artifact[],
  { bundled, libraries }: Program,
): [Artifact, Artifact] {
  const worth = (artifact: Artifact): number[] => {
    const classes = [...bundled].filter((it) => it.artifact === artifact);
    const factory = classes.find(({ name }) => name === `${LOGGING}.LogFactory`)?.summary;
    const isBridge = factory?.sites.every(
      ({ kind, target }) => kind !== "by-name" || !libraries.providerNamed(target),
    );
    const size = sumOf(classes, (it) => 1 + (it.summary?.sites.length ?? 0));
    return [Number(!removable.includes(artifact)), Number(isBridge ?? false), size];
  };
  const ofB = worth(b);
  const difference =
    worth(a)
      .map((value, index) => value - (ofB[index] ?? 0))
      .find(Boolean) ?? 0;
  return difference <= 0 ? [a, b] : [b, a];
}
