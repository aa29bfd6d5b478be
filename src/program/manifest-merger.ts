import type { ManifestFacts, UsesLibrary } from "../readers/manifest/facts.js";
import {
  isPlaceholder,
  type LibraryDeclaration,
  mergeDeclarations,
  type NamedManifest,
  placedElements,
} from "./declarations.js";

/** What decides where an app's classes come from. An undefined level is unknown, and is never guessed. */
export interface App extends Pick<
  ManifestFacts,
  "minSdk" | "targetSdk" | "maxSdk" | "hasMapsKey" | "classNames"
> {
  own: NamedManifest | undefined;
  /** Undefined when a placeholder or an unreadable manifest hides the answer. */
  declaresLibrary: boolean | undefined;
  declaration: LibraryDeclaration | undefined;
  misplaced: { manifest: NamedManifest; element: UsesLibrary } | undefined;
}

export interface AppInputs extends Pick<App, "minSdk" | "targetSdk"> {
  own: NamedManifest | undefined;
  /** In the merger's order of priority. */
  libraries: NamedManifest[];
  /** Those of modules that a device can be without. They name classes, and declare nothing for the app. */
  optionalModules?: NamedManifest[];
  /** Whether `own` has the libraries' entries already, in which case they only tell who is to blame. */
  isMerged: boolean;
  isOwnUnreadable: boolean;
}

export function describeApp(inputs: AppInputs): App {
  const { own, libraries } = inputs;
  const all = own ? [own, ...libraries] : libraries;
  const merged = own && inputs.isMerged ? [own] : all;
  const declaration = mergeDeclarations(merged);
  if (declaration?.required === true && inputs.isMerged) {
    declaration.requiredBy = mergeDeclarations(libraries)?.requiredBy ?? declaration.requiredBy;
  }
  const mayDeclare = inputs.isOwnUnreadable || merged.some((it) => placedElements(it).some(isPlaceholder));
  const elements = merged.flatMap((manifest) =>
    manifest.facts.usesLibraries.map((element) => ({ manifest, element })),
  );
  return {
    own,
    minSdk: inputs.minSdk ?? own?.facts.minSdk,
    targetSdk: inputs.targetSdk ?? own?.facts.targetSdk,
    maxSdk: own?.facts.maxSdk,
    declaresLibrary: declaration ? true : mayDeclare ? undefined : false,
    declaration,
    misplaced: elements.find(({ element }) => element.name && element.parent !== "application"),
    hasMapsKey: all.some((it) => it.facts.hasMapsKey),
    classNames: [...merged, ...(inputs.optionalModules ?? [])].flatMap((it) => it.facts.classNames),
  };
}
