// What an SDK's keep rules keep, as R8 reads them.
import type { Declaration } from "../code/model.js";
import { parameterTypes } from "../code/names.js";
import { compareText, distinct, getOrAdd } from "../collections.js";
import { LimitError } from "../errors.js";
import { Access, is } from "../platform/access.js";
import { frameworkSuperclassesOf } from "../platform/classes.js";
import {
  type ClassPattern,
  type KeepRule,
  type MemberPattern,
  type Modifiers,
  parseKeepRules,
} from "../readers/keep-rules.js";
import type { CallGraph, MethodNode, Type } from "./call-graph.js";
import { filledIn, Pattern } from "./wildcards.js";

/** How often rules may be tried on classes. Only a rule that starts with a wildcard is tried on many. */
const MAX_ATTEMPTS = 20_000_000;
/** A condition that names more classes counts as met, since each would have to be decoded to tell. */
const MAX_CANDIDATES = 500;
const BACK_REFERENCE = /<\d+>/;

/** Returns what is kept outright, and marks the methods that are kept only while their class is used. */
export function applyKeepRules(
  texts: readonly string[],
  graph: CallGraph,
): { type: Type; methods: MethodNode[] }[] {
  const matcher = new RuleMatcher(graph);
  const kept: { type: Type; methods: MethodNode[] }[] = [];
  for (const rule of texts.flatMap(parseKeepRules)) {
    for (const type of matcher.subjectsOf(rule)) {
      const methods = matcher.keptMethodsOf(rule, type);
      if (rule.kind === "keepclassmembers") type.keptMethods.push(...methods);
      else kept.push({ type, methods });
    }
  }
  return kept;
}

class RuleMatcher {
  private readonly patterns = new Map<string, Pattern>();
  /** The names in the slice, sorted, so that those with a prefix lie together. */
  private readonly names: string[];
  private attempts = 0;

  constructor(private readonly graph: CallGraph) {
    this.names = distinct(Array.from(graph.slice, (it) => it.name)).sort(compareText);
  }

  subjectsOf({ kind, subject, condition }: KeepRule): Type[] {
    const { graph } = this;
    const isSubject = (type: Type, pattern = subject): boolean =>
      !type.isWatched &&
      this.fits(pattern, type) &&
      (kind !== "keepclasseswithmembers" || this.hasMembers(subject, type));
    const holdsFor = (name: string): boolean =>
      !condition || (this.fits(condition, graph.type(name)) && this.hasMembers(condition, graph.type(name)));
    const named = (names: ClassPattern["names"]): Type[] =>
      this.namedBy(names).map((name) => graph.type(name));
    if (!condition) return named(subject.names).filter((it) => isSubject(it));
    const { supertype = "" } = subject;
    if (BACK_REFERENCE.test(supertype)) {
      const isBelow = (above: string): boolean => {
        const captures = this.capturesOf(condition.names, above);
        return captures !== undefined && filledIn(supertype, captures) === above && holdsFor(above);
      };
      return named(subject.names).filter(
        (type) =>
          isSubject(type, { ...subject, supertype: undefined }) &&
          graph
            .lineageOf(type)
            .slice(1)
            .some(({ name }) => isBelow(name)),
      );
    }
    if (!subject.names.some(({ pattern }) => BACK_REFERENCE.test(pattern))) {
      const types = named(subject.names).filter((it) => isSubject(it));
      const candidates = types.length > 0 ? this.candidatesFor(condition) : [];
      return candidates.length > MAX_CANDIDATES || candidates.some(({ name }) => holdsFor(name)) ? types : [];
    }
    // The usual rule keeps the very class that meets its condition, so only the slice's classes matter.
    const isOfItself = /^<1>,\*\*?$/.test(
      [...subject.names, ...condition.names].map((it) => it.pattern).join(),
    );
    return this.candidatesFor(condition, isOfItself ? this.names : undefined).flatMap(
      ({ name, captures }) => {
        const found = named(subject.names.map((it) => ({ ...it, pattern: filledIn(it.pattern, captures) })));
        return found.length > 0 && holdsFor(name) ? found.filter((it) => isSubject(it)) : [];
      },
    );
  }

  /** A rule keeps the methods that a class inherits too. One without members keeps the default constructor. */
  keptMethodsOf({ kind, subject: { members } }: KeepRule, type: Type): MethodNode[] {
    const { graph } = this;
    if (kind === "keep" && members.length === 0)
      return graph
        .methodsOf(type)
        .filter(({ method }) => method.name === "<init>" && method.descriptor === "()V");
    return graph
      .lineageOf(type)
      .filter((it) => it.isInSlice && !it.isWatched)
      .flatMap((it) => graph.methodsOf(it))
      .filter((it) => it.type === type || !(is(it.method, Access.private) || it.method.name.startsWith("<")))
      .filter((it) => members.some((member) => this.isMethodMatch(member, it)));
  }

  private namedBy(patterns: ClassPattern["names"]): string[] {
    const { names } = this;
    const prefixes = patterns.at(-1)?.isNegated
      ? [""]
      : patterns.flatMap((it) => (it.isNegated ? [] : it.pattern.split(/[*?<]/, 1)));
    const candidates = prefixes.flatMap((prefix) => {
      let low = 0;
      for (let high = names.length; low < high;) {
        const middle = (low + high) >>> 1;
        if ((names[middle] ?? "") < prefix) low = middle + 1;
        else high = middle;
      }
      let end = low;
      while (names[end]?.startsWith(prefix)) end++;
      return names.slice(low, end);
    });
    return distinct(candidates).filter((name) => this.capturesOf(patterns, name));
  }

  /** A condition can be about any class of the app. */
  private candidatesFor(
    { names }: ClassPattern,
    among?: readonly string[],
  ): { name: string; captures: string[] }[] {
    const isLiteral = names.every(({ pattern, isNegated }) => !isNegated && !/[*?<]/.test(pattern));
    const all =
      among ?? (isLiteral ? names.map((it) => it.pattern) : this.graph.index.classes.map((it) => it.name));
    return all.flatMap((name) => {
      const captures = this.capturesOf(names, name);
      return captures ? { name, captures } : [];
    });
  }

  private capturesOf(patterns: ClassPattern["names"], name: string): string[] | undefined {
    if (++this.attempts > MAX_ATTEMPTS)
      throw new LimitError("its keep rules are over the limit of 20 million tries on its classes");
    for (const { pattern, isNegated } of patterns) {
      const captures = this.match(pattern, name);
      if (captures) return isNegated ? undefined : captures;
    }
    return patterns.at(-1)?.isNegated ? [] : undefined;
  }

  private fits(pattern: ClassPattern, type: Type): boolean {
    const { graph } = this;
    const { supertype } = pattern;
    if (!type.definitions.some((it) => this.hasModifiers(pattern, graph.index.codeOf(it)))) return false;
    if (supertype === undefined) return true;
    const above = graph
      .lineageOf(type)
      .slice(1)
      .flatMap(({ name }) => [name, ...frameworkSuperclassesOf(name)]);
    return above.some((name) => this.match(supertype, name));
  }

  private hasMembers({ members }: ClassPattern, type: Type): boolean {
    const { graph } = this;
    return members.every(
      (member) =>
        graph.methodsOf(type).some((it) => this.isMethodMatch(member, it)) ||
        graph
          .fieldsOf(type)
          .some(
            (it) =>
              member.field !== undefined &&
              this.match(member.field, it.name) &&
              this.hasModifiers(member, it),
          ),
    );
  }

  private isMethodMatch(pattern: MemberPattern, { method }: MethodNode): boolean {
    if (pattern.method === undefined || !this.hasModifiers(pattern, method)) return false;
    return (
      pattern.method === "**" ||
      this.match(pattern.method, `${method.name}(${parameterTypes(method.descriptor).join(",")})`) !==
        undefined
    );
  }

  private hasModifiers(
    { anyAccess, required, forbidden, annotation }: Modifiers,
    { flags, annotations }: Declaration,
  ): boolean {
    if ((anyAccess && !(flags & anyAccess)) || (flags & required) !== required || flags & forbidden)
      return false;
    return (
      annotation === undefined ||
      annotations.some(({ type = "", retention }) => retention !== "part" && this.match(annotation, type))
    );
  }

  private match(pattern: string, text: string): string[] | undefined {
    if (pattern === "**") return [text];
    return /[*?<]/.test(pattern)
      ? getOrAdd(this.patterns, pattern, () => new Pattern(pattern)).match(text)
      : pattern === text
        ? []
        : undefined;
  }
}
