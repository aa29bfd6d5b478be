import type { Site } from "../app/linkage.js";
import { distinct } from "../collections.js";
import type { Reference } from "../report-types.js";
import { RELOCATE, RULES } from "./catalog.js";
import { crashDrafts } from "./crashes.js";
import { listTargets, replacementSteps } from "./phrases.js";

import type { Draft, Rule, RuleContext } from "./rule.js";

/** The first pattern that matches a class names the module that has it. */
const MODULES: [RegExp, string][] = [
  [/^org\.apache\.http\.entity\.mime\./, "org.apache.httpcomponents:httpmime:4.5.14"],
  [/^org\.apache\.http\.client\.fluent\./, "org.apache.httpcomponents:fluent-hc:4.5.14"],
  [/^org\.apache\.http\.(impl\.)?client\.cache\./, "org.apache.httpcomponents:httpclient-cache:4.5.14"],
  [/^org\.apache\.http\.(impl\.)?nio\.(client|conn)\./, "org.apache.httpcomponents:httpasyncclient:4.1.5"],
  [/^org\.apache\.http\.(impl\.)?nio\./, "org.apache.httpcomponents:httpcore-nio:4.4.16"],
  [
    /^org\.apache\.http\.(impl\.)?(auth|client|conn|cookie|execchain)\./,
    "org.apache.httpcomponents:httpclient:4.5.14",
  ],
  [/^org\.apache\.http\./, "org.apache.httpcomponents:httpcore:4.4.16"],
  [/^org\.apache\.commons\.codec\./, "commons-codec:commons-codec:1.15"],
  [/^org\.apache\.commons\.logging\./, "commons-logging:commons-logging:1.2"],
];

/** The framework still gains classes here, so a name that the tables lack may be real. */
function mayBeNewFrameworkClass({ use }: Site): boolean {
  return use.target.startsWith("android.net.http.");
}

export const missingClass: Rule = (context) =>
  [false, true].flatMap((isDoubtful) => draft(context, isDoubtful));

function draft(context: RuleContext, isDoubtful: boolean): Draft[] {
  const unless = isDoubtful
    ? " This is harmless if the class is from an Android version after API 35, and used only there."
    : " Declaring org.apache.http.legacy will not help.";

  return crashDrafts(context, {
    rule: "missing-class",
    sitesIn: ({ missingClasses }) =>
      missingClasses.filter((site) => mayBeNewFrameworkClass(site) === isDoubtful),
    exceptionAt: () => "NoClassDefFoundError",
    isDoubtful,
    describe: (references, blame) => ({
      cause:
        `${blame.package ?? "it"} uses ${listTargets(references)}, which neither Android nor any input supplies.` +
        `${context.app ? "" : " Another dependency may."}${unless}`,
      fix: fixFor(references),
    }),
  });
}

function fixFor(references: readonly Reference[]): string {
  const targets = distinct(references.map((reference) => reference.target));
  const modules = distinct(
    targets.flatMap((name) => MODULES.find(([pattern]) => pattern.test(name))?.[1] ?? []),
  );
  if (modules.length === 0) return RULES["missing-class"].fix;
  return [
    "Update the SDK to a version that does not need the class, or add the dependency that has it and scan again:",
    ...modules.map((module) => `  implementation("${module}")`),
    ...replacementSteps(references),
    `Android's older classes can override part of what you add. ${RELOCATE}`,
  ].join("\n");
}
