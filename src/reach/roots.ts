// The classes of which every method counts as running, and what is known of the rest without decoding any.
import { Access, is } from "../code/access.js";
import { Flag } from "../code/index-rows.js";
import { getOrAdd, groupBy, lazy } from "../collections.js";
import { parseCoordinates } from "../coordinates.js";
import type { Artifact } from "../inputs/artifacts.js";
import { sdkPackageOf } from "../platform/libraries.js";
import type { AppClass } from "../program/app-class.js";
import type { Program } from "../program/program.js";

/** An artifact, or in dex code, which has lost its artifacts, a package. A bundled library is one, however many jars it has. */
export type Sdk = Artifact | string;

export class Roots {
  /** Whether all code outside a bundled library counts as running. */
  readonly isAssumed: boolean;
  readonly usesReflection: boolean;
  private readonly own: Set<AppClass>;
  private readonly sdks = new Map<AppClass, Sdk>();
  private readonly mentionedSdks = lazy(() => this.findMentionedSdks());
  private readonly bySdk = lazy(() => groupBy(this.program.index.classes, (it) => this.sdkOf(it)));
  private readonly touchingSdks = lazy(() => {
    const { sites, bundled } = this.program;
    return new Set(
      [...sites].flatMap(([it, own]) => (own.length > 0 || bundled.has(it) ? [this.sdkOf(it)] : [])),
    );
  });
  private readonly mentioned = lazy(() => this.mentionedFrom((it) => this.runsWhole(it)));
  private readonly mentionedByOwn = lazy(() => this.mentionedFrom((it) => this.isOwn(it)));

  constructor(
    private readonly program: Program,
    assumesAll: boolean,
  ) {
    const { classes } = program.index;
    this.own = new Set(classes.filter(program.isOwn));
    this.isAssumed = assumesAll || this.own.size === 0;
    // An annotation has the flag only for its supertype.
    this.usesReflection = classes.some(
      (it) => it.has(Flag.reflects | Flag.loadsByName | Flag.hasNative) && !is(it.code, Access.annotation),
    );
  }

  sdkOf(it: AppClass): Sdk {
    const isByPackage = it.artifact.hasDex || (it.summary !== undefined && this.program.bundled.has(it));
    return isByPackage ? getOrAdd(this.sdks, it, ({ name }) => sdkPackageOf(name)) : it.artifact;
  }

  classesOfSdk(it: AppClass): AppClass[] {
    return this.bySdk().get(this.sdkOf(it)) ?? [];
  }

  /** Whether its SDK is a checked library, or names one. */
  touchesLibrary(it: AppClass): boolean {
    return this.touchingSdks().has(this.sdkOf(it));
  }

  isOwn(it: AppClass): boolean {
    return this.own.has(it);
  }

  /** A bundled library runs only as far as it is called. */
  runsWhole(it: AppClass): boolean {
    if (this.program.bundled.has(it)) return false;
    return (
      this.isAssumed ||
      this.isOwn(it) ||
      it.artifact.isPatch ||
      it.artifact.isPlugin ||
      this.isUnmentioned(it)
    );
  }

  /** Whether a chain of mentions leads to it from a class that runs whole. */
  isMentioned(it: AppClass): boolean {
    return this.mentioned().has(it);
  }

  /** The same, from the app's own code. */
  isMentionedByOwn(it: AppClass): boolean {
    return this.mentionedByOwn().has(it);
  }

  private mentionedFrom(isStart: (it: AppClass) => boolean): Set<AppClass> {
    const { index } = this.program;
    const found = new Set(index.classes.filter(isStart));
    for (const it of found) for (const named of index.mentionedBy(it)) found.add(named);
    return found;
  }

  /** Someone added an SDK that the app never mentions for a reason that the scan cannot see. */
  private isUnmentioned(it: AppClass): boolean {
    // Under Gradle, what only another library asks for is there for that library.
    return (
      !this.mentionedSdks().has(this.sdkOf(it)) &&
      parseCoordinates(it.artifact.dependencyPath?.at(-2) ?? "") === undefined
    );
  }

  private findMentionedSdks(): Set<Sdk> {
    const { index } = this.program;

    const found = new Set(Array.from(this.own, (it) => this.sdkOf(it)));
    for (const sdk of found)
      for (const it of this.bySdk().get(sdk) ?? [])
        for (const named of index.mentionedBy(it)) found.add(this.sdkOf(named));
    return found;
  }
}
