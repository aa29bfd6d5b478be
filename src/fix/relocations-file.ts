// The Gradle plugin reads this file in every build.
import { existsSync } from "node:fs";
import * as v from "valibot";
import { distinct } from "../collections.js";
import { writeAtomically } from "../files.js";
import { toJson } from "../formats/safe-text.js";
import { readJsonFile } from "../readers/json-file.js";
import type { PlanStep } from "../report-types.js";
import { counted, listed } from "../wording.js";

export const RELOCATIONS_FILE = "apache-legacy-relocations.json";

const schema = v.object({
  relocationsVersion: v.literal(1, "is not 1. A newer release may have written the file"),
  packages: v.array(v.string()),
  keepRules: v.array(v.string()),
});

/** Adds what the steps relocate and keep to a module's file. Returns a sentence if that changed it. */
export function recordRelocations(path: string, name: string, steps: readonly PlanStep[]): string[] {
  const before = existsSync(path) ? readJsonFile(path, name, schema) : { packages: [], keepRules: [] };
  const [packages = [], keepRules = []] = (["packages", "keepRules"] as const).map((key) =>
    distinct([...before[key], ...steps.flatMap((it) => it[key] ?? [])]),
  );
  if (packages.length + keepRules.length === before.packages.length + before.keepRules.length) return [];
  writeAtomically(path, toJson({ relocationsVersion: 1, packages, keepRules }));
  const effects = [
    packages.length > 0 ? `relocates ${listed(packages)}` : [],
    keepRules.length > 0 ? `gives R8 ${counted(keepRules.length, "rule")}` : [],
  ];
  return [`Wrote ${name}. Commit it: every build now ${listed(effects.flat())}.`];
}
