// What code finds when it tries whether a class or a member is there, on the device and the API level in hand.
import type { Decision } from "../code/flow.js";
import type { MemberReference } from "../code/model.js";
import { absenceOf } from "../link/access.js";
import { levelsBelow } from "../link/java-apis.js";
import { isJavaName, mayBePrivate } from "../platform/java.js";
import type { Libraries } from "../platform/libraries.js";
import type { AppClass } from "../program/app-class.js";
import type { Memo } from "./memo.js";

const CLASS_NAME = /^[\w.]+\.[A-Z][\w$]*$/;

export class Probes {
  constructor(
    private readonly libraries: Libraries,
    private readonly memo: Memo,
  ) {}

  /** Whether it is the name of a class that the scan can tell about: a library's, or one of Java's. */
  readonly isName = (it: unknown): it is string =>
    typeof it === "string" && (isJavaName(it) ? CLASS_NAME.test(it) : this.libraries.isClassName(it));

  /** For an instruction of `user` that names the class, or without that, for a lookup by name. */
  outcomeOfLoading(name: unknown, user?: AppClass): Decision | undefined {
    if (!this.isName(name) || (!user && mayBePrivate(name))) return undefined;
    const device = this.memo.read("device");
    if (!device) return undefined;
    const isAbsent = device.hierarchy.absentSupertypeOf(name) !== undefined;
    return isAbsent || this.isBelow(device.java.levelOfClass(name, user)) ? "throws" : "completes";
  }

  /** The error that a use of the member throws, if it does. */
  errorOfUsing(reference: MemberReference, user: AppClass): string | undefined {
    const device = this.memo.read("device");
    if (!device) return undefined;
    const { hierarchy, java } = device;
    const { owner, descriptor } = reference;
    if (java.isBackported(reference, user)) return undefined;
    if (hierarchy.absentSupertypeOf(owner) || this.isBelow(java.levelOfClass(owner, user)))
      return "NoClassDefFoundError";
    const found = hierarchy.resolve(reference);
    const isOfLibrary = found && hierarchy.isAndroids(found.owner.name);
    const since = isOfLibrary ? (found.members[0].since ?? 0) : java.levelOfMember(reference, user);
    return this.isBelow(since) || hierarchy.lacks(reference) ? absenceOf(descriptor) : undefined;
  }

  /** It reads the level only where that matters, since a method that reads it is followed once for each. */
  private isBelow(since: number): boolean {
    const supported = this.memo.read("device")?.levels ?? 0;
    return (levelsBelow(since) & supported) !== 0 && this.memo.read("level") < since;
  }
}
