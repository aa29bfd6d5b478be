// The faults of a class whose supertype is final or abstract only in Android's copy.
import { Access, is } from "../code/access.js";
import type { ClassCode, Member } from "../code/model.js";
import { codeSite } from "../code/sites.js";
import { areSame } from "../collections.js";
import type { AppClass } from "../program/app-class.js";
import { type Fault, type LinkError, type Linking, madeUpSite } from "./link-error.js";

/** They are the same on each device that loads the same supertypes. */
const known = new WeakMap<AppClass, { supertypes: unknown[]; errors: LinkError[] }>();

export function inheritanceErrors(owner: AppClass, linking: Linking): LinkError[] {
  const { hierarchy } = linking;
  if (!linking.involvesAndroid(owner.name)) return [];
  const supertypes = Array.from(
    hierarchy.supertypesOf(owner.name).all,
    (it) => hierarchy.classNamed(it) ?? it,
  );
  let found = known.get(owner);
  if (!found || !areSame(found.supertypes, supertypes))
    known.set(owner, (found = { supertypes, errors: findErrors(owner, linking) }));
  return found.errors;
}

function findErrors(owner: AppClass, linking: Linking): LinkError[] {
  const { hierarchy } = linking;
  const errors: LinkError[] = [];
  const add = (fault: Fault, exception: string, { name, flags }: ClassCode, method?: Member): void => {
    const site = codeSite(flags & Access.interface ? "implements" : "extends", name);
    const when = fault === "abstract-method" ? "instantiated" : "loaded";
    const isDoubtful =
      fault === "abstract-method" && method && !isSurelyCalled(name, method, linking) ? true : undefined;
    errors.push({ site: madeUpSite(owner, site, method), fault, exception, when, isDoubtful });
  };
  const reported = new Set<string>();
  for (const name of hierarchy.supertypesOf(owner.name).all) {
    const supertype = hierarchy.classNamed(name);
    if (!supertype || !hierarchy.isAndroids(name)) continue;
    const { code } = supertype;
    if (name === owner.code.superName && is(code, Access.final)) add("final-class", "VerifyError", code);
    for (const method of code.methods.filter((it) => !is(it, Access.static))) {
      const key = method.name + method.descriptor;
      if (is(method, Access.final) && hierarchy.declaredIn(owner.name, method))
        add("final-method", "LinkageError", code, method);
      if (!is(method, Access.abstract) || reported.has(key) || !leavesAbstract(owner, method, linking))
        continue;
      reported.add(key);
      add("abstract-method", "AbstractMethodError", code, method);
    }
  }
  return errors;
}

/**
 * The legacy library calls all that it leaves abstract. The others have interfaces that grew over the years, and old
 * classes work without the newer methods as long as nothing asks for those.
 */
function isSurelyCalled(supertype: string, { name, descriptor }: Member, { program }: Linking): boolean {
  return program.libraries.isDetachable(supertype) || program.membersUsedOn(supertype).has(name + descriptor);
}

function leavesAbstract(owner: AppClass, method: Member, { program, hierarchy }: Linking): boolean {
  return (
    !is(owner.code, Access.abstract | Access.interface) &&
    hierarchy
      .select(owner.name, method)
      .every(({ members }) => members.every((it) => is(it, Access.abstract))) &&
    !hierarchy.supertypesOf(owner.name).superclasses.some((it) => hierarchy.mayHaveUnknown(it)) &&
    // Where all code counts as running, so does a class that nothing could ever instantiate.
    program.index.mentioning(owner).length > 0
  );
}
