// Holds the patterns of keep rules to classes and members.
import { type Declaration, type Field, isMethod, type Method } from "../code/model.js";
import { parameterTypes, resultType } from "../code/names.js";
import { lazy, memoised } from "../collections.js";
import { LimitError } from "../errors.js";
import { frameworkSuperclassesOf } from "../platform/framework.js";
import {
  ANY_PARAMETERS,
  ANY_TYPE,
  type ClassPattern,
  type MemberPattern,
  type Modifiers,
} from "../readers/keep-rules.js";
import type { CallGraph, Type } from "./call-graph.js";
import { Pattern } from "./wildcards.js";

/** How often rules may be tried on classes. Only a rule that starts with a wildcard is tried on many. */
const MAX_ATTEMPTS = 20_000_000;
const PRIMITIVE = /^(void|boolean|byte|char|short|int|long|float|double)$/;

export class RuleMatcher {
  private readonly patternOf = memoised((text: string) => new Pattern(text));
  private attempts = 0;

  constructor(private readonly graph: CallGraph) {}

  /** What each wildcard of the class's name stands for. Undefined if the name does not match. */
  capturesOf({ names }: ClassPattern, className: string): string[] | undefined {
    if (++this.attempts > MAX_ATTEMPTS)
      throw new LimitError("its keep rules are over the limit of 20 million tries on its classes");
    for (const { pattern, isNegated } of names) {
      const captures = this.match(pattern, className);
      if (captures) return isNegated ? undefined : captures;
    }
    return names.at(-1)?.isNegated ? [] : undefined;
  }

  /** Its modifiers, annotations and supertype. */
  fits(pattern: ClassPattern, type: Type): boolean {
    const { supertype } = pattern;
    if (!type.definitions.some((it) => this.hasModifiers(pattern, it.code))) return false;
    const isIt = ({ name, definitions }: Type): boolean =>
      [name, ...frameworkSuperclassesOf(name)].some((it) => this.match(supertype?.name ?? "", it)) &&
      (supertype?.annotations ?? []).every((annotation) =>
        definitions.some((it) => this.hasAnnotation(annotation, it.code)),
      );
    return !supertype || this.graph.supertypesOf(type).slice(1).some(isIt);
  }

  hasAllMembers({ members }: ClassPattern, { definitions }: Type): boolean {
    const declared = definitions.flatMap(({ code }) => [...code.fields, ...code.methods]);
    return members.every((pattern) => declared.some((it) => this.isMatch(pattern, it)));
  }

  isMatch(pattern: MemberPattern, member: Field | Method): boolean {
    const { name, descriptor } = member;
    if (pattern.of === (isMethod(member) ? "fields" : "methods") || !this.hasModifiers(pattern, member))
      return false;
    if (pattern.name !== "*" && !this.match(pattern.name, name)) return false;
    return (
      (pattern.type === ANY_TYPE || this.isTypeMatch(pattern.type, resultType(descriptor))) &&
      (!isMethod(member) ||
        this.areTypesMatch(
          pattern.parameters,
          lazy(() => parameterTypes(descriptor)),
        ))
    );
  }

  match(pattern: string, text: string): string[] | undefined {
    return pattern === "**" ? [text] : this.patternOf(pattern).match(text);
  }

  private areTypesMatch(patterns: readonly string[], types: () => string[]): boolean {
    const rest = patterns.indexOf(ANY_PARAMETERS);
    if (rest === 0) return true;
    const isOfLength = rest < 0 ? types().length === patterns.length : types().length >= rest;
    return (
      isOfLength &&
      patterns
        .slice(0, rest < 0 ? undefined : rest)
        .every((it, index) => this.isTypeMatch(it, types()[index] ?? ""))
    );
  }

  /** `%` is any primitive. Other wildcards, but for `***`, match neither a primitive nor an array's brackets. */
  private isTypeMatch(pattern: string, type: string): boolean {
    if (pattern === ANY_TYPE || pattern === type || /^<\d+>$/.test(pattern)) return true;
    if (pattern.endsWith("[]") || type.endsWith("[]"))
      return (
        pattern.endsWith("[]") &&
        type.endsWith("[]") &&
        this.isTypeMatch(pattern.slice(0, -2), type.slice(0, -2))
      );
    return PRIMITIVE.test(type) ? pattern === "%" : this.match(pattern, type) !== undefined;
  }

  private hasModifiers(
    { anyAccess, required, forbidden, annotations }: Modifiers,
    declaration: Declaration,
  ): boolean {
    const { flags } = declaration;
    if ((anyAccess && !(flags & anyAccess)) || (flags & required) !== required || flags & forbidden)
      return false;
    return annotations.every((it) => this.hasAnnotation(it, declaration));
  }

  private hasAnnotation(pattern: string, { annotations }: Declaration): boolean {
    return annotations.some(({ type = "", retention }) => retention !== "part" && this.match(pattern, type));
  }
}
