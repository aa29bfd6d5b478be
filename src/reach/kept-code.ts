// The edges to what keep rules keep: those of the app's SDKs, and some like the Android Gradle plugin's own.
import { Access, is } from "../code/access.js";
import { Flag } from "../code/index-rows.js";
import { type Method, NONE } from "../code/model.js";
import { compareText, distinct, lazy } from "../collections.js";
import { isBuiltApp } from "../inputs/artifacts.js";
import { frameworkClasses, frameworkSuperclassesOf } from "../platform/framework.js";
import type { AppClass } from "../program/app-class.js";
import { ANY_PARAMETERS, type ClassPattern, type KeepRule, parseKeepRules } from "../readers/keep-rules.js";
import { type CallGraph, type Edge, edge, type Node, type Reason, type Type } from "./call-graph.js";
import { textsOf } from "./entry-points.js";
import { Rank } from "./paths.js";
import type { Roots } from "./roots.js";
import { RuleMatcher } from "./rule-matcher.js";
import { filledIn, prefixOf } from "./wildcards.js";

const KEPT: Reason = { assumed: "kept by an SDK's rules", rank: Rank.declared };

const DEFAULT_RULES = `
-keepclassmembers class * { @android.webkit.JavascriptInterface <methods>; }
-keepclassmembers class * {
  private void writeObject(java.io.ObjectOutputStream); private void readObject(java.io.ObjectInputStream);
  private void readObjectNoData(); java.lang.Object writeReplace(); java.lang.Object readResolve();
}`;

/** For a scan without the app's layouts. */
const INFLATABLE = `
-keepclasseswithmembers class * { <init>(android.content.Context, android.util.AttributeSet, ...); }
${["android.app", "android.support.v4.app", "androidx.fragment.app"]
  .flatMap((it) =>
    ["", "Dialog", "List"].map((kind) => `-keep class * extends ${it}.${kind}Fragment { <init>(); }`),
  )
  .join("\n")}`;

interface Rule extends KeepRule {
  reason: Reason;
}

export class KeptCode {
  private readonly matcher: RuleMatcher;
  private readonly rules: Rule[];
  /** Those that keep members only once their class is used, and that have no condition. */
  private readonly memberRules: Rule[];
  private readonly sliceNames: () => string[];
  private readonly allNames: () => string[];

  constructor(
    private readonly graph: CallGraph,
    private readonly roots: Roots,
  ) {
    const { program } = graph;
    const parse = (text: string, reason: Reason): Rule[] =>
      parseKeepRules(text).rules.map((it) => ({ ...it, reason }));
    const hasLayouts =
      program.hasAllResources || program.artifacts.some((it) => isBuiltApp(it) && it.hasResourceTable);
    const all = [
      ...parse(DEFAULT_RULES, { assumed: "called back by Android or the JDK" }),
      ...parse(hasLayouts ? "" : INFLATABLE, { ...KEPT, assumed: "a layout can inflate it" }),
      ...(roots.isAssumed ? [] : distinct(textsOf(program).flatMap((it) => it.keepRules))).flatMap((it) =>
        parse(it, KEPT),
      ),
    ];
    const isOfUsedClass = (it: Rule): boolean => it.kind === "keepclassmembers" && !it.condition;
    [this.memberRules, this.rules] = [all.filter(isOfUsedClass), all.filter((it) => !isOfUsedClass(it))];
    this.matcher = new RuleMatcher(graph);
    const sorted = (classes: Iterable<AppClass>): string[] =>
      distinct(Array.from(classes, (it) => it.name)).sort(compareText);
    this.sliceNames = lazy(() => sorted([...graph.slice].filter((it) => !program.bundled.has(it))));
    this.allNames = lazy(() => sorted(program.index.classes));
  }

  entryPoints(): Edge[] {
    return this.rules.flatMap((rule) => {
      const { condition, subject } = rule;
      if (!condition)
        return this.subjectsOf(rule, subject).flatMap((type) => this.edgesTo(type, rule, undefined));
      const isFixed = !JSON.stringify(subject).match(/<\d+>/);
      const fixed = isFixed ? this.subjectsOf(rule, subject) : undefined;
      // The usual rule keeps the very class that meets its condition, so only the slice's classes matter.
      const among =
        subject.names[0]?.pattern === "<1>" && condition.names[0]?.pattern === "**"
          ? this.sliceNames
          : this.allNames;
      return (fixed?.length === 0 ? [] : this.candidatesFor(condition, among)).flatMap((name) => {
        const captures = this.matcher.capturesOf(condition, name);
        const subjects = captures ? (fixed ?? this.subjectsOf(rule, withCaptures(subject, captures))) : [];
        return subjects.length > 0 ? this.edgesIf(this.graph.type(name), condition, subjects, rule) : [];
      });
    });
  }

  /** For a class that has been loaded. */
  edgesFrom(loaded: Node): Edge[] {
    const { type } = loaded;
    const applies = ({ subject }: Rule): boolean =>
      this.matcher.capturesOf(subject, type.name) !== undefined && this.matcher.fits(subject, type);
    return type.isBundled
      ? []
      : this.memberRules.filter(applies).flatMap((rule) => this.edgesTo(type, rule, undefined));
  }

  /** A condition holds only for a class that is used. The graph knows that of the slice's classes alone. */
  private edgesIf(tested: Type, condition: ClassPattern, subjects: readonly Type[], rule: Rule): Edge[] {
    if (!tested.isInSlice && !tested.definitions.some((it) => this.roots.isMentioned(it))) return [];
    if (!this.matcher.fits(condition, tested) || !this.matcher.hasAllMembers(condition, tested)) return [];
    const triggers = tested.isInSlice ? [tested.at("loaded"), tested.at("named")] : [undefined];
    return subjects.flatMap((type) => triggers.flatMap((needs) => this.edgesTo(type, rule, needs)));
  }

  /** A rule keeps the methods that a class inherits too. One without members keeps the default constructor. */
  private edgesTo(type: Type, { kind, subject: { members }, reason }: Rule, needs: Node | undefined): Edge[] {
    const { graph, matcher } = this;
    const isKept = (method: Method): boolean =>
      members.some((it) => matcher.isMatch(it, method)) ||
      (kind === "keep" && members.length === 0 && method.name + method.descriptor === "<init>()V");
    const methods = graph
      .supertypesOf(type)
      .flatMap((it) => (it.isInSlice && !it.isBundled ? graph.methodsOf(it, isKept) : []))
      .filter((it) => it.type === type || !(is(it.method, Access.private) || it.method.name.startsWith("<")));
    // A kept method can be called on any subclass or implementation that there is an object of.
    const nodes = methods.map((it) =>
      is(it.method, Access.static | Access.private) || it.method.name === "<init>"
        ? it
        : graph.callOf(type, it.method),
    );
    if (kind === "keepclassmembers")
      return nodes.map((it) => edge(type.at("loaded"), it, reason, NONE, needs));
    return [...nodes, type.at("initialised"), type.at("instantiated")].map((it) =>
      edge(undefined, it, reason, NONE, needs),
    );
  }

  private subjectsOf({ kind }: Rule, pattern: ClassPattern): Type[] {
    const { graph, matcher } = this;
    const needsMembers = kind === "keepclasseswithmembers";
    return this.candidatesFor(needsMembers ? pattern : { ...pattern, members: [] }, this.sliceNames)
      .flatMap((name) => (matcher.capturesOf(pattern, name) && graph.findInSlice(name)) || [])
      .filter(
        (it) =>
          !it.isBundled && matcher.fits(pattern, it) && (!needsMembers || matcher.hasAllMembers(pattern, it)),
      );
  }

  /** The names that may match, as far as the index tells. That spares decoding every class for a rule about `*`. */
  private candidatesFor(
    { names, supertype, annotations, members }: ClassPattern,
    among: () => string[],
  ): string[] {
    const { index } = this.graph.program;
    const prefixes = names.at(-1)?.isNegated
      ? [""]
      : names.flatMap((it) => (it.isNegated ? [] : prefixOf(it.pattern)));
    if (prefixes.every(Boolean)) return distinct(prefixes.flatMap((it) => startingWith(it, among())));
    const namesOf = (classes: Iterable<AppClass>): string[] => distinct(Array.from(classes, (it) => it.name));
    const matching = (pattern: string): string[] =>
      prefixOf(pattern) === pattern
        ? [pattern]
        : startingWith(prefixOf(pattern), this.allNames()).filter((it) => this.matcher.match(pattern, it));
    // The index has no mentions of the JDK.
    const isIndexed = (pattern: string): boolean =>
      prefixOf(pattern).includes(".") && !pattern.startsWith("java.") && !pattern.endsWith("]");
    const mentioned = [
      ...annotations,
      ...members.flatMap((it) =>
        [...it.annotations, it.type, ...it.parameters].filter((name) => name !== ANY_PARAMETERS),
      ),
    ];
    const needed = mentioned.findLast(isIndexed);
    if (needed) return namesOf(matching(needed).flatMap((it) => index.mentioning(it)));
    if (supertype && isIndexed(supertype.name)) {
      const ofFramework = frameworkClasses().filter((it) =>
        frameworkSuperclassesOf(it).includes(supertype.name),
      );
      return namesOf(index.subtypesOf([...matching(supertype.name), ...ofFramework]));
    }
    const needsNative = members.some((it) => it.required & Access.native);
    return needsNative ? namesOf(index.classes.filter((it) => it.has(Flag.hasNative))) : among();
  }
}

/** With what the condition's wildcards stand for in place of `<1>` and the like. */
function withCaptures(pattern: ClassPattern, captures: readonly string[]): ClassPattern {
  const { names, supertype } = pattern;
  return {
    ...pattern,
    names: names.map((it) => ({ ...it, pattern: filledIn(it.pattern, captures) })),
    supertype: supertype && { ...supertype, name: filledIn(supertype.name, captures) },
  };
}

function startingWith(prefix: string, sorted: readonly string[]): string[] {
  let low = 0;
  for (let high = sorted.length; low < high;) {
    const middle = (low + high) >>> 1;
    if ((sorted[middle] ?? "") < prefix) low = middle + 1;
    else high = middle;
  }
  let end = low;
  while (sorted[end]?.startsWith(prefix)) end++;
  return sorted.slice(low, end);
}
