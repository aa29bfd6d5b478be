// Whether a class or a member of Android's is as the code that uses it expects.
import { Access, is } from "../code/access.js";
import { type ClassDef, isMethod } from "../code/model.js";
import { classesIn, packageOf } from "../code/names.js";
import { canThrow } from "../code/sites.js";
import { levelsIn } from "../platform/levels.js";
import { isLegacyClass } from "../platform/libraries.js";
import type { Site } from "../program/app-class.js";
import { DETACHED_FROM } from "./device.js";
import { errorAt, type LinkError, type Linking } from "./link-error.js";

/** On API 28 the legacy library is in the app's own class loader, and so shares packages with the app. */
const IN_OTHER_LOADER = ~levelsIn({ min: DETACHED_FROM, max: DETACHED_FROM });

/** Undefined if the site links, or if that is not certain. */
export function accessErrorAt(site: Site, linking: Linking): LinkError | undefined {
  const { device, hierarchy } = linking;
  const { target, member: name, descriptor = "" } = site;
  if (takesRelocatedType(site, linking)) return errorAt(site, "relocated-type", absenceOf(descriptor));
  const named = hierarchy.classNamed(target);
  if (named && hierarchy.isAndroids(target) && !is(named.code, Access.public) && canThrow(site))
    return refusal(site, named);
  if (name === undefined) return undefined;

  const reference = { owner: target, name, descriptor };
  const found = hierarchy.resolve(reference);
  if (!found)
    return hierarchy.lacks(reference) ? errorAt(site, "absent-member", absenceOf(descriptor)) : undefined;
  const owner = found.owner;
  const member = found.members[0];
  if (!hierarchy.isAndroids(owner.name)) return undefined;
  if (device.shrinker?.alters(reference) || classesIn(descriptor).some((it) => device.isRenamed(it)))
    return errorAt(site, "renamed-member", absenceOf(descriptor));
  if (is(member, Access.static) !== site.isStatic)
    return errorAt(site, "static-mismatch", "IncompatibleClassChangeError");
  if (is(member, Access.private)) return errorAt(site, "inaccessible", "IllegalAccessError");
  const isInherited =
    is(member, Access.protected) && hierarchy.supertypesOf(site.owner.name).all.has(owner.name);
  if (!is(member, Access.public) && !isInherited) return refusal(site, owner);
  return member.since
    ? errorAt(site, "absent-member", absenceOf(descriptor), { levels: levelsIn({ max: member.since - 1 }) })
    : undefined;
}

export function absenceOf(descriptor: string): string {
  return isMethod({ descriptor }) ? "NoSuchMethodError" : "NoSuchFieldError";
}

/** Two classes of one package are strangers if they have different class loaders. */
function refusal(site: Site, owner: ClassDef): LinkError {
  const sharesPackage = packageOf(site.owner.name) === packageOf(owner.name) && isLegacyClass(owner.name);
  const levels = sharesPackage ? IN_OTHER_LOADER : undefined;
  return errorAt(site, "inaccessible", "IllegalAccessError", { levels });
}

/** Android's classes take and return its own copy of a library, so relocated code cannot use them. */
function takesRelocatedType(
  { target, member, descriptor = "" }: Site,
  { program, device, hierarchy }: Linking,
): boolean {
  if (member === undefined || !hierarchy.isAndroids(target)) return false;
  const { libraries } = program;
  if (
    libraries.mayOccurIn(descriptor) &&
    classesIn(descriptor).some((it) => libraries.isRelocated(it) || device.isMoved(it))
  )
    return true;
  return (
    device.changes.moved !== undefined &&
    [...hierarchy.supertypesOf(target).all].some((it) => device.isMoved(it))
  );
}
