// The classes of which every method counts as running, and what is known of the rest without decoding any.
import { Access, is } from "../code/access.js";
import { Flag } from "../code/index-rows.js";
import { closureOf, distancesFrom, distinct, groupBy, lazy, memoised } from "../collections.js";
import { parseCoordinates } from "../coordinates.js";
import type { Artifact } from "../inputs/artifacts.js";
import { ALL_LIBRARIES, sdkPackageOf } from "../platform/libraries.js";
import type { AppClass } from "../program/app-class.js";
import { classesNamed } from "../program/own-code.js";
import type { Program } from "../program/program.js";
import type { Mentions } from "./mentions.js";

/** An artifact, or in dex code, which has lost its artifacts, a package. A bundled library is one, however many jars it has. */
export type Sdk = Artifact | string;

const MAX_USERS_SEARCHED = 2;
const FAR = 30;

export class Roots {
  /** Whether all code outside a bundled library counts as running. */
  readonly isAssumed: boolean;
  /** Whether it is for the search for missing Java APIs, which java-rules.ts describes. */
  readonly isForJava: boolean;
  readonly hasOwnCode: boolean;
  readonly usesReflection: boolean;
  private readonly own: Set<AppClass>;
  private readonly packageOf = memoised((it: AppClass) => sdkPackageOf(it.name));
  private readonly bySdk = lazy(() => groupBy(this.program.index.classes, (it) => this.sdkOf(it)));
  private readonly ownSdks = lazy(() => closureOf(this.sdksOf(this.own), this.dependenciesOf));
  private readonly legacyUsers = lazy(() => {
    const names = ALL_LIBRARIES.all.filter((it) => it.isDetachable).flatMap((it) => [...it.classes().keys()]);
    return this.sdksOf(names.flatMap((it) => this.program.index.mentioning(it)));
  });
  private readonly mentionedByOwn = lazy(() => this.mentions.from(this.own, 1));
  private readonly inManifest = lazy(() => {
    const { app, index } = this.program;
    return new Set(distinct(app?.classNames ?? []).flatMap((name) => classesNamed(name, index)));
  });
  private readonly inPlay = lazy(() => {
    const starts = this.program.index.classes.filter((it) => this.runsWhole(it) || this.isInManifest(it));
    return this.mentions.from([...starts, ...this.mentions.inResources()], Infinity);
  });
  private readonly distances = lazy(() => {
    const { index } = this.program;
    const starts = index.classes.filter((it) => this.runsWhole(it));
    return distancesFrom(starts, (it) => index.mentionedBy(it));
  });

  constructor(
    private readonly program: Program,
    readonly mentions: Mentions,
    { assumesAll, isForJava = false }: { assumesAll: boolean; isForJava?: boolean },
  ) {
    this.isForJava = isForJava;
    const { classes } = program.index;
    this.own = new Set(classes.filter(program.isOwn));
    this.hasOwnCode = this.own.size > 0;
    this.isAssumed = assumesAll || !this.hasOwnCode;
    // An annotation has the flag only for its supertype.
    this.usesReflection = classes.some(
      (it) => it.has(Flag.reflects | Flag.loadsByName | Flag.hasNative) && !is(it.code, Access.annotation),
    );
  }

  sdkOf(it: AppClass): Sdk {
    const isByPackage = it.artifact.hasDex || (it.summary !== undefined && this.program.bundled.has(it));
    return isByPackage ? this.packageOf(it) : it.artifact;
  }

  classesOfSdk(it: AppClass): AppClass[] {
    return this.bySdk().get(this.sdkOf(it)) ?? [];
  }

  /**
   * A search that enters an SDK goes on to all that is built on it, which for Kotlin's library or Guava is the whole
   * app. That is worth it only for an SDK with few such users, and for the few that lead to the legacy library.
   */
  readonly isWorthSearching = memoised((sdk: Sdk) => this.hasFewUsers(sdk) || this.leadsToLegacyLibrary(sdk));

  isOwn(it: AppClass): boolean {
    return this.own.has(it);
  }

  isInManifest(it: AppClass): boolean {
    return this.inManifest().has(it);
  }

  /** Whether a chain of mentions leads to it from the app's code, its manifest or its resources. */
  isInPlay(it: AppClass): boolean {
    return this.isAssumed || this.inPlay().has(it);
  }

  /** A bundled library runs only as far as it is called. */
  runsWhole(it: AppClass): boolean {
    const { isPatch, isPlugin } = it.artifact;
    return (
      !this.program.bundled.has(it) &&
      (this.isAssumed || this.isOwn(it) || isPatch || isPlugin || this.isUnmentioned(it))
    );
  }

  /** Whether a chain of mentions leads to it from a class that runs whole. */
  isMentioned(it: AppClass): boolean {
    const found = new Set([it]);
    for (const one of found) {
      if (this.runsWhole(one)) return true;
      for (const user of this.program.index.mentioning(one)) found.add(user);
    }
    return false;
  }

  /** The same, from the app's own code. With more than one indirect link, a large app's chains take in all of it. */
  isMentionedByOwn(it: AppClass): boolean {
    return this.mentionedByOwn().has(it);
  }

  /** The length of the shortest such chain from a class that runs whole, up to a limit. */
  distanceOf(it: AppClass | undefined): number {
    return Math.min(FAR, (it && this.distances().get(it)) ?? FAR);
  }

  /** Someone added an SDK that the app never mentions for a reason that the scan cannot see. */
  private isUnmentioned(it: AppClass): boolean {
    // Under Gradle, what only another library asks for is there for that library.
    return (
      !this.isForJava &&
      !this.ownSdks().has(this.sdkOf(it)) &&
      parseCoordinates(it.artifact.dependencyPath?.at(-2) ?? "") === undefined
    );
  }

  private hasFewUsers(sdk: Sdk): boolean {
    const found = new Set([sdk]);
    for (const one of found) {
      for (const user of this.usersOf(one)) found.add(user);
      if (found.size > 1 + MAX_USERS_SEARCHED) return false;
    }
    return true;
  }

  private leadsToLegacyLibrary(sdk: Sdk): boolean {
    return [...closureOf([sdk], this.dependenciesOf)].some((it) => this.legacyUsers().has(it));
  }

  /** Without the app's own code, where each search ends. */
  private readonly usersOf = memoised((sdk: Sdk) => {
    const users = (this.bySdk().get(sdk) ?? []).flatMap((it) => this.program.index.mentioning(it));
    return this.sdksOf(users.filter((it) => !this.isOwn(it)));
  });

  private sdksOf(classes: Iterable<AppClass>, found = new Set<Sdk>()): Set<Sdk> {
    for (const it of classes) found.add(this.sdkOf(it));
    return found;
  }

  private readonly dependenciesOf = memoised((sdk: Sdk) => {
    const found = new Set<Sdk>();
    for (const it of this.bySdk().get(sdk) ?? []) this.sdksOf(this.program.index.mentionedBy(it), found);
    return found;
  });
}
