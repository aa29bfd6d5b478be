// For an error that only some data brings about: the entry that ignores it, ready to paste.
import { distinct } from "../collections.js";
import type { Finding } from "../report-types.js";
import type { Step } from "./describe.js";

export type IgnoreSyntax = "config" | "gradle";

const MAX_ENTRIES = 4;
const REASON = "Say why the app never takes this branch.";

/** Undefined where no error has an undecided branch, or where the entries would be too many to be a good idea. */
export function ignoreAdvice(findings: readonly Finding[], syntax: IgnoreSyntax): Step | undefined {
  const undecided = findings.filter(
    ({ severity, callPath }) => severity === "error" && callPath?.some((step) => step.conditional),
  );
  const entries = distinct(
    undecided.flatMap(({ rule, references }) =>
      references.map(({ from }) => entryOf(rule, from.replace(/(?<=[^.$])\$.*/, ""), syntax)),
    ),
  );
  if (entries.length === 0 || entries.length > MAX_ENTRIES) return undefined;
  const place =
    syntax === "gradle" ? "the apacheLegacy block" : 'the "ignore" list of apache-legacy.config.json';
  return {
    text: `The scan could not decide the branches marked [conditional]. Only if you know that the app never takes them, put this in ${place}:`,
    code:
      syntax === "gradle"
        ? entries
        : entries.map((it, index) => (index < entries.length - 1 ? `${it},` : it)),
  };
}

function entryOf(rule: string, className: string, syntax: IgnoreSyntax): string {
  const name = JSON.stringify(className);
  return syntax === "gradle"
    ? `ignore { rule = "${rule}"; className = ${name.replaceAll("$", "\\$")}; reason = "${REASON}" }`
    : `{ "rule": "${rule}", "class": ${name}, "reason": "${REASON}" }`;
}
