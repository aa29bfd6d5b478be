import type { Program } from "../app/programs.js";
import { getOrAdd } from "../collections.js";
import { parseCoordinates } from "../coordinates.js";
import { type Artifact, isOwnArtifact } from "../inputs/artifacts.js";
import { sdkPackageOf } from "../platform/packages.js";
import type { CallGraph, Definition, Type } from "./call-graph.js";

/** The classes of the runtimes whose scripts call Java by name. */
const SCRIPT_RUNTIMES: Record<string, string> = {
  "com.unity3d.player.UnityPlayer": "Unity",
  "mono.android.Runtime": "Xamarin",
  "mono.MonoPackageManager": "Xamarin",
  "com.tns.Runtime": "NativeScript",
  "com.tns.NativeScriptApplication": "NativeScript",
  "org.cocos2dx.lib.Cocos2dxActivity": "Cocos",
};

export function scriptRuntimeIn(graph: CallGraph): string | undefined {
  return Object.entries(SCRIPT_RUNTIMES).find(([name]) => graph.find(name))?.[1];
}

/** A manifest's name that starts with a dot is in a package that only the build knows. */
export function typesNamed(name: string, graph: CallGraph): Type[] {
  if (!name.startsWith(".")) return [graph.find(name) ?? []].flat();
  return graph.definitions.flatMap(({ type }) => (type.name.endsWith(name) ? type : []));
}

/** False when the app's own code is surely not among the inputs, which takes no call graph to tell. */
export function mayHaveOwnCode({ app, artifacts }: Program): boolean {
  return Boolean(app?.own?.facts.mainClasses.length) || artifacts.some(isOwnArtifact);
}

export function ownCodeOf({ app, artifacts }: Program, graph: CallGraph): Definition[] {
  const isTold = artifacts.some((artifact) => artifact.isOwn !== undefined);
  const mains = (isTold ? [] : (app?.own?.facts.mainClasses ?? []))
    .flatMap((name) => typesNamed(name, graph))
    .flatMap((type) => type.definitions)
    .filter(({ part }) => !part.artifact.isPlugin);
  const jars = new Set(mains.map(({ part }) => part.artifact).filter((artifact) => !artifact.hasDex));
  const packages = mains
    .filter(({ part }) => part.artifact.hasDex || part.artifact.isPatch)
    .map(({ type }) => sdkPackageOf(type.name));
  return graph.definitions.filter(({ type, part: { artifact } }) => {
    if (type.isWatched || artifact.isPlugin) return false;
    if (!artifact.hasDex) return isOwnArtifact(artifact) || jars.has(artifact);
    return packages.some((it) => type.name.startsWith(`${it}.`) || sdkPackageOf(type.name) === it);
  });
}

/** The classes of each SDK to which no chain of mentions leads from `own`. In dex, a package stands for the SDK. */
export function unmentionedCode(graph: CallGraph, own: readonly Definition[]): Definition[] {
  const sdkOf = ({ part, type }: Definition): Artifact | string =>
    part.artifact.hasDex ? sdkPackageOf(type.name) : part.artifact;
  const bySdk = new Map<Artifact | string, Definition[]>();
  for (const definition of graph.definitions) getOrAdd(bySdk, sdkOf(definition), () => []).push(definition);

  const mentioned = new Set(own.map(sdkOf));
  const seen = new Set<Type>();
  const mention = (type: Type): void => {
    if (seen.has(type)) return;
    seen.add(type);
    for (const definition of type.definitions) mentioned.add(sdkOf(definition));
  };
  for (const sdk of mentioned) {
    for (const definition of bySdk.get(sdk) ?? []) {
      definition.supertypes.forEach(mention);
      definition.forEachEdge((_, owner) => {
        mention(definition.part.type(owner));
      });
    }
  }
  return [...bySdk]
    .flatMap(([sdk, definitions]) => (mentioned.has(sdk) ? [] : definitions))
    .filter(({ part }) => wasAddedOnPurpose(part.artifact));
}

/** Under Gradle, what only another library asks for is there for that library. */
function wasAddedOnPurpose({ dependencyPath = [] }: Artifact): boolean {
  return parseCoordinates(dependencyPath.at(-2) ?? "") === undefined;
}
