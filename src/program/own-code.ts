import { isOwnArtifact } from "../inputs/artifacts.js";
import type { Mappings } from "../inputs/mappings.js";
import { sdkPackageOf } from "../platform/libraries.js";
import type { AppClass } from "./app-class.js";
import type { ClassIndex } from "./class-index.js";
import type { Process } from "./processes.js";

/** A manifest's name that starts with a dot is in a package that only the build knows. */
export function classesNamed(name: string, index: ClassIndex): readonly AppClass[] {
  return name.startsWith(".")
    ? index.classes.filter((it) => it.name.endsWith(name))
    : index.definitionsOf(name);
}

/** Unless the caller has said what the app's own code is, that is class folders and what has the app's main classes. */
export function ownCodeTest(
  { app, artifacts }: Process,
  index: ClassIndex,
  mappings: Mappings,
): (it: AppClass) => boolean {
  const isTold = artifacts.some((artifact) => artifact.isOwn !== undefined);
  const mains = (isTold ? [] : (app?.own?.facts.mainClasses ?? []))
    .flatMap((name) => classesNamed(name, index))
    .filter(({ artifact }) => !artifact.isPlugin);
  const jars = new Set(mains.map(({ artifact }) => artifact));
  const packages = mains
    .filter(({ artifact }) => artifact.hasDex || artifact.isPatch)
    .map(({ name }) => sdkPackageOf(name));
  return (it) => {
    const { artifact } = it;
    if (artifact.isPlugin) return false;
    if (!artifact.hasDex) return isOwnArtifact(artifact) || jars.has(artifact);
    const name = mappings.className(artifact, it.name);
    return packages.some(
      (own) => name.startsWith(`${own}.`) || (!name.includes(".") && sdkPackageOf(name) === own),
    );
  };
}
