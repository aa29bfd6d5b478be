import type { Use } from "../code/facts.js";
import { Access, is } from "../platform/access.js";
import { mayInheritFrom } from "../platform/classes.js";
import { packageOf } from "../wording.js";
import type { Resolver } from "./resolver.js";

export type LinkError =
  "NoSuchMethodError" | "NoSuchFieldError" | "IllegalAccessError" | "IncompatibleClassChangeError";

/** The error that one of Android's classes causes for this use. Undefined if it links, or if that is not certain. */
export function linkErrorOf(resolver: Resolver, use: Use, from: string): LinkError | undefined {
  const { target: owner, member: name = "", descriptor = "", isStatic = false } = use;
  const found = resolver.resolve({ owner, name, descriptor });
  if (!found) {
    const types = name === "<init>" ? [owner] : [...resolver.lineageOf(owner).types];
    const isCertain =
      types.some((it) => resolver.fromPlatform(it) && resolver.isKnown(it)) &&
      types.every((it) => resolver.isKnown(it) || !mayInheritFrom(it, name));
    if (!isCertain) return undefined;
    return descriptor.startsWith("(") ? "NoSuchMethodError" : "NoSuchFieldError";
  }
  if (!resolver.fromPlatform(found.owner)) return undefined;
  const [member] = found.members;
  if (is(member, Access.static) !== isStatic) return "IncompatibleClassChangeError";
  if (is(member, Access.public)) return undefined;
  const isHeir = is(member, Access.protected) && resolver.lineageOf(from).types.has(found.owner);
  const isNeighbour = !is(member, Access.private) && packageOf(from) === packageOf(found.owner);
  return isHeir || isNeighbour ? undefined : "IllegalAccessError";
}
