// Holds what a log suggests to what a scan of the inputs has found.
import type { Analysis } from "../analyse.js";
import { distinct } from "../collections.js";
import { textOfPlan } from "../formats/describe.js";
import { isAttached } from "../link/device.js";
import { PLAN_FIRST } from "../plan/index.js";
import { ALL_LIBRARIES, isLegacyClass } from "../platform/libraries.js";
import type { Finding, PlanStep, RuleId } from "../report-types.js";
import { COMPILE_ONLY, RULES } from "../rules/words/catalog.js";
import { pasted } from "../wording.js";
import { type CallSite, CallSites } from "./call-sites.js";
import type { Crash } from "./matcher.js";
import { forDuplicateFile, packagesOf } from "./remedies.js";

export interface Diagnosis {
  id: string;
  title: string;
  /** Lines of the log. */
  evidence: string[];
  cause: string;
  fix: string;
  /** The library classes that the log names. */
  classes: string[];
  /** The scanned artifacts that match the crash, those on its stack first. */
  artifacts: string[];
  callSites: CallSite[];
  /** Set when the scan's plan is the fix. */
  plan?: PlanStep[];
}

/** Rules whose findings are the cause whichever class the log happens to name. */
const WHOLE_APP_RULES: RuleId[] = [
  "required-uses-library",
  "packaged-stubs",
  "stub-layout-mismatch",
  "split-class-loader",
  "shadowed-class",
  "duplicate-class",
];
const OTHER_BUILD = "The log may be from another build, or from a plugin or other code that was not scanned.";

const EXCLUDES = /^(Exclude|Remove .* from the app's dep)/m;

/** What the scan changes about the diagnosis that the log alone gives. */
type Verdict = Partial<Diagnosis>;

/** Undefined for a trace without messages that the scan does not tie to Apache. */
export function diagnose(crash: Crash, analysis: Analysis | undefined): Diagnosis | undefined {
  const { signature, evidence, subjects } = crash;
  const { id, title, cause } = signature;
  const classes = distinct(subjects.flatMap((subject) => subject.classes));
  const fix = typeof signature.fix === "string" ? signature.fix : signature.fix(subjects);
  const diagnosis: Diagnosis = { id, title, evidence, cause, fix, classes, artifacts: [], callSites: [] };
  const isVague = subjects.every((it) => it.needsScan);
  if (!analysis) return isVague ? undefined : diagnosis;
  const sites = new CallSites(crash, analysis.programs);
  const verdict = verdictOn(crash, analysis, sites, diagnosis);
  const callSites = sites.inOrder(verdict.callSites ?? []);
  if (isVague && callSites.length === 0) return undefined;
  const artifacts = distinct([...callSites.map((it) => it.artifact), ...(verdict.artifacts ?? [])]);
  return { ...diagnosis, ...verdict, artifacts, callSites };
}

function verdictOn(crash: Crash, analysis: Analysis, sites: CallSites, { classes, fix }: Diagnosis): Verdict {
  const { place, rules, id } = crash.signature;
  if (place === "downloaded code") return aboutDownloadedCode(analysis);
  if (id === "duplicate-file") return aboutDuplicateFile(crash, analysis);
  if (
    id === "shadowed-class" &&
    !packagesOf(crash.subjects).some((it) => ALL_LIBRARIES.isDetachable(`${it}.`))
  )
    return { artifacts: bundlersOf(crash, analysis) };
  if (rules.length === 0 && place === "build") {
    const callSites = sites.uses();
    const isSupplied = hasLibrary(analysis) && callSites.every(({ target }) => isLegacyClass(target));
    if (id === "compile-missing-class") return { callSites, fix: isSupplied ? COMPILE_ONLY : fix };
    return { callSites, fix: forAbsentClasses(classes, callSites, isSupplied, analysis) };
  }
  if (rules.length === 0) return {};
  for (const rule of rules) {
    const isWhole = WHOLE_APP_RULES.includes(rule);
    const fits = (it: Finding): boolean =>
      isWhole ? place !== "build" || holdsSubject(it, crash) : sites.matching([it]).length > 0;
    const fitting = analysis.report.findings.filter((it) => it.rule === rule && fits(it));
    // A custom loader is only to blame for a missing class that the app is known to have.
    const isAlibi =
      rule === "split-class-loader" &&
      id === "missing-uses-library" &&
      (classes.length === 0 || !hasLibrary(analysis));
    if (fitting.length === 0 || isAlibi) continue;
    const advice = fixFrom(fitting, analysis);
    // Only taking the bundled classes out of the way ends a build's complaint about them.
    const isNoCure =
      place === "build" &&
      rule === "shadowed-class" &&
      !/^Relocate/m.test(advice.fix ?? "") &&
      !EXCLUDES.test(advice.fix ?? "");
    return {
      ...(rule !== id &&
        place !== "build" && { id: rule, title: RULES[rule].title, cause: RULES[rule].cause }),
      ...(!isNoCure && advice),
      artifacts: isWhole ? [...fitting.map((it) => it.artifact), ...requirersIn(analysis, rule)] : [],
      callSites: isWhole ? sites.all(fitting) : [...sites.matching(fitting), ...sites.entries()],
    };
  }
  // The scan may know the same cause by another class, or by none.
  const errors = analysis.report.findings.filter((it) => it.severity === "error" && it.rule === id);
  if (errors.length === 0 || place) return withoutFinding(crash, analysis, sites, fix);
  return {
    ...fixFrom(errors, analysis),
    artifacts: errors.map((it) => it.artifact),
    callSites: sites.uses(),
  };
}

function holdsSubject({ classes = [] }: Finding, { subjects }: Crash): boolean {
  const packages = packagesOf(subjects);
  return classes.some((name) => packages.includes(ALL_LIBRARIES.packageOf(name) ?? ""));
}

function bundlersOf({ subjects }: Crash, { programs }: Analysis): string[] {
  const packages = packagesOf(subjects);
  return programs.flatMap(({ bundled, libraries }) =>
    [...bundled].flatMap((it) =>
      packages.includes(libraries.packageOf(it.name) ?? "") ? it.artifact.name : [],
    ),
  );
}

function aboutDuplicateFile(crash: Crash, analysis: Analysis): Verdict {
  const { findings, apps } = analysis.report;
  const copies = findings.filter((it) => it.rule === "shadowed-class" && holdsSubject(it, crash));
  const { fix = "", plan } = fixFrom(copies, analysis);
  const artifacts = copies.map((it) => it.artifact);
  if (apps.length === 0 || copies.length === 0) return { artifacts };
  if (EXCLUDES.test(fix))
    return { artifacts, plan, fix: `No running code needs the jars, so drop them.\n${fix}` };
  const crashes = plan ? `\nThe app then builds, but it crashes until this is done too.\n${fix}` : "";
  return { artifacts, plan, fix: `The app needs the jars.\n${forDuplicateFile(crash.subjects)}${crashes}` };
}

/** Without the app's manifest a rule may be silent, and the references are all that is known. */
function withoutFinding(
  { signature: { id } }: Crash,
  analysis: Analysis,
  sites: CallSites,
  fix: string,
): Verdict {
  const isUnknown = analysis.programs.some(
    ({ app }) => isAttached(app) === undefined || app?.minSdk === undefined,
  );
  const isOfCode = !WHOLE_APP_RULES.some((rule) => rule === id);
  const callSites = isOfCode ? sites.uses() : [];
  const artifacts = requirersIn(analysis, id);
  const isDeclared = id === "missing-uses-library" && hasLibrary(analysis);
  if (isUnknown && !isDeclared && callSites.length + artifacts.length > 0) return { callSites, artifacts };
  if (isDeclared) return { fix: `The scanned app has the library already. ${OTHER_BUILD}`, callSites };
  const fact = `The scan found no such fault in these inputs. ${OTHER_BUILD}`;
  // Packaged stubs are all that a scan rules out for sure. For the rest, the log's own answer stands.
  if (id === "packaged-stubs") return { fix: fact, callSites };
  return {
    fix: `${id === "stub-layout-mismatch" ? RULES["split-class-loader"].fix : fix}\n${fact}`,
    callSites,
  };
}

function hasLibrary({ programs }: Analysis): boolean {
  return programs.length > 0 && programs.every(({ app }) => isAttached(app) === true);
}

/** The log shows that the code runs, so the fix of a finding that counts on its not running is no answer. */
function fixFrom(findings: readonly Finding[], { report, programs }: Analysis): Verdict {
  const [worst] = findings.filter(({ reach = "reached" }) => reach === "reached");
  if (!worst) return {};
  const apps = programs.filter(({ app }) => app);
  const index = apps.findIndex(({ artifacts }) => artifacts.some(({ name }) => name === worst.artifact));
  const plan = report.apps[Math.max(0, index)]?.plan ?? [];
  const isPlanned = plan.length > 0 && (worst.severity === "error" || worst.fix === PLAN_FIRST);
  return isPlanned ? { fix: textOfPlan(plan), plan } : { fix: worst.fix };
}

function aboutDownloadedCode(analysis: Analysis): Verdict {
  if (hasLibrary(analysis))
    return { fix: "The scanned app has the library already. The log may be from another build." };
  const ofMaps = analysis.report.findings.filter(
    (it) => it.rule === "missing-uses-library" && it.references.length === 0,
  );
  const { fix, plan } = fixFrom(ofMaps, analysis);
  const declares = plan?.some(({ action }) => action === "declare") ?? fix?.includes("<uses-library");
  return declares ? { fix, plan } : {};
}

/** Whether the build's complaint may be silenced depends on whether the code runs, and on what the device has. */
function forAbsentClasses(
  classes: string[],
  callSites: CallSite[],
  isSupplied: boolean,
  analysis: Analysis,
): string {
  if (callSites.length === 0) return `No scanned code names ${classes[0] ?? "it"}. ${OTHER_BUILD}`;
  const reach = (["reached", "possible", "guarded", "unreached"] as const).find((it) =>
    callSites.some((site) => (site.reach ?? "reached") === it),
  );
  const rules = `in proguard-rules.pro:${pasted(classes.map((name) => `-dontwarn ${name}`))}`;
  if (reach === "guarded")
    return `The code that uses these classes is prepared for their absence, so this is safe ${rules}`;
  if (reach === "unreached") {
    // R8 checks a class as a whole, and a wrong -dontwarn hides a crash for good.
    const isMentionedByLiveClass = analysis.programs.some(({ index, diagnoser }) =>
      diagnoser.runningCode.mayRunAny(distinct(classes.flatMap((it) => index.mentioning(it)))),
    );
    return isMentionedByLiveClass
      ? `No running code was found to use these classes, but a class that runs names them. If you know that the app never gets there, put this ${rules}`
      : `No running code was found to use these classes, so this is safe ${rules}`;
  }
  const runs = callSites.some((site) => site.reach)
    ? "The code that uses these classes can run"
    : "Without the app's own code, the scan must assume that this code can run";
  if (isSupplied) return `${runs}, and the device supplies them to this app. ${COMPILE_ONLY}`;
  const errors = analysis.report.findings.filter(
    (it) => it.severity === "error" && it.references.some(({ target }) => classes.includes(target)),
  );
  const { fix = "Scan with the app's manifest and SDK levels for a plan.", plan } = fixFrom(errors, analysis);
  const forShrinker = plan?.some(({ action }) => action === "declare") ? `\n${COMPILE_ONLY}` : "";
  return `${runs}, so -dontwarn alone would ship a crash.\n${fix}${forShrinker}`;
}

function requirersIn({ programs }: Analysis, id: string): string[] {
  if (id !== "required-uses-library") return [];
  return programs
    .flatMap((program) => program.artifacts)
    .filter(({ manifests }) =>
      manifests.some(({ facts }) => facts.usesLibraries.some((it) => it.name && it.required === true)),
    )
    .map((artifact) => artifact.name);
}

/** Whether the log has shown code to run that the scan took for idle, so that its plan leaves the crash out. */
export function contradictsReach(crash: Crash, analysis: Analysis): boolean {
  const sites = new CallSites(crash, analysis.programs);
  const fitting = analysis.report.findings.filter(
    (it) => crash.signature.rules.includes(it.rule) && sites.matching([it]).length > 0,
  );
  return (
    !crash.signature.place &&
    fitting.length > 0 &&
    fitting.every(({ reach = "reached" }) => reach !== "reached")
  );
}
