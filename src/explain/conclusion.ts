// Holds what a log suggests to what a scan of the inputs has found.
import { distinct } from "../collections.js";
import { jarsOf } from "../diagnose/changes.js";
import { needsExcluded } from "../diagnose/simulate.js";
import type { Judgement } from "../judge.js";
import { isAttached } from "../link/device.js";
import { ALL_LIBRARIES, isLegacyClass } from "../platform/libraries.js";
import { type Reach, type RuleId } from "../report-types.js";
import { jarOf } from "../rules/references.js";
import type { Jar } from "../steps.js";
import type { Instruction } from "../words/instruction.js";
import type { WordedFinding, WordedStep } from "../words/worded-report.js";
import { type CallSite, CallSites } from "./call-sites.js";
import { factsOf, type Kind } from "./kinds.js";
import type { LoggedFailure } from "./matcher.js";
import { classesOf, packagesOf } from "./signature.js";

export interface Conclusion {
  /** Set where the scan has found another cause than the log suggests. */
  rule?: RuleId;
  advice: Advice;
  artifacts?: string[];
  callSites?: CallSite[];
}

/** What the scan would have the user do about a finding. */
export interface Cure {
  steps: WordedStep[];
  instructions: Instruction[];
  /** Whether the steps are the app's whole plan. */
  isPlan: boolean;
}

export type Advice =
  /** The scan has nothing to add. */
  | { kind: "of-log" }
  | { kind: "cure"; cure: Cure }
  | { kind: "not-found" }
  | { kind: "already-declared" }
  | { kind: "compile-only" }
  | { kind: "drop-jars"; cure: Cure }
  | { kind: "drop-file"; plan: WordedStep[] | undefined }
  | { kind: "bundled-copy"; needless: Jar[]; needed: string[] }
  // For a class that a shrinker misses
  | { kind: "not-named" }
  | { kind: "may-silence"; because: "guarded" | "unreached" | "only-named" }
  | { kind: "must-supply"; isAssumed: boolean; isSupplied: boolean; cure: Cure | undefined };

/** Rules whose findings are the cause whichever class the log happens to name. */
const WHOLE_APP_RULES: string[] = [
  "required-uses-library",
  "packaged-stubs",
  "stub-layout-mismatch",
  "split-class-loader",
  "shadowed-class",
  "duplicate-class",
] satisfies RuleId[];

const ABOUT_ABSENT_CLASSES: Kind[] = ["compiler-lacks-class", "shrinker-lacks-class", "shrinker-lacks-api"];

const OF_LOG: Advice = { kind: "of-log" };

export class Comparison {
  readonly sites: CallSites;
  private readonly findings: WordedFinding[];
  private readonly classes: string[];
  private readonly packages: string[];

  constructor(
    private readonly failure: LoggedFailure,
    private readonly analysis: Judgement,
  ) {
    this.sites = new CallSites(failure, analysis.programs);
    this.findings = analysis.report.findings;
    this.classes = classesOf(failure.signatures);
    this.packages = packagesOf(failure.signatures);
  }

  conclude(): Conclusion {
    const { kind } = this.failure;
    if (kind === "undeclared-for-download") return this.onDownloadedCode();
    if (kind === "duplicate-file") return this.onDuplicateFile();
    if (kind === "hidden-classes") return this.onHiddenClasses();
    if (ABOUT_ABSENT_CLASSES.includes(kind)) return this.onAbsentClasses();
    if (factsOf(kind).rules.length === 0) return { advice: OF_LOG };
    return this.byMatchingFindings() ?? this.byErrorsOfSameRule() ?? this.withoutFinding();
  }

  /** Whether the log has shown code to run that the scan took for idle, so that its plan leaves the crash out. */
  contradictsReach(): boolean {
    const { rules, isOfBuild } = factsOf(this.failure.kind);
    if (isOfBuild || this.failure.kind === "undeclared-for-download") return false;
    const matching = this.findings.filter((it) => rules.includes(it.rule) && this.hasMatchingSite(it));
    return matching.length > 0 && !matching.some(runs);
  }

  private byMatchingFindings(): Conclusion | undefined {
    const { id, rules, isOfBuild } = factsOf(this.failure.kind);
    for (const rule of rules) {
      const matching = this.findingsMatching(rule);
      if (matching.length === 0) continue;
      const advice = adviceOf(this.cureOf(matching));
      const otherRule = rule !== id && !isOfBuild ? rule : undefined;
      if (!WHOLE_APP_RULES.includes(rule))
        return {
          rule: otherRule,
          advice,
          callSites: [...this.sites.matching(matching), ...this.sites.entries()],
        };
      const artifacts = [...matching.map((it) => it.artifact), ...this.requirers()];
      return { rule: otherRule, advice, artifacts, callSites: this.sites.all(matching) };
    }
    return undefined;
  }

  private findingsMatching(rule: RuleId): WordedFinding[] {
    const { kind } = this.failure;
    const ofRule = this.findings.filter((it) => it.rule === rule);
    if (!WHOLE_APP_RULES.includes(rule)) return ofRule.filter((it) => this.hasMatchingSite(it));
    if (factsOf(kind).isOfBuild) return ofRule.filter((it) => this.holdsPackage(it));
    // A custom loader is only to blame for a missing class that the app is known to have.
    const hasAlibi = kind === "undeclared" && (this.classes.length === 0 || !this.hasLibrary());
    return hasAlibi ? [] : ofRule;
  }

  /** The scan may know the same cause by another class of the library, or by none. */
  private byErrorsOfSameRule(): Conclusion | undefined {
    const { id, isOfBuild } = factsOf(this.failure.kind);
    const libraryOf = (name: string): string | undefined => ALL_LIBRARIES.libraryOf(name)?.id;
    const isOfOtherLibrary = ({ references }: WordedFinding): boolean =>
      references.some(({ target }) => (libraryOf(target) ?? this.failure.library) !== this.failure.library);
    const errors = this.findings.filter(
      (it) => it.severity === "error" && it.rule === id && !isOfOtherLibrary(it),
    );
    // Java's APIs have no cause in common.
    if (errors.length === 0 || isOfBuild || id === "missing-api") return undefined;
    const artifacts = errors.map((it) => it.artifact);
    return { advice: adviceOf(this.cureOf(errors)), artifacts, callSites: this.sites.uses() };
  }

  private withoutFinding(): Conclusion {
    const { kind } = this.failure;
    const callSites = WHOLE_APP_RULES.includes(factsOf(kind).id) ? [] : this.sites.uses();
    if (kind === "undeclared" && this.hasLibrary())
      return { advice: { kind: "already-declared" }, callSites };
    // Without the app's manifest a rule may be silent, and the references are all that is known.
    const isAppUnknown = this.analysis.programs.some(
      ({ app }) => isAttached(app) === undefined || app?.minSdk === undefined,
    );
    const artifacts = this.requirers();
    if (isAppUnknown && callSites.length + artifacts.length > 0)
      return { advice: OF_LOG, callSites, artifacts };
    return { advice: { kind: "not-found" }, callSites };
  }

  private onDownloadedCode(): Conclusion {
    if (this.hasLibrary()) return { advice: { kind: "already-declared" } };
    const ofMaps = this.findings.filter(
      (it) => it.rule === "missing-uses-library" && it.references.length === 0,
    );
    const cure = this.cureOf(ofMaps);
    return { advice: cure?.steps.some((it) => it.action === "declare") ? adviceOf(cure) : OF_LOG };
  }

  private onDuplicateFile(): Conclusion {
    const copies = this.findingsMatching("shadowed-class");
    const artifacts = copies.map((it) => it.artifact);
    if (this.analysis.report.apps.length === 0 || copies.length === 0) return { advice: OF_LOG, artifacts };
    const cure = this.cureOf(copies);
    const excluded = artifactsOfSteps(cure, "exclude");
    if (cure && artifacts.every((it) => excluded.includes(it)))
      return { advice: { kind: "drop-jars", cure }, artifacts };
    return { advice: { kind: "drop-file", plan: cure?.isPlan ? cure.steps : undefined }, artifacts };
  }

  /** Only taking the bundled classes out of the way ends a build's complaint about them. */
  private onHiddenClasses(): Conclusion {
    const copies = this.findingsMatching("shadowed-class");
    const cure = this.cureOf(copies);
    const outOfTheWay = [...artifactsOfSteps(cure, "exclude"), ...artifactsOfSteps(cure, "relocate")];
    if (copies.length > 0 && copies.every((it) => outOfTheWay.includes(it.artifact)))
      return { advice: adviceOf(cure), artifacts: copies.map((it) => it.artifact) };

    const bundlers = this.analysis.programs.flatMap((context) => {
      const classes = [...context.bundled].filter((it) => this.isInPackages(it.name));
      const pureJars = jarsOf(context, context.libraries.bundledPackages);
      return distinct(classes.map((it) => it.artifact)).map((artifact) => ({
        artifact,
        canGo: pureJars.includes(artifact) && !needsExcluded({ excluded: [artifact] }, context.diagnoser),
      }));
    });
    if (bundlers.length === 0) return { advice: { kind: "not-found" } };
    const needless = bundlers.filter((it) => it.canGo).map((it) => jarOf(it.artifact));
    const needed = bundlers.filter((it) => !it.canGo).map((it) => it.artifact.name);
    return {
      advice: { kind: "bundled-copy", needless, needed },
      artifacts: bundlers.map((it) => it.artifact.name),
    };
  }

  private onAbsentClasses(): Conclusion {
    const callSites = this.sites.uses();
    const isSupplied = this.hasLibrary() && callSites.every(({ target }) => isLegacyClass(target));
    if (this.failure.kind === "compiler-lacks-class")
      return { advice: isSupplied ? { kind: "compile-only" } : OF_LOG, callSites };
    return { advice: this.forShrinker(callSites, isSupplied), callSites };
  }

  /** Whether the shrinker's complaint may be silenced depends on whether the code runs, and on what the device has. */
  private forShrinker(callSites: readonly CallSite[], isSupplied: boolean): Advice {
    if (callSites.length === 0) return { kind: "not-named" };
    const has = (reach: Reach): boolean => callSites.some((it) => (it.reach ?? "reached") === reach);
    if (has("reached") || has("possible")) {
      const crashes = this.findings.filter(
        (it) => it.severity !== "note" && it.references.some(({ target }) => this.classes.includes(target)),
      );
      const isAssumed = callSites.every((it) => it.reach === undefined);
      return { kind: "must-supply", isAssumed, isSupplied, cure: this.cureOf(crashes) };
    }
    if (has("guarded")) return { kind: "may-silence", because: "guarded" };
    // R8 checks a class as a whole, and a wrong -dontwarn hides a crash for good.
    const isNamedByLiveClass = this.analysis.programs.some(({ index, diagnoser }) =>
      diagnoser.runningCode.mayRunAny(distinct(this.classes.flatMap((it) => index.mentioning(it)))),
    );
    return { kind: "may-silence", because: isNamedByLiveClass ? "only-named" : "unreached" };
  }

  /** The log shows that the code runs, so the fix of a finding that counts on its not running is no answer. */
  private cureOf(findings: readonly WordedFinding[]): Cure | undefined {
    const worst = findings.find(runs);
    if (!worst) return undefined;
    const plan = worst.remedy === "plan" || worst.remedy === "after-plan" ? this.planFor(worst) : [];
    if (plan.length === 0) return { steps: worst.steps, instructions: worst.instructions, isPlan: false };
    return { steps: plan, instructions: plan.flatMap((it) => it.instructions), isPlan: true };
  }

  private planFor({ artifact }: WordedFinding): WordedStep[] {
    const { programs, report } = this.analysis;
    const apps = programs.filter(({ app }) => app);
    const index = apps.findIndex(({ artifacts }) => artifacts.some(({ name }) => name === artifact));
    return report.apps[Math.max(0, index)]?.plan ?? [];
  }

  /** The manifests that make the library a condition of installing. */
  private requirers(): string[] {
    if (this.failure.kind !== "required-library") return [];
    return this.analysis.programs
      .flatMap((program) => program.artifacts)
      .filter(({ manifests }) =>
        manifests.some(({ facts }) => facts.usesLibraries.some((it) => it.name && it.required === true)),
      )
      .map((artifact) => artifact.name);
  }

  private hasMatchingSite(finding: WordedFinding): boolean {
    return this.sites.matching([finding]).length > 0;
  }

  private holdsPackage({ classes = [] }: WordedFinding): boolean {
    return classes.some((it) => this.isInPackages(it));
  }

  private isInPackages(className: string): boolean {
    return this.packages.includes(ALL_LIBRARIES.packageOf(className) ?? "");
  }

  private hasLibrary(): boolean {
    const { programs } = this.analysis;
    return programs.length > 0 && programs.every(({ app }) => isAttached(app) === true);
  }
}

function runs({ reach = "reached" }: WordedFinding): boolean {
  return reach === "reached";
}

function adviceOf(cure: Cure | undefined): Advice {
  return cure ? { kind: "cure", cure } : OF_LOG;
}

function artifactsOfSteps(cure: Cure | undefined, action: WordedStep["action"]): string[] {
  return (cure?.steps ?? []).filter((it) => it.action === action).flatMap((it) => it.artifacts ?? []);
}
