// On which API levels an app's code finds a class or a member of java.* or javax.* missing.
import type { MemberReference } from "../code/model.js";
import { lazy, memoised } from "../collections.js";
import { isJavaName, isOnlyInJdk, javaClass, NEVER } from "../platform/java.js";
import { type Levels, levelsIn } from "../platform/levels.js";
import { backportsAt, desugaredBy, isAlwaysRewritten, Rewrites } from "../platform/rewrites.js";
import type { AppClass } from "../program/app-class.js";
import type { Hierarchy, Signature } from "../program/hierarchy.js";
import type { Program } from "../program/program.js";
import type { Repackaging } from "./repackaging.js";

/** The level of what is always there, and of what the tables lack. */
export const ALWAYS = 0;

/** A call of these methods has the descriptor of its own arguments. */
const POLYMORPHIC = /^java\.lang\.invoke\.(MethodHandle|VarHandle)$/;

export function levelsBelow(level: number): Levels {
  return levelsIn({ max: level - 1 });
}

/** Each answer is the first API level that has the thing, for the code of `user`. */
export class JavaApis {
  private readonly ofClassFiles = lazy(() => {
    const { app, dexing } = this.program;
    const backports = dexing.backports ?? backportsAt(this.changes.minSdk ?? app?.minSdk ?? 1);
    return new Rewrites(backports, [...(dexing.desugared ?? []), ...this.added()]);
  });
  /** Dex code has been rewritten already, so only what a plan turns on counts. */
  private readonly ofDex = lazy(() => this.changes.desugaring && new Rewrites([], this.added()));

  constructor(
    private readonly program: Program,
    private readonly hierarchy: Hierarchy,
    private readonly changes: Repackaging,
  ) {}

  /** Without `user`, as a lookup by name finds it, which nothing rewrites. */
  levelOfClass(name: string, user?: AppClass): number {
    if (!this.isUpToDevice(name)) return ALWAYS;
    const android = javaClass(name);
    const isSupplied =
      user !== undefined && (isAlwaysRewritten(name) || this.rewritesOf(user)?.suppliesClass(name));
    if (isSupplied) return ALWAYS;
    return android ? (android.since ?? ALWAYS) : NEVER;
  }

  /** A class of the app's loads only where its supertypes are. */
  levelToLoad(it: AppClass): number {
    return Math.max(ALWAYS, ...this.javaSupertypesOf(it.name).map((name) => this.levelOfClass(name, it)));
  }

  /** A backport of a static member needs nothing of its class. */
  isBackported(reference: MemberReference, user: AppClass): boolean {
    return this.rewritesOf(user)?.suppliesMember(reference) === true;
  }

  /** Apart from the class that the reference names. */
  levelOfMember(reference: MemberReference, user: AppClass): number {
    const { hierarchy } = this;
    const { owner, name } = reference;
    if (this.isUpToDevice(owner)) return this.levelIn(owner, reference, user);
    const supertypes = [...hierarchy.supertypesOf(owner).all];
    const isDeclaredBy = (it: string): boolean =>
      !this.isUpToDevice(it) && hierarchy.declaredIn(it, reference) !== undefined;
    if (name === "<init>" || supertypes.some(isDeclaredBy)) return ALWAYS;
    const level = this.levelInSupertypes(owner, reference, user);
    const isJavas = level < NEVER || supertypes.some((it) => isOnlyInJdk({ ...reference, owner: it }));
    return isJavas ? level : ALWAYS;
  }

  /** The first level on which Java's own code can call this method of the class. */
  levelOfCallback(className: string, method: Signature, user: AppClass): number {
    const level = this.levelInSupertypes(className, method, user);
    return level < NEVER ? level : ALWAYS;
  }

  private levelInSupertypes(className: string, member: Signature, user: AppClass): number {
    const { hierarchy } = this;
    const isUnknown = (it: string): boolean => !isJavaName(it) && hierarchy.mayHaveUnknown(it);
    if ([...hierarchy.supertypesOf(className).all].some(isUnknown)) return ALWAYS;
    return Math.min(...this.javaSupertypesOf(className).map((it) => this.levelIn(it, member, user)));
  }

  private levelIn(owner: string, { name, descriptor }: Signature, user: AppClass): number {
    const { hierarchy } = this;
    const android = javaClass(owner);
    if (!android) return NEVER;
    if (POLYMORPHIC.test(owner) || isAlwaysRewritten(owner)) return ALWAYS;
    const found = hierarchy.resolve({ owner, name, descriptor });
    const level = found ? (found.members[0].since ?? ALWAYS) : NEVER;
    if (level <= (android.since ?? ALWAYS)) return ALWAYS;
    const rewrites = this.rewritesOf(user);
    const supertypes = name === "<init>" ? [owner] : [...hierarchy.supertypesOf(owner).all];
    return supertypes.some((it) => rewrites?.suppliesMember({ owner: it, name, descriptor }))
      ? ALWAYS
      : level;
  }

  /** Those that the class, or one of its other supertypes, names. Their own supertypes are Android's affair. */
  private readonly javaSupertypesOf = memoised((className: string): string[] =>
    [...this.hierarchy.supertypesOf(className).all]
      .filter((it) => !this.isUpToDevice(it))
      .flatMap((it) => this.hierarchy.classNamed(it)?.code ?? [])
      .flatMap(({ superName = "", interfaces }) => [superName, ...interfaces])
      .filter((it) => this.isUpToDevice(it)),
  );

  /** A javax class that the app bundles is there. */
  private isUpToDevice(name: string): boolean {
    if (!isJavaName(name)) return false;
    const isBundled = name.startsWith("javax.") && this.program.index.definitionsOf(name).length > 0;
    return !isBundled && !this.changes.added?.some((it) => it.test(name));
  }

  private rewritesOf({ artifact }: AppClass): Rewrites | undefined {
    return artifact.hasDex ? this.ofDex() : this.ofClassFiles();
  }

  private added(): string[] {
    const { desugaring } = this.changes;
    return desugaring ? desugaredBy(desugaring) : [];
  }
}
