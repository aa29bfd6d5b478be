import { mayInheritFrom, type PlatformClass, platformMembers } from "../platform/classes.js";
import { CREATED_BY_NAME } from "../platform/logging.js";
import type { Use } from "../readers/facts.js";
import { packageOf } from "../wording.js";
import type { ClassPath, PackagedClass } from "./class-path.js";

import { type Loading, platformCopy } from "./loading.js";

export type LinkError =
  "NoSuchMethodError" | "NoSuchFieldError" | "IllegalAccessError" | "IncompatibleClassChangeError";

interface Member {
  name: string;
  descriptor: string;
  isStatic: boolean;
  /** Known for the platform's members only. */
  access?: string;
}

/** A class and its supertypes. */
interface Hierarchy {
  /** The nearest first. */
  declarations: { owner: string; members: readonly Member[] }[];
  /** Supertypes whose members were not read: the JDK's, the framework's and absent ones. */
  opaque: string[];
  hasPlatformClass: boolean;
}

/** Says which copy of a class loads, and whether a member links, with or without the library. */
export class Resolver {
  private readonly hierarchies = new Map<string, Hierarchy>();

  constructor(
    private readonly classPath: ClassPath,
    private readonly loading: Loading,
  ) {}

  fromPlatform(name: string): PlatformClass | undefined {
    return platformCopy(name, this.loading);
  }

  fromApp(name: string): PackagedClass | undefined {
    return this.fromPlatform(name) ? undefined : this.classPath.find(name);
  }

  /** The class that commons-logging gets for a name, if a shrinker has left it one that it can create. */
  createdByName(name: string): PackagedClass | undefined {
    return (CREATED_BY_NAME.get(name) ?? [])
      .map((it) => this.fromApp(it))
      .find((it) => it?.facts.methods.some((method) => method.name === "<init>"));
  }

  /** The error that a platform class causes for this use. Undefined if it links, or if that is not certain. */
  linkError({ target, member = "", descriptor = "", isStatic }: Use, from: string): LinkError | undefined {
    const { declarations, opaque, hasPlatformClass } = this.hierarchies.get(target) ?? this.learn(target);
    if (!hasPlatformClass) return undefined;
    const isConstructor = member === "<init>";
    const found = findDeclared(
      isConstructor ? declarations.filter((it) => it.owner === target) : declarations,
      member,
      descriptor,
    );
    if (!found) {
      const isUncertain = isConstructor
        ? !this.fromPlatform(target)
        : opaque.some((it) => mayInheritFrom(it, member));
      if (isUncertain) return undefined;
      return descriptor.startsWith("(") ? "NoSuchMethodError" : "NoSuchFieldError";
    }
    const { access } = found.member;
    if (access === undefined) return undefined;
    if (found.member.isStatic !== (isStatic ?? false)) return "IncompatibleClassChangeError";
    const isOutOfReach = access === "package" && packageOf(from) !== packageOf(found.owner);
    return access === "private" || isOutOfReach ? "IllegalAccessError" : undefined;
  }

  private learn(name: string): Hierarchy {
    const hierarchy: Hierarchy = { declarations: [], opaque: [], hasPlatformClass: false };
    this.hierarchies.set(name, hierarchy);
    const seen = new Set<string>();
    const pending = [name];
    for (let owner; (owner = pending.pop()) !== undefined;) {
      if (seen.has(owner)) continue;
      seen.add(owner);
      const platform = this.fromPlatform(owner);
      const packaged = this.fromApp(owner)?.facts;
      const memberLists = platform ? [platformMembers(owner)] : [packaged?.fields, packaged?.methods];
      const header = platform ?? packaged;
      if (!memberLists[0] || !header) {
        hierarchy.opaque.push(owner);
        continue;
      }
      hierarchy.hasPlatformClass ||= platform !== undefined;
      for (const members of memberLists) if (members) hierarchy.declarations.push({ owner, members });
      pending.push(...header.interfaces, header.superName ?? "java.lang.Object");
    }
    return hierarchy;
  }
}

function findDeclared(
  declarations: Hierarchy["declarations"],
  name: string,
  descriptor: string,
): { owner: string; member: Member } | undefined {
  for (const { owner, members } of declarations) {
    const member = members.find((it) => it.name === name && it.descriptor === descriptor);
    if (member) return { owner, member };
  }
  return undefined;
}
