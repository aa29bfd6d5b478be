import { toJsonSchema } from "@valibot/to-json-schema";
import * as v from "valibot";
import { configSchema } from "../src/cli/config.js";
import { ACTIONS, REACHES, REFERENCE_KINDS, type Report, RULE_IDS, SEVERITIES } from "../src/report-types.js";

const count = v.pipe(v.number(), v.integer(), v.minValue(0));
const text = v.optional(v.string());
const texts = v.optional(v.array(v.string()));
const number = v.optional(count);

const reference = v.object({
  kind: v.picklist(REFERENCE_KINDS),
  target: v.string(),
  member: text,
  descriptor: text,
  from: v.string(),
  fromMember: text,
  file: text,
  line: number,
  chain: texts,
});

const apiLevels = v.object({ min: number, max: number });
const place = { class: v.string(), method: v.string(), file: text, line: number };
const callPath = v.array(
  v.object({ ...place, assumed: text, conditional: v.optional(v.literal(true)), skipped: number }),
);

const element = v.object({
  "android:name": v.string(),
  "android:required": text,
  "tools:node": text,
  "tools:replace": text,
});

const finding = v.object({
  rule: v.picklist(RULE_IDS),
  severity: v.picklist(SEVERITIES),
  artifact: v.string(),
  package: text,
  dependencyPath: texts,
  message: v.string(),
  fix: v.string(),
  apiLevels: v.optional(apiLevels),
  exception: text,
  conditional: v.optional(v.literal(true)),
  reach: v.optional(v.picklist(REACHES)),
  doubt: text,
  callPath: v.optional(callPath),
  ownCalls: v.optional(
    v.array(v.object({ ...place, apiLevels, deferred: v.optional(v.literal(true)), callPath })),
  ),
  classes: texts,
  fingerprint: v.string(),
  references: v.array(reference),
});

/** Open to further keys, which a later release may add. */
const reportSchema = v.object({
  schemaVersion: v.literal(1),
  scanned: v.object({ artifacts: count, classes: count }),
  apps: v.array(
    v.object({
      source: text,
      variant: text,
      minSdk: number,
      targetSdk: number,
      declaresLibrary: v.optional(v.boolean()),
      plan: v.array(
        v.object({
          action: v.picklist(ACTIONS),
          text: v.string(),
          artifacts: texts,
          element: v.optional(element),
          overlay: text,
          packages: texts,
          minSdk: number,
          atRisk: texts,
          keepRules: texts,
          harmfulRules: v.optional(v.array(v.object({ file: v.string(), line: count, text: v.string() }))),
        }),
      ),
      command: text,
      through: text,
    }),
  ),
  findings: v.array(finding),
  unreadable: v.array(v.object({ path: v.string(), reason: v.string() })),
  notices: v.array(v.string()),
  suppressed: v.object({ ignored: count, baseline: count, staleBaseline: count }),
  baseline: v.optional(v.object({ knownCrashes: count, fixedIn: v.array(v.string()) })),
}) satisfies v.GenericSchema<Report>;

/** What schemas/ holds, by file name. */
export function jsonSchemas(): Record<string, object> {
  const config = toJsonSchema(configSchema, {
    // The config's one custom check: an ignore must name something.
    overrideAction: ({ valibotAction, jsonSchema }) =>
      valibotAction.type === "check"
        ? {
            ...jsonSchema,
            anyOf: ["artifact", "class", "rule", "through"].map((key) => ({ required: [key] })),
          }
        : undefined,
  });
  return {
    "config.schema.json": { title: "detect-apache-legacy config", ...config },
    "report.schema.json": { title: "detect-apache-legacy report", ...toJsonSchema(reportSchema) },
  };
}
