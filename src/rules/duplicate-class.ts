import { simpleName } from "../code/names.js";
import { groupBy, sumOf } from "../collections.js";
import { jarsOf } from "../diagnose/changes.js";
import type { Artifact } from "../inputs/artifacts.js";
import { loaderOf } from "../link/device.js";
import { LOGGING } from "../platform/apache.js";
import type { AppClass } from "../program/app-class.js";
import type { Program } from "../program/program.js";
import { counted, listed, printable } from "../wording.js";
import type { Diagnostic, Rule } from "./diagnostic.js";
import { blameOf } from "./references.js";
import { describeExclusion } from "./words/exclusion.js";

export const duplicateClass: Rule = (context) =>
  overlapsIn(context).map(({ pair, classes }): Diagnostic => {
    const { app } = context;
    const removable = jarsOf(context, context.libraries.bundledPackages);
    const [surplus, other] = surplusFirst(pair, removable, context);
    const message =
      `${surplus.name} and ${other.name} both define ${counted(classes.length, "class")} (${listed(classes.map(simpleName), 2)}). ` +
      `${app ? "The" : "If both are in one app, its"} build fails with "Duplicate class", or else either copy may load.`;
    const fix = removable.includes(surplus)
      ? `${describeExclusion([surplus])}\nThen scan again, to see that ${printable(other.name)} has all that the app needs.`
      : `Take those classes out of ${printable(surplus.name)}, or get a version of it that does not bundle them.`;
    return {
      rule: "duplicate-class",
      ...blameOf(surplus),
      impact: app ? undefined : { levels: {}, isConditional: true },
      classes,
      references: [],
      describe: () => ({ message, fix }),
    };
  });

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
function surplusFirst(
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
  const [ofA, ofB] = [worth(a), worth(b)];
  const difference = ofA.map((value, index) => value - (ofB[index] ?? 0)).find(Boolean) ?? 0;
  return difference <= 0 ? [a, b] : [b, a];
}
