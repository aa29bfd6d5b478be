import * as v from "valibot";
import { compareText } from "../collections.js";
import { errorCode, UsageError } from "../errors.js";
import { readJsonFile } from "../readers/json-file.js";
import { Baseline } from "./baseline.js";

/** Version 2 adds `reach`, version 3 `ownCalls`, and version 4 the indirect ones among those. */
const VERSIONS: unknown[] = [1, 2, 3, 4];

const count = v.pipe(v.number(), v.integer("must be a whole number"), v.minValue(1, "must be 1 or more"));

const schema = v.object({
  baselineVersion: v.pipe(
    v.unknown(),
    v.check((it) => VERSIONS.includes(it), "is not one of 1 to 4. A newer release may have written the file"),
  ),
  entries: v.array(
    v.object({
      artifact: v.string(),
      rule: v.string(),
      from: v.optional(v.string()),
      kind: v.optional(v.string()),
      to: v.optional(v.string()),
      reach: v.optional(v.picklist(["guarded", "unreached"])),
      count,
    }),
  ),
  ownCalls: v.optional(v.array(v.object({ from: v.string(), count }))),
});

export function readBaseline(path: string, name: string, howToCreate: string): Baseline {
  try {
    const { baselineVersion, entries, ownCalls } = readJsonFile(path, `baseline ${name}`, schema);
    const counts = ownCalls && new Map(ownCalls.map((it) => [it.from, it.count]));
    return new Baseline(entries, counts, baselineVersion === 3);
  } catch (error) {
    if (!(error instanceof UsageError) || errorCode(error.cause) !== "ENOENT") throw error;
    throw new UsageError(`${error.message}. Create it with ${howToCreate}.`);
  }
}

/** One entry to a line, so that a diff shows what came and went. */
export function formatBaseline({ entries, ownCalls }: Baseline): string {
  const list = (name: string, items: readonly object[]): string =>
    `"${name}": [${items.map((it) => `\n    ${JSON.stringify(it)}`).join(",")}\n  ]`;
  const calls = Array.from(ownCalls ?? [], ([from, count]) => ({ from, count }));
  calls.sort((a, b) => compareText(a.from, b.from));
  const fields = ['"baselineVersion": 4', ownCalls ? list("ownCalls", calls) : [], list("entries", entries)];
  return `{\n  ${fields.flat().join(",\n  ")}\n}\n`;
}
