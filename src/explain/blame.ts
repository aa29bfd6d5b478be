import type { Analysis } from "../analyse.js";
import { distinct } from "../collections.js";
import type { Finding, Reference, RuleId } from "../report-types.js";
import type { Crash } from "./matcher.js";

export interface Diagnosis {
  id: string;
  title: string;
  /** Lines of the log. */
  evidence: string[];
  cause: string;
  fix: string;
  /** The watched classes that the log names. */
  classes: string[];
  /** The scanned artifacts that match the crash, those on its stack first. */
  artifacts: string[];
  callSites: (Reference & { artifact: string; isOnStack: boolean })[];
}

/** Rules whose findings are the cause whichever class the log happens to name. */
const WHOLE_APP_RULES: (RuleId | undefined)[] = [
  "packaged-stubs",
  "stub-layout-mismatch",
  "split-class-loader",
];

export function blame(
  { signature, evidence, subjects, frames }: Crash,
  analysis: Analysis | undefined,
): Diagnosis {
  const { id, rule, title, cause, fix } = signature;
  const findings = rule ? (analysis?.report.findings ?? []) : [];
  const ofRule = findings.filter((finding) => finding.rule === rule);
  const isNamed = ({ target, member }: Reference): boolean =>
    subjects.some((it) => it.classes.includes(target) && (it.member === undefined || it.member === member));
  const sitesIn = (among: Finding[], isMatch: typeof isNamed): Diagnosis["callSites"] =>
    among.flatMap(({ artifact, references }) =>
      references.filter(isMatch).map((it) => ({ artifact, ...it, isOnStack: frames.includes(it.from) })),
    );

  const causes = WHOLE_APP_RULES.includes(rule) || rule === "required-uses-library" ? ofRule : [];
  const ownSites = causes.length > 0 ? sitesIn(causes, () => true) : sitesIn(ofRule, isNamed);
  // Without the app's manifest the rule itself may be silent, but the references are still known.
  const references = findings.filter((finding) => finding.rule === "legacy-reference");
  const callSites = ownSites.length > 0 ? ownSites : sitesIn(references, isNamed);
  callSites.sort((a, b) => Number(b.isOnStack) - Number(a.isOnStack));

  const requirers = rule === "required-uses-library" && analysis ? archivesThatRequire(analysis) : [];
  const artifacts = distinct([...causes, ...callSites].map((it) => it.artifact).concat(requirers));
  const classes = distinct(subjects.flatMap((subject) => subject.classes));
  return { id, title, evidence, cause, fix, classes, artifacts, callSites };
}

function archivesThatRequire({ programs }: Analysis): string[] {
  return programs
    .flatMap((program) => program.artifacts)
    .filter(({ manifests }) =>
      manifests.some(({ facts }) => facts.usesLibraries.some((it) => it.name && it.required === true)),
    )
    .map((artifact) => artifact.name);
}
