// Foresees what R8 does to the bundled libraries, from a variant's keep rules.
//
// R8 renames a class unless a rule keeps its name. The app's copy then loads on every device, since Android has no class
// of the new name. A class that keeps its name is still replaced by Android's, which knows nothing of what R8 has done
// to its members. And R8 does not see a class that is loaded by name, or an interface that only a Proxy implements.
import { Access, is } from "../code/access.js";
import type { Field, Member, MemberReference, Method } from "../code/model.js";
import { classesIn } from "../code/names.js";
import { distinct, lazy, memoised } from "../collections.js";
import { AppClass } from "../program/app-class.js";
import {
  isInPackages,
  type Minification,
  minificationBy,
  nameBeforeRelocating,
  RELOCATED_PREFIX,
  RELOCATIONS_FILE,
} from "../program/build.js";
import type { Program } from "../program/program.js";
import { RuleMatcher, withCaptures } from "../program/rule-matcher.js";
import type { PlacedRule } from "../report-types.js";
import type { Repackaging } from "./repackaging.js";

type Rule = Minification["rules"][number];

/** A rule that is about some class. */
interface Match {
  rule: Rule;
  covers: (member: Field | Method) => boolean;
}

export class Shrinker {
  readonly optimises: boolean;
  private readonly obfuscates: boolean;
  /** The `-dontshrink` options, each of which keeps everything. */
  private readonly keepingAll: PlacedRule[];
  private readonly rules: Rule[];
  private readonly matchers: RuleMatcher[];
  private readonly descriptorRules = lazy(() => this.rules.filter((it) => it.includesDescriptors));

  constructor(
    private readonly program: Program,
    minification: Minification,
    private readonly changes: Repackaging,
  ) {
    const { keepRules = [], droppedRules = [] } = changes;
    const added = minificationBy([{ name: RELOCATIONS_FILE, text: keepRules.join("\n") }], false).rules;
    const stays = (it: PlacedRule): boolean => !droppedRules.includes(it);
    const optionsNamed = (name: string): PlacedRule[] =>
      minification.options.filter((it) => it.name === name && stays(it));
    this.rules = [...minification.rules.filter(stays), ...added];
    this.keepingAll = optionsNamed("dontshrink");
    this.obfuscates = !minification.isDebuggable && optionsNamed("dontobfuscate").length === 0;
    this.optimises = !minification.isDebuggable && optionsNamed("dontoptimize").length === 0;
    this.matchers = matchersFor(program, changes);
  }

  /** False for any class that the app does not bundle. */
  readonly renames = memoised((name: string): boolean => {
    const bundled = this.bundledClass(name);
    if (!bundled || !this.obfuscates) return false;
    const keepsName = ({ rule }: Match): boolean => isOnClass(rule) && !rule.allowsObfuscation;
    return !this.matchesOf(bundled).some(keepsName) && !this.isInKeptDescriptor(bundled);
  });

  /** Whether R8 may rename a bundled class's member, or copy its code or its value into the code that uses it. */
  alters(reference: MemberReference): boolean {
    const { asBuilt, index, bundled } = this.program;
    const found = asBuilt.resolve(reference);
    const owner = found?.owner;
    if (!found || !(owner instanceof AppClass) || !bundled.has(owner)) return false;
    if ((!this.obfuscates && !this.optimises) || reference.name === "<init>") return false;
    if (this.overridesPlatform(owner, found.members[0])) return false;
    // A rule covers what a class inherits, and an override must have the name of what it overrides.
    const supertypes = [...asBuilt.supertypesOf(owner.name).all].flatMap((it) => index.definitionsOf(it));
    const family = [...supertypes, ...index.subtypesOf([owner.name])];
    const member = found.members[0] as Field | Method;
    const keepsIt = ({ rule, covers }: Match): boolean =>
      !(this.obfuscates && rule.allowsObfuscation) && covers(member);
    return !family.some((it) => this.matchesOf(it).some(keepsIt));
  }

  /** The rules by which code can still load the class by its name. Empty if it cannot. */
  rulesKeepingForLookup(loaded: AppClass): PlacedRule[] {
    if (this.renames(loaded.name)) return [];
    const retaining = this.matchesOf(loaded).filter(retainsClass);
    return [...distinct(retaining.map((it) => it.rule)), ...this.keepingAll];
  }

  /** Whether that code can also create it. A rule without members keeps the default constructor. */
  keepsForCreation(loaded: AppClass): boolean {
    const constructors = loaded.code.methods.filter((it) => it.name === "<init>" && is(it, Access.public));
    const keepsOne = ({ rule, covers }: Match): boolean => !rule.allowsShrinking && constructors.some(covers);
    const hasConstructor =
      this.keepingAll.length > 0 ||
      constructors.every((it) => it.descriptor === "()V") ||
      this.matchesOf(loaded).some(keepsOne);
    return hasConstructor && this.rulesKeepingForLookup(loaded).length > 0;
  }

  /** Whether a rule stops R8 from removing the class, or merging it into another. */
  isRetained(it: AppClass): boolean {
    return this.matchesOf(it).some(retainsClass);
  }

  private bundledClass(name: string): AppClass | undefined {
    const { index, bundled } = this.program;
    const { excluded = [] } = this.changes;
    return index.definitionsOf(name).find((it) => bundled.has(it) && !excluded.includes(it.artifact));
  }

  private overridesPlatform(owner: AppClass, member: Member): boolean {
    const { asBuilt } = this.program;
    const hasIt = (type: string): boolean =>
      asBuilt.mayHaveUnknown(type) || asBuilt.declaredIn(type, member) !== undefined;
    return [...asBuilt.supertypesOf(owner.name).all].some((it) => !asBuilt.isApps(it) && hasIt(it));
  }

  private isInKeptDescriptor(type: AppClass): boolean {
    const hasKeptMember = (user: AppClass): boolean => {
      const matches = this.matchesAmong(this.descriptorRules(), user);
      const members = matches.length > 0 ? [...user.code.fields, ...user.code.methods] : [];
      return members.some(
        (it) => classesIn(it.descriptor).includes(type.name) && matches.some(({ covers }) => covers(it)),
      );
    };
    return this.descriptorRules().length > 0 && this.program.index.mentioning(type).some(hasKeptMember);
  }

  private readonly matchesOf = memoised((it: AppClass) => this.matchesAmong(this.rules, it));

  private matchesAmong(rules: readonly Rule[], it: AppClass): Match[] {
    return this.matchers.flatMap((matcher) =>
      rules
        .filter((rule) => this.applies(rule, it, matcher))
        .map((rule) => ({
          rule,
          covers: (member: Field | Method) =>
            rule.subject.members.some((one) => matcher.isMatch(one, member)),
        })),
    );
  }

  /** An `-if` is tried on the class itself, and on any that it names outright. */
  private applies({ kind, subject, condition }: Rule, it: AppClass, matcher: RuleMatcher): boolean {
    const type = { name: it.name, definitions: [it] };
    if (!condition) return matcher.applies({ kind, subject }, type);
    if (!matcher.capturesOf(subject, it.name)) return false;
    const named = condition.names.flatMap(({ pattern }) => this.program.index.definitionsOf(pattern));
    return [it, ...named].some((tested) => {
      const captures = matcher.capturesOf(condition, tested.name);
      return (
        captures !== undefined &&
        matcher.meets(condition, { name: tested.name, definitions: [tested] }) &&
        matcher.applies({ kind, subject: withCaptures(subject, captures) }, type)
      );
    });
  }
}

/** As opposed to a rule that is only about members. */
function isOnClass({ kind }: Rule): boolean {
  return kind !== "keepclassmembers";
}

function retainsClass({ rule }: Match): boolean {
  return isOnClass(rule) && !rule.allowsShrinking;
}

/** The plugin makes each rule hold for the new names too, so a relocated class answers to both. */
function matchersFor(program: Program, { moved = [] }: Repackaging): RuleMatcher[] {
  const asScanned = new RuleMatcher(program);
  if (moved.length === 0 && !program.build?.relocated.length) return [asScanned];
  const otherName = (name: string): string =>
    isInPackages(name, moved) ? RELOCATED_PREFIX + name : (nameBeforeRelocating(name, program.build) ?? name);
  return [asScanned, new RuleMatcher(program, otherName)];
}
