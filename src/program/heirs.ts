// A class can use Apache through one of the app's own classes, and so name no watched package itself.
import { factsOf } from "../code/references.js";
import { groupBy } from "../collections.js";
import type { Artifact } from "../inputs/artifacts.js";
import type { Mappings } from "../inputs/mappings.js";
import { platformClass } from "../platform/classes.js";
import { DEX_CLASS_LOADERS, isJdkClass, isWatched } from "../platform/packages.js";
import type { ClassIndex } from "./class-index.js";
import { findOutlines, undoOutlines } from "./outlines.js";

/** Adds the references that go through heirs and through R8's outlines to the artifacts' facts. */
export function addIndirectUses(
  artifacts: readonly Artifact[],
  index: () => ClassIndex,
  mappings: Mappings,
): void {
  const outlines = findOutlines(artifacts, mappings).map(({ facts }) => facts.name);
  const followed = new Set([
    ...heirsIn(artifacts, index),
    ...renamedSupertypes(artifacts, index),
    ...outlines,
  ]);
  const users = new Set(
    [...followed].flatMap((name) => [...index().definitionsOf(name), ...index().mentioning(name)]),
  );
  const inOrder = users.size === 0 ? [] : index().classes.filter((it) => users.has(it));
  for (const [artifact, classes] of groupBy(inOrder, (it) => it.artifact)) {
    const fuller = classes.flatMap(
      (it) => index().attempt(it, () => factsOf(index().codeOf(it), followed)) ?? [],
    );
    const earlier = new Map(artifact.classes.map((facts) => [facts.name, facts]));
    for (const facts of fuller) facts.javassist = earlier.get(facts.name)?.javassist;
    const names = new Set(fuller.map((facts) => facts.name));
    artifact.classes = [...artifact.classes.filter((facts) => !names.has(facts.name)), ...fuller];
  }
  if (outlines.length > 0) undoOutlines(artifacts, mappings);
}

/** The app's classes that inherit from a watched class or a class loader. */
function heirsIn(artifacts: readonly Artifact[], index: () => ClassIndex): Set<string> {
  const passesOn = (name = ""): boolean => isWatched(name) || DEX_CLASS_LOADERS.includes(name);
  const direct = artifacts
    .flatMap((artifact) => artifact.classes)
    .filter(
      ({ name, superName, interfaces }) => !isWatched(name) && [superName, ...interfaces].some(passesOn),
    );
  const heirs = new Set(direct.map((facts) => facts.name));
  for (const heir of heirs)
    for (const { name } of index().subtypesOf(heir)) if (!isWatched(name)) heirs.add(name);
  return heirs;
}

/** A shrinker can move a bundled class's supertypes out of the watched packages. Android's copy lacks those. */
function renamedSupertypes(artifacts: readonly Artifact[], index: () => ClassIndex): string[] {
  const bundled = groupBy(
    artifacts.flatMap((artifact) => artifact.classes),
    (facts) => facts.name,
  );
  const above = new Set([...bundled.keys()].filter(platformClass));
  for (const name of above) {
    const definitions =
      bundled.get(name) ??
      (isWatched(name)
        ? []
        : index()
            .definitionsOf(name)
            .map((it) => index().codeOf(it)));
    for (const { superName, interfaces } of definitions)
      for (const it of [superName ?? [], interfaces].flat()) if (!isJdkClass(it)) above.add(it);
  }
  return [...above].filter((name) => !isWatched(name));
}
