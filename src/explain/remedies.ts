// The fixes that depend on what a log names.
import { isMadeUpName } from "../code/names.js";
import { distinct } from "../collections.js";
import { LOGGING } from "../platform/apache.js";
import { ALL_LIBRARIES } from "../platform/libraries.js";
import { describeKeeping, keepRulesFor, RULES } from "../rules/words/catalog.js";
import { listed } from "../wording.js";
import { HTTP_COMPONENTS, LINTED_MODULES } from "./library-names.js";
import type { Subject } from "./sightings.js";

export function packagesOf(subjects: readonly Subject[]): string[] {
  return distinct(
    subjects.flatMap((it) => it.package ?? it.classes.flatMap((name) => ALL_LIBRARIES.packageOf(name) ?? [])),
  );
}

export function forBundledCopy(subjects: readonly Subject[]): string {
  const packages = packagesOf(subjects);
  const modules = Object.values(LINTED_MODULES).filter((it) => packages.includes(it.package));
  const fixed = packages.filter((it) => ALL_LIBRARIES.libraryOf(`${it}.`)?.canBeRelocated === false);
  return [
    "Exclude the library that the error is about from the dependency that brings it, and scan the app to see that nothing needed it.",
    ...distinct(modules.map((it) => `  configurations.all { exclude(${it.exclusion}) }`)),
    fixed.length > 0
      ? `If code does need that jar, keep its names. ${describeKeeping(keepRulesFor(fixed))}`
      : "If code does need it, relocate it, as this tool's docs/relocating.md shows.",
  ].join("\n");
}

export function forMissingMember(subjects: readonly Subject[]): string {
  const renamed = subjects.filter(({ member = "" }) => isMadeUpName(member));
  return renamed.length > 0
    ? `R8 has renamed part of the bundled copy, and Android's copy has the old names. ${describeKeeping(keepRulesFor(packagesOf(renamed)))}`
    : RULES["shadowed-member"].fix;
}

export function forLogging(subjects: readonly Subject[]): string {
  const roots = subjects
    .flatMap((it) => it.classes)
    .flatMap((it) => ALL_LIBRARIES.providerNamed(it)?.root ?? []);
  return describeKeeping(keepRulesFor([roots[0] ?? LOGGING]));
}

export function forDuplicateFile(subjects: readonly Subject[]): string {
  const files = distinct(subjects.flatMap((it) => it.files?.[0] ?? []));
  const jars = distinct(subjects.flatMap((it) => it.files?.slice(1) ?? []));
  return [
    `If the app needs ${listed(jars) || "httpclient and httpcore"}, drop only the file, which nothing reads:`,
    ...files.map((it) => `  android { packaging { resources.excludes.add("${it}") } }`),
  ].join("\n");
}

export const DROP_JARS = `If nothing uses the jars, drop them, because Android hides their classes. A scan of the app says which it is.\n  configurations.all { exclude(${HTTP_COMPONENTS.exclusion}) }`;
