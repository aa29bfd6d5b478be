import { getOrAdd } from "../collections.js";
import type { Artifact } from "../inputs/artifacts.js";
import { isApacheJar } from "../link/changes.js";
import type { ClassPath } from "../link/class-path.js";
import { isNamedByLogging, LOG_FACTORY } from "../platform/logging.js";
import { isWatched } from "../platform/packages.js";
import { counted, listed, printable, simpleName } from "../wording.js";
import type { Draft, Rule } from "./draft.js";
import { blameOf } from "./references.js";
import { describeExclusion } from "./words/exclusion.js";

export const duplicateClass: Rule = ({ app, classPaths }) =>
  classPaths.flatMap(overlapsIn).map(({ pair, classes }): Draft => {
    const [surplus, other] = surplusFirst(...pair);
    const message =
      `${surplus.name} and ${other.name} both define ${counted(classes.length, "class")} (${listed(classes.map(simpleName), 2)}). ` +
      `${app ? "The" : "If both are in one app, its"} build fails with "Duplicate class", or else either copy may load.`;
    const fix = isApacheJar(surplus)
      ? `${describeExclusion([surplus])}\nThen scan again, to see that ${printable(other.name)} has all that the app needs.`
      : `Take the Apache classes out of ${printable(surplus.name)}, or get a version of it that does not bundle them.`;
    return {
      rule: "duplicate-class",
      ...blameOf(surplus),
      impact: app ? undefined : { levels: {}, isConditional: true },
      classes,
      references: [],
      describe: () => ({ message, fix }),
    };
  });

/** Each artifact is compared with the first that has the same class. */
function overlapsIn(classPath: ClassPath): { pair: [Artifact, Artifact]; classes: string[] }[] {
  const firstOwners = new Map<string, Artifact>();
  const overlaps = new Map<Artifact, Map<Artifact, string[]>>();
  for (const { artifact, facts } of classPath.own) {
    if (!isWatched(facts.name) || facts.name.endsWith(".package-info")) continue;
    const first = getOrAdd(firstOwners, facts.name, () => artifact);
    if (first === artifact) continue;
    const byFirst = getOrAdd(overlaps, artifact, () => new Map<Artifact, string[]>());
    getOrAdd(byFirst, first, () => []).push(facts.name);
  }
  return [...overlaps].flatMap(([later, byFirst]) =>
    [...byFirst].map(([first, classes]) => ({ pair: [later, first], classes: classes.sort() })),
  );
}

/** Only a jar without other code can go. A logging bridge is there on purpose, and a smaller jar is the older. */
function surplusFirst(a: Artifact, b: Artifact): [Artifact, Artifact] {
  const worth = (artifact: Artifact): number[] => [
    Number(!isApacheJar(artifact)),
    Number(isLoggingBridge(artifact)),
    artifact.classes.reduce((sum, facts) => sum + 1 + facts.methods.length, 0),
  ];
  const [ofA, ofB] = [worth(a), worth(b)];
  const difference = ofA.map((value, index) => value - (ofB[index] ?? 0)).find(Boolean) ?? 0;
  return difference <= 0 ? [a, b] : [b, a];
}

function isLoggingBridge({ classes }: Artifact): boolean {
  const factory = classes.find(({ name }) => name === LOG_FACTORY);
  return (
    factory?.methods.every(({ uses }) =>
      uses.every(({ kind, target }) => kind !== "by-name" || !isNamedByLogging(target)),
    ) ?? false
  );
}
