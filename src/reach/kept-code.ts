// The edges to what keep rules keep: those of the app's SDKs, and some like the Android Gradle plugin's own.
import { Access, is } from "../code/access.js";
import { type Method, NONE } from "../code/model.js";
import { getOrAdd } from "../collections.js";
import { isBuiltApp } from "../inputs/artifacts.js";
import type { AppClass } from "../program/app-class.js";
import { RuleMatcher, withCaptures } from "../program/rule-matcher.js";
import { prefixOf } from "../program/wildcards.js";
import { type KeepRule, type KeepRules, parseKeepRules } from "../readers/keep-rules/index.js";
import type { ClassPattern } from "../readers/keep-rules/patterns.js";
import { type CallGraph, type Edge, edge, type Node, type Reason, type Type } from "./call-graph.js";
import { CALLBACK } from "./calls.js";
import { Rank } from "./path.js";
import type { Roots } from "./roots.js";

const KEPT: Reason = { assumed: "kept", rank: Rank.declared };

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
  /** What the name of each class that it keeps starts with. */
  prefix: string;
}

/** A class that an `-if` may hold for, and what the rule then keeps. */
interface Case {
  tested: string;
  subject: ClassPattern;
}

export class KeptCode {
  private readonly matcher: RuleMatcher;
  private readonly rules: Rule[];
  private readonly cases = new Map<Rule, Case[]>();

  constructor(
    private readonly graph: CallGraph,
    roots: Roots,
  ) {
    const { program } = graph;
    const rulesIn = ({ rules }: KeepRules, reason: Reason): Rule[] =>
      rules
        .filter((it) => !it.allowsShrinking)
        .map((it) => ({
          ...it,
          reason,
          prefix: prefixOf(onlyNameIn(it.subject) ?? ""),
        }));
    const hasLayouts =
      program.hasAllResources || program.artifacts.some((it) => isBuiltApp(it) && it.hasResourceTable);
    this.rules = [
      ...rulesIn(parseKeepRules(DEFAULT_RULES), CALLBACK),
      ...rulesIn(parseKeepRules(hasLayouts ? "" : INFLATABLE), { ...KEPT, assumed: "inflated" }),
      ...(roots.isAssumed ? [] : program.keepRules()).flatMap((it) => rulesIn(it, KEPT)),
    ];
    this.matcher = new RuleMatcher(program);
  }

  edgesFor(type: Type): Edge[] {
    const { graph, matcher } = this;
    const named = type.isBundled
      ? []
      : this.rules.filter(
          (it) => type.name.startsWith(it.prefix) && matcher.capturesOf(it.subject, type.name),
        );
    return named.flatMap((rule) => {
      const { kind, condition } = rule;
      const keeps = (subject: ClassPattern): boolean => matcher.applies({ kind, subject }, type);
      if (!condition) return keeps(rule.subject) ? this.edgesTo(type, rule, undefined) : [];
      // A condition holds only for a class that is used.
      return this.casesOf(rule, condition, type)
        .flatMap(({ tested, subject }) => (keeps(subject) ? graph.type(tested) : []))
        .filter((it) => matcher.meets(condition, it))
        .flatMap((it) =>
          [it.at("loaded"), it.at("named")].flatMap((needs) => this.edgesTo(type, rule, needs)),
        );
    });
  }

  private casesOf(rule: Rule, condition: ClassPattern, type: Type): Case[] {
    const { index } = this.graph.program;
    const among = (classes: readonly AppClass[]): Case[] =>
      classes.flatMap(({ name }) => {
        const captures = this.matcher.capturesOf(condition, name);
        return captures ? { tested: name, subject: withCaptures(rule.subject, captures) } : [];
      });
    // The usual rule keeps the very class that meets its condition.
    if (rule.subject.names[0]?.pattern === "<1>" && condition.names[0]?.pattern === "**")
      return among(type.definitions);
    return getOrAdd(this.cases, rule, () => {
      const { annotations, members } = condition;
      const name = onlyNameIn(condition);
      if (name && prefixOf(name) === name) return among(index.definitionsOf(name));
      // Where it needs an annotation, the index spares decoding every class.
      const needed = [...annotations, ...members.flatMap((it) => it.annotations)].find(
        (it) => !it.startsWith("java."),
      );
      if (!needed) return among(index.classes);
      const matching =
        prefixOf(needed) === needed
          ? [needed]
          : index.classes.map((it) => it.name).filter((it) => this.matcher.match(needed, it));
      return among(matching.flatMap((it) => index.mentioning(it)));
    });
  }

  /** A rule keeps the methods that a class inherits too. One without members keeps the default constructor. */
  private edgesTo(type: Type, { kind, subject: { members }, reason }: Rule, needs: Node | undefined): Edge[] {
    const { graph, matcher } = this;
    const isKept = (method: Method): boolean =>
      members.some((it) => matcher.isMatch(it, method)) ||
      (kind === "keep" && members.length === 0 && method.name + method.descriptor === "<init>()V");
    const methods = graph
      .supertypesOf(type)
      .flatMap((it) => (it.isBundled ? [] : graph.methodsOf(it, isKept)))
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
}

function onlyNameIn({ names: [first, second] }: ClassPattern): string | undefined {
  return second || first?.isNegated ? undefined : first?.pattern;
}
