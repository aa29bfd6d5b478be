import type { RuleId } from "../report-types.js";
import { RULES, type RuleText } from "../rules/words/catalog.js";
import type { Subject, Test } from "./sightings.js";

/** A failure that a log can show. */
export interface Signature extends Pick<RuleText, "title" | "cause"> {
  id: string;
  fix: string | ((subjects: readonly Subject[]) => string);
  /** The rules whose findings can lie behind this log, the likeliest first. Empty where a scan cannot tell. */
  rules: RuleId[];
  /** Each trigger with the test of what follows it. */
  triggers: Record<string, Test>;
  /** Where it fails, if not in the app's packaged code on a device. */
  place?: "downloaded code" | "build";
}

export function ofRule(
  rule: RuleId,
  triggers: Signature["triggers"],
  more: Partial<Signature> = {},
): Signature {
  const { title, cause, fix } = RULES[rule];
  return { id: rule, rules: [rule], title, cause, fix, triggers, ...more };
}

export function each(triggers: readonly string[], test: Test): Signature["triggers"] {
  return Object.fromEntries(triggers.map((trigger) => [trigger, test]));
}
