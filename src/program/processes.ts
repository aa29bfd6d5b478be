import { posix } from "node:path";
import { groupBy } from "../collections.js";
import { type Artifact, isBuiltApp, manifestAt } from "../inputs/artifacts.js";
import { BUNDLE_MANIFEST, MANIFEST } from "../inputs/layouts.js";
import type { Unreadable } from "../report-types.js";
import type { NamedManifest } from "./declarations.js";
import { type App, type AppInputs, describeApp } from "./manifest-merger.js";

/** The inputs that run together. Two processes lend each other neither classes nor a manifest. */
export interface Process {
  /** Undefined for a bare set of libraries. */
  app: App | undefined;
  /** The APK or AAB, if that is what the program is. */
  built: Artifact | undefined;
  /** In classpath order, plugins included. */
  artifacts: Artifact[];
}

/** `loose` describes the app of the inputs that are no APK or AAB. Its SDK levels hold for those too. */
export function formProcesses(
  artifacts: readonly Artifact[],
  loose: AppInputs,
  unreadable: Unreadable[],
): Process[] {
  const builtApps = artifacts.filter(isBuiltApp);
  const patches = artifacts.filter((artifact) => artifact.isPatch);
  const byOwner = groupBy(
    artifacts.filter((it) => canRun(it) && !it.isPatch),
    (artifact) => {
      const host = hostOf(artifact);
      return isBuiltApp(host) ? (baseOf(host, builtApps) ?? testedBy(host, builtApps) ?? host) : undefined;
    },
  );
  for (const [built, members] of byOwner) {
    for (const member of members)
      if (member !== built && manifestAt(member, MANIFEST)?.testedPackage) member.isOnDemand = true;
  }
  // An archive that only holds APKs is no code to patch.
  const isPatched = (members: Artifact[]): boolean => members.some((it) => it.classCount > 0);
  return [...byOwner].map(([built, members]) => ({
    app: built ? builtApp(built, members, loose, unreadable) : looseApp(members, loose),
    built,
    artifacts: isPatched(members) ? [...patches, ...members] : members,
  }));
}

function hostOf(artifact: Artifact): Artifact {
  return (artifact.isPlugin || artifact.module) && artifact.parent ? hostOf(artifact.parent) : artifact;
}

/** A device cannot load class files from the assets of an Android archive. */
function canRun(artifact: Artifact): boolean {
  return !artifact.isPlugin || artifact.hasDex || hostOf(artifact).kind === "jar";
}

/** A split belongs to the base APK of its package: in the same archive, or else in the same folder. */
function baseOf(split: Artifact, builtApps: readonly Artifact[]): Artifact | undefined {
  const own = manifestAt(split, MANIFEST);
  if (!own?.isSplit) return undefined;
  const bases = builtApps.filter((other) => {
    const manifest = manifestAt(other, MANIFEST);
    return (
      manifest?.isSplit === false && manifest.packageName === own.packageName && other.parent === split.parent
    );
  });
  const beside = bases.find((base) => posix.dirname(base.name) === posix.dirname(split.name));
  return beside ?? (split.parent && bases[0]);
}

/** An instrumentation APK runs in its target's process. Of several builds, that is the one in a folder of the same name. */
function testedBy(test: Artifact, builtApps: readonly Artifact[]): Artifact | undefined {
  const target = manifestAt(test, MANIFEST)?.testedPackage;
  const apps = builtApps.filter((other) => {
    const manifest = manifestAt(other, MANIFEST) ?? manifestAt(other, BUNDLE_MANIFEST);
    return (
      target !== undefined && manifest?.packageName === target && !manifest.isSplit && !manifest.testedPackage
    );
  });
  const folderOf = ({ name }: Artifact): string => posix.dirname(name).replace("/androidTest", "");
  const isDebuggable = (app: Artifact): boolean => manifestAt(app, MANIFEST)?.inlinesNothing === true;
  const beside = apps.filter((app) => folderOf(app) === folderOf(test));
  return beside.find(isDebuggable) ?? beside[0] ?? apps.find(isDebuggable) ?? apps[0];
}

function manifestsOf(artifacts: readonly Artifact[]): NamedManifest[] {
  return artifacts.flatMap(({ name, dependencyPath, manifests }) =>
    manifests.map(({ facts }) => ({ source: name, dependencyPath, facts })),
  );
}

function looseApp(members: readonly Artifact[], loose: AppInputs): App | undefined {
  const isApp = loose.own ?? loose.minSdk ?? loose.targetSdk ?? loose.isOwnUnreadable;
  return isApp === false
    ? undefined
    : describeApp({ ...loose, libraries: [...loose.libraries, ...manifestsOf(members)] });
}

function builtApp(
  built: Artifact,
  members: Artifact[],
  flags: AppInputs,
  unreadable: Unreadable[],
): App | undefined {
  const entry = built.kind === "aab" ? BUNDLE_MANIFEST : MANIFEST;
  const facts = manifestAt(built, entry);
  const path = `${built.name}!/${entry}`;
  if (!facts && !unreadable.some((it) => it.path === path))
    unreadable.push({ path, reason: "the manifest is missing" });
  // A split or an instrumentation APK that is scanned without its app says nothing about that.
  if (!facts || facts.isSplit || facts.testedPackage) return undefined;
  return describeApp({
    ...flags,
    own: { source: built.name, facts },
    libraries: manifestsOf(members.filter((it) => !it.isOnDemand)).filter((it) => it.facts !== facts),
    optionalModules: manifestsOf(members.filter((it) => it.isOnDemand)),
    isMerged: false,
    isOwnUnreadable: false,
  });
}
