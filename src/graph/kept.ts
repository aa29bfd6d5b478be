import { ClassWord, MethodWord } from "../readers/calls/call-facts.js";
import type { ClassPattern, KeepRule, MemberPattern, Modifiers } from "../readers/keep-rules.js";
import { parameterTypes } from "../readers/names.js";
import type { Definition, Method } from "./call-graph.js";
import type { Hierarchy } from "./hierarchy.js";

/** The methods of a class that a rule keeps. Undefined if the rule is not about the class. */
export function keptBy(
  { kind, subject, condition }: KeepRule,
  definition: Definition,
  hierarchy: Hierarchy,
): Method[] | undefined {
  if (!isClassMatch(subject, definition, hierarchy)) return undefined;
  if (condition && !(isClassMatch(condition, definition, hierarchy) && hasMembers(condition, definition)))
    return undefined;
  if (kind === "keepclasseswithmembers" && !hasMembers(subject, definition)) return undefined;
  const keepsConstructor = kind === "keep" && subject.members.length === 0;
  return definition.type.allMethods.filter((method) =>
    keepsConstructor
      ? method.signature.text === "<init>()V"
      : subject.members.some((it) => isMethodMatch(it, method)),
  );
}

function isClassMatch(
  pattern: ClassPattern,
  { type, flags, part, at }: Definition,
  hierarchy: Hierarchy,
): boolean {
  const name = pattern.names.find((it) => it.pattern.test(type.name));
  if (name ? name.isNegated : !pattern.names.at(-1)?.isNegated) return false;
  if (!hasModifiers(pattern, flags, () => part.list(at + ClassWord.annotations))) return false;
  const { supertype } = pattern;
  if (!supertype) return true;
  const { packaged, outside } = hierarchy.lineageOf(type);
  return (
    packaged.some((it) => it !== type && supertype.test(it.name)) ||
    outside.some((it) => supertype.test(it.name))
  );
}

/** Of fields, only the annotations are known. */
function hasMembers({ members }: ClassPattern, { type, part, at }: Definition): boolean {
  return members.every((member) =>
    member.method
      ? type.allMethods.some((method) => isMethodMatch(member, method))
      : !member.annotation ||
        part.list(at + ClassWord.fieldAnnotations).some((it) => member.annotation?.test(it)),
  );
}

function isMethodMatch(pattern: MemberPattern, { flags, signature, definition, at }: Method): boolean {
  if (
    !pattern.method ||
    !hasModifiers(pattern, flags, () => definition.part.list(at + MethodWord.annotations))
  )
    return false;
  const { name, text } = signature;
  return pattern.method.test(`${name}(${parameterTypes(text.slice(name.length)).join(",")})`);
}

function hasModifiers(
  { anyAccess, required, forbidden, annotation }: Modifiers,
  flags: number,
  annotations: () => string[],
): boolean {
  if ((anyAccess && !(flags & anyAccess)) || (flags & required) !== required || flags & forbidden)
    return false;
  return !annotation || annotations().some((it) => annotation.test(it));
}
