import * as v from "valibot";
import { errorCode, UsageError } from "../errors.js";
import { readJsonFile } from "../readers/json-file.js";
import { Baseline } from "./baseline.js";

/** Version 2 adds `reach`. */
const VERSIONS: unknown[] = [1, 2];

const schema = v.object({
  baselineVersion: v.pipe(
    v.unknown(),
    v.check((it) => VERSIONS.includes(it), "is not 1 or 2. A newer release may have written the file"),
  ),
  entries: v.array(
    v.object({
      artifact: v.string(),
      rule: v.string(),
      from: v.optional(v.string()),
      kind: v.optional(v.string()),
      to: v.optional(v.string()),
      reach: v.optional(v.picklist(["guarded", "unreached"])),
      count: v.pipe(v.number(), v.integer("must be a whole number"), v.minValue(1, "must be 1 or more")),
    }),
  ),
});

export function readBaseline(path: string, name: string, howToCreate: string): Baseline {
  try {
    return new Baseline(readJsonFile(path, `baseline ${name}`, schema).entries);
  } catch (error) {
    if (!(error instanceof UsageError) || errorCode(error.cause) !== "ENOENT") throw error;
    throw new UsageError(`${error.message}. Create it with ${howToCreate}.`);
  }
}

/** One entry to a line, so that a diff shows what came and went. */
export function formatBaseline(baseline: Baseline): string {
  const { entries } = baseline;
  const version = entries.some((entry) => entry.reach) ? 2 : 1;
  const lines = entries.map((entry) => `\n    ${JSON.stringify(entry)}`);
  return `{\n  "baselineVersion": ${version},\n  "entries": [${lines.join(",")}\n  ]\n}\n`;
}
