/** The JSON report, which is also what `scan()` returns. schemas/report.schema.json describes the same. */
export interface Report {
  schemaVersion: 1;
  scanned: { artifacts: number; classes: number };
  /** The apps that were judged. Empty for a bare set of libraries. */
  apps: AppSummary[];
  findings: Finding[];
  unreadable: Unreadable[];
  /** What the scan could not judge, and how to let it. */
  notices: string[];
  /** Counted in references. A finding without any counts as one. */
  suppressed: { ignored: number; baseline: number; staleBaseline: number };
  /** Set when the scan was held against a baseline. */
  baseline?: {
    /** The crashes that the app still has, and that the baseline lets pass. */
    knownCrashes: number;
    /** The app's own methods that crash in fewer places than the baseline recorded. */
    fixedIn: string[];
  };
}

export interface AppSummary {
  /** The manifest, APK or AAB. Absent when only SDK levels were given. */
  source?: string;
  /** Under Gradle. */
  variant?: string;
  minSdk?: number;
  targetSdk?: number;
  /** Absent when a placeholder hides the answer. */
  declaresLibrary?: boolean;
  /** What to change, in order, so that no error is left. Empty when there is none. */
  plan: PlanStep[];
  /** Under Gradle: the command that takes the plan's steps, or some of them. */
  command?: string;
  /** A method that all the errors come by, on an undecided branch. An ignore `through` it would clear them. */
  through?: string;
}

/** In the order in which a plan lists them. */
export const ACTIONS = [
  "declare",
  "make-optional",
  "undeclare",
  "exclude",
  "add",
  "desugar",
  "raise-min-sdk",
  "keep",
  "unrelocate",
  "relocate",
  "replace",
] as const;

export interface PlanStep {
  action: (typeof ACTIONS)[number];
  /** For people. An indented line is text to paste. */
  text: string;
  artifacts?: string[];
  /** For a step on the manifest: the attributes that the library's `<uses-library>` must have. */
  element?: ElementAttributes;
  /** Set where that element is in a variant's own manifest, which wins over the app's main one. */
  overlay?: string;
  /** What `relocate` moves, or `unrelocate` moves back. */
  packages?: string[];
  /** The level that `raise-min-sdk` asks for. */
  minSdk?: number;
  /** The code that works today, and that `relocate` may break. No tool takes such a step. */
  atRisk?: string[];
  /** What R8 needs with this step. */
  keepRules?: string[];
  /** The keep rules that must go. */
  harmfulRules?: PlacedRule[];
}

/** With the usual prefixes, whichever the manifest has. */
export type ElementAttributes = Partial<
  Record<"android:name" | "android:required" | "tools:node" | "tools:replace", string>
>;

export interface PlacedRule {
  file: string;
  line: number;
  text: string;
}

export interface Unreadable {
  path: string;
  reason: string;
}

/** The libraries that can be checked, and Java's own APIs. */
export const CHECKS = ["apache", "json", "xml", "java"] as const;
export type Check = (typeof CHECKS)[number];
export const CHECK_NAMES = [...CHECKS, "all"] as const;

export const RULE_IDS = [
  "missing-uses-library",
  "required-uses-library",
  "missing-class",
  "shadowed-member",
  "shadowed-supertype",
  "missing-api",
  "packaged-stubs",
  "unrelocated-feature",
  "inlined-patch",
  "stub-layout-mismatch",
  "split-class-loader",
  "shadowed-class",
  "duplicate-class",
  "legacy-reference",
  "unused-uses-library",
] as const;
export type RuleId = (typeof RULE_IDS)[number];

/** From the most to the least severe. */
export const SEVERITIES = ["error", "warning", "note"] as const;
export type Severity = (typeof SEVERITIES)[number];

export const FAIL_ON = [...SEVERITIES, "never"] as const;
export type FailOn = (typeof FAIL_ON)[number];

/** Both ends are inclusive, and an absent end is open. */
export interface ApiLevels {
  min?: number;
  max?: number;
}

/** Whether the code of a finding runs, from the most to the least severe. */
export const REACHES = ["reached", "guarded", "possible", "unreached"] as const;
export type Reach = (typeof REACHES)[number];

/** A method on the way to a failure, at the line where it goes on to the next. */
export interface CallStep {
  class: string;
  method: string;
  file?: string;
  line?: number;
  /** Why the step into this method is no plain call. */
  assumed?: string;
  /** Set where the call is on a branch that the scan could not decide. */
  conditional?: true;
  /** For the last step of a path that is cut short: how many calls before it are left out. */
  skipped?: number;
}

/** A line of the app's own code that ends in a finding's crash. */
export interface OwnCall extends Pick<CallStep, "class" | "method" | "file" | "line"> {
  apiLevels: ApiLevels;
  /** Set where the line only creates a callback, which crashes once something calls it. */
  deferred?: true;
  /** From this line to the method that fails. A long one is whole only for a finding's first line. */
  callPath: CallStep[];
}

export interface Finding {
  rule: RuleId;
  severity: Severity;
  /** Maven coordinates where they are known, else the path as given, with `!/` before a nested entry. */
  artifact: string;
  /** In an APK, AAB or dex file: the package of the referring classes. */
  package?: string;
  /** Under Gradle: from the project down to the artifact. */
  dependencyPath?: string[];
  message: string;
  fix: string;
  apiLevels?: ApiLevels;
  /** What the user would see on a device. */
  exception?: string;
  /** Set when the finding depends on something about the app that the scan was not told. */
  conditional?: true;
  /** Absent when all code was assumed to run. */
  reach?: Reach;
  /** For a `reach` of "possible": why the code may run, in a sentence. */
  doubt?: string;
  /** From an entry point to the method that fails. */
  callPath?: CallStep[];
  /** For a crash: each line of the app's own code that ends in it, the surest first. */
  ownCalls?: OwnCall[];
  /** For a rule that is about whole classes: the classes in question. */
  classes?: string[];
  /** The same across machines, line shifts and versions of the artifact. */
  fingerprint: string;
  references: Reference[];
}

export const REFERENCE_KINDS = [
  "extends",
  "implements",
  "field-type",
  "method-type",
  "throws",
  "signature",
  "annotation",
  "new",
  "call",
  "method-reference",
  "field-read",
  "field-write",
  "array",
  "cast",
  "instanceof",
  "class-literal",
  "catch",
  "used-type",
  "by-name",
] as const;
export type ReferenceKind = (typeof REFERENCE_KINDS)[number];

export interface Reference {
  kind: ReferenceKind;
  /** A binary class name with dots. For an array, its element class. */
  target: string;
  member?: string;
  /** The JVM descriptor of `member`. */
  descriptor?: string;
  from: string;
  fromMember?: string;
  /** The source file's name, without a folder. */
  file?: string;
  line?: number;
  /** When `from` is part of a bundled Apache library: the classes that lead to it, ending with `from`.
   * For `inlined-patch`: the classes from `from` to `target`. */
  chain?: string[];
}
