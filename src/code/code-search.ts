// Narrows a class's methods down to those worth decoding. Dex code has no cheaper way than to decode them all.
import type { ClassCode, Method } from "./model.js";

/** At least those that use a member of this name. */
export function methodsUsingMember({ search, methods }: ClassCode, name: string): readonly Method[] {
  return search?.methodsUsingMember(name) ?? methods;
}

/** At least those with an instruction that names the class, or a member through it. */
export function methodsUsingClass({ search, methods }: ClassCode, name: string): readonly Method[] {
  return search?.methodsUsingClass(name) ?? methods;
}

/** At least those that load a string or a class literal with this text in it. */
export function methodsLoading({ search, methods }: ClassCode, part: string): readonly Method[] {
  return search?.methodsLoading(part) ?? methods;
}

/** At least those that call Class.forName or a loader's loadClass. */
export function methodsLookingUp(code: ClassCode): Method[] {
  const found = new Set([...methodsUsingMember(code, "forName"), ...methodsUsingMember(code, "loadClass")]);
  return code.methods.filter((it) => found.has(it));
}
