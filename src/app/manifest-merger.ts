import type { ManifestFacts, UsesLibrary } from "../readers/facts.js";

export interface NamedManifest {
  /** The manifest's file, or the AAR, APK or AAB that holds it. */
  source: string;
  dependencyPath?: string[];
  facts: ManifestFacts;
}

/** The library's `<uses-library>` element in the merged manifest. */
export interface Declaration {
  declaredBy: NamedManifest;
  required: boolean | "unknown";
  requiredBy?: NamedManifest;
}

/** What decides where an app's classes come from. An undefined level is unknown, and is never guessed. */
export interface App {
  own: NamedManifest | undefined;
  minSdk: number | undefined;
  targetSdk: number | undefined;
  maxSdk: number | undefined;
  /** Undefined when a placeholder or an unreadable manifest hides the answer. */
  declaresLibrary: boolean | undefined;
  declaration: Declaration | undefined;
  misplaced: { manifest: NamedManifest; element: UsesLibrary } | undefined;
  hasMapsKey: boolean;
  /** Every word in the manifests that may be a class's name. */
  classNames: string[];
}

export interface AppInputs {
  own: NamedManifest | undefined;
  /** In the merger's order of priority. */
  libraries: NamedManifest[];
  /** Whether `own` has the libraries' entries already, in which case they only tell who is to blame. */
  isMerged: boolean;
  isOwnUnreadable: boolean;
  minSdk: number | undefined;
  targetSdk: number | undefined;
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
    classNames: merged.flatMap((it) => it.facts.classNames),
  };
}

function placedElements({ facts }: NamedManifest): UsesLibrary[] {
  return facts.usesLibraries.filter((element) => element.parent === "application");
}

function isRemoval(element: UsesLibrary): boolean {
  return element.node === "removeAll" || (element.node === "remove" && element.name !== undefined);
}

function isPlaceholder(element: UsesLibrary): boolean {
  return element.name === undefined && !element.node?.startsWith("remove");
}

/** As the manifest merger does it: `required` is ORed, and a marker governs the manifests after its own. */
function mergeDeclarations(manifests: readonly NamedManifest[]): Declaration | undefined {
  let declaration: Declaration | undefined;
  const markers: UsesLibrary[] = [];
  for (const manifest of manifests) {
    const governing = markers.filter((it) => !it.selector || it.selector === manifest.facts.packageName);
    const isDropped = governing.some((it) => isRemoval(it) || it.node === "replace");
    const isRequiredDropped = governing.some((it) => it.replacesRequired || it.removesRequired);
    for (const element of placedElements(manifest).filter((it) => !isPlaceholder(it))) {
      markers.push(element);
      if (isDropped || isRemoval(element) || element.name === undefined) continue;
      declaration ??= { declaredBy: manifest, required: false };
      if (isRequiredDropped || declaration.required === true || element.required === false) continue;
      declaration.required = element.required;
      declaration.requiredBy = manifest;
    }
    if (/^(replace|merge-only-attributes)$/.test(manifest.facts.applicationNode ?? "")) break;
  }
  return declaration;
}
