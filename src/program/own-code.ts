import { groupBy } from "../collections.js";
import { parseCoordinates } from "../coordinates.js";
import { type Artifact, isOwnArtifact } from "../inputs/artifacts.js";
import type { Mappings } from "../inputs/mappings.js";
import { isWatched, sdkPackageOf } from "../platform/packages.js";
import type { ClassIndex, IndexedClass, Sdk } from "./class-index.js";
import type { Program } from "./programs.js";

/** The classes of the runtimes whose scripts call Java by name. */
const SCRIPT_RUNTIMES: Record<string, string> = {
  "com.unity3d.player.UnityPlayer": "Unity",
  "mono.android.Runtime": "Xamarin",
  "mono.MonoPackageManager": "Xamarin",
  "com.tns.Runtime": "NativeScript",
  "com.tns.NativeScriptApplication": "NativeScript",
  "org.cocos2dx.lib.Cocos2dxActivity": "Cocos",
};

export function scriptRuntimeIn(index: ClassIndex): string | undefined {
  return Object.entries(SCRIPT_RUNTIMES).find(([name]) => index.definitionsOf(name).length > 0)?.[1];
}

/** A manifest's name that starts with a dot is in a package that only the build knows. */
export function classesNamed(name: string, index: ClassIndex): IndexedClass[] {
  return name.startsWith(".")
    ? index.classes.filter((it) => it.name.endsWith(name))
    : index.definitionsOf(name);
}

/** False when the app's own code is surely not among the inputs, which takes no index to tell. */
export function mayHaveOwnCode({ app, artifacts }: Program): boolean {
  return Boolean(app?.own?.facts.mainClasses.length) || artifacts.some(isOwnArtifact);
}

export function ownCodeOf(
  { app, artifacts }: Program,
  index: ClassIndex,
  mappings: Mappings,
): Set<IndexedClass> {
  const isTold = artifacts.some((artifact) => artifact.isOwn !== undefined);
  const mains = (isTold ? [] : (app?.own?.facts.mainClasses ?? []))
    .flatMap((name) => classesNamed(name, index))
    .filter(({ artifact }) => !artifact.isPlugin);
  const jars = new Set(mains.map(({ artifact }) => artifact).filter((artifact) => !artifact.hasDex));
  const packages = mains
    .filter(({ artifact }) => artifact.hasDex || artifact.isPatch)
    .map(({ name }) => sdkPackageOf(name));
  const isOwn = (it: IndexedClass): boolean => {
    const { artifact } = it;
    if (!artifact.hasDex) return isOwnArtifact(artifact) || jars.has(artifact);
    const name = mappings.className(artifact, it.name);
    return packages.some((own) => name.startsWith(`${own}.`) || sdkPackageOf(name) === own);
  };
  return new Set(index.classes.filter((it) => !it.artifact.isPlugin && isOwn(it) && !isWatched(it.name)));
}

/** The classes of each SDK to which no chain of mentions leads from `own`. */
export function unmentionedCode(index: ClassIndex, own: ReadonlySet<IndexedClass>): Set<IndexedClass> {
  const bySdk = groupBy(index.classes, (it) => it.sdk);
  const mentioned = new Set<Sdk>([...own].map((it) => it.sdk));
  for (const sdk of mentioned)
    for (const it of bySdk.get(sdk) ?? [])
      for (const named of index.mentionedBy(it)) mentioned.add(named.sdk);
  return new Set(index.classes.filter((it) => !mentioned.has(it.sdk) && wasAddedOnPurpose(it.artifact)));
}

/** Under Gradle, what only another library asks for is there for that library. */
function wasAddedOnPurpose({ dependencyPath }: Artifact): boolean {
  return !dependencyPath || parseCoordinates(dependencyPath.at(-2) ?? "") === undefined;
}
