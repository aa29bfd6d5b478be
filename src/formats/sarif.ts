import { RULE_IDS } from "../report-types.js";
import { RULES } from "../rules/catalog.js";
import { printable } from "../wording.js";
import { stepsOf } from "./describe.js";
import { markdownSteps } from "./markdown.js";
import { type Placement, placementsOf } from "./placements.js";
import type { Rendering } from "./rendering.js";
import { toJson } from "./safe-text.js";

/** GitHub rejects a run with more. */
const MAX_RESULTS = 25_000;

export function renderSarif({ report, locator, runId }: Rendering): string {
  const placements = report.findings.flatMap((finding) => placementsOf(finding, locator));
  const leftOut = placements.length - MAX_RESULTS;
  const notices = [
    ...report.notices,
    ...(leftOut > 0 ? [`The ${leftOut} least severe results were left out.`] : []),
  ];
  const notifications = [
    ...report.unreadable.map(({ path, reason }) => ({
      level: "error",
      message: messageOf([`${path}: ${reason}`]),
    })),
    ...notices.map((notice) => ({ level: "note", message: messageOf([notice]) })),
  ];
  const run = {
    tool: { driver: { name: "detect-apache-legacy", version: VERSION, rules: RULE_IDS.map(ruleOf) } },
    // GitHub takes what comes before the last slash for the category.
    automationDetails: { id: `${runId}/` },
    invocations: [
      { executionSuccessful: report.unreadable.length === 0, toolExecutionNotifications: notifications },
    ],
    results: placements.slice(0, MAX_RESULTS).map(resultOf),
  };
  return toJson({ $schema: "https://json.schemastore.org/sarif-2.1.0.json", version: "2.1.0", runs: [run] });
}

function ruleOf(id: (typeof RULE_IDS)[number]): object {
  const { title, severity, cause, fix } = RULES[id];
  return {
    id,
    shortDescription: { text: title },
    fullDescription: { text: cause },
    help: { text: fix, markdown: markdownSteps(stepsOf([fix])) },
    defaultConfiguration: { level: severity },
  };
}

function resultOf({ finding, location, message, fingerprint }: Placement): object {
  // Through a Buffer, because a file name can hold half a surrogate pair, which has no encoding.
  const uri = Buffer.from(location.path).toString().split("/").map(encodeURIComponent).join("/");
  return {
    ruleId: finding.rule,
    ruleIndex: RULE_IDS.indexOf(finding.rule),
    level: finding.severity,
    message: messageOf([message, "", ...finding.fix.split("\n")]),
    locations: [
      { physicalLocation: { artifactLocation: { uri }, region: { startLine: location.line ?? 1 } } },
    ],
    partialFingerprints: { "detectApacheLegacy/v1": fingerprint },
  };
}

/** Even a plain-text message can hold a link, written as in Markdown. */
function messageOf(lines: readonly string[]): { text: string } {
  return { text: lines.map((line) => printable(line).replace(/[[\]]/g, "\\$&")).join("\n") };
}
