import { distinct } from "../collections.js";
import type { Site } from "../link/sites.js";
import { platformClass } from "../platform/classes.js";
import { LOG_FACTORY, loggingRootOf } from "../platform/logging.js";
import { moduleOf } from "../platform/modules.js";
import { isWatched } from "../platform/packages.js";
import type { Reference } from "../report-types.js";
import { listed } from "../wording.js";
import type { CrashRule } from "./crashes.js";
import type { RuleContext } from "./draft.js";
import { describeKeeping, RULES } from "./words/catalog.js";
import { listTargets, replacementSteps } from "./words/phrases.js";

function faultAt({ use }: Site): "absent" | "maybe-new" | "shrunk" {
  if (use.kind === "by-name") return "shrunk";
  // The framework still gains classes here, so a name that the tables lack may be real.
  return use.target.startsWith("android.net.http.") && !platformClass(use.target) ? "maybe-new" : "absent";
}

export function missingClass({ app, classPaths }: RuleContext): CrashRule[] {
  const ruleFor = (fault: ReturnType<typeof faultAt>): Omit<CrashRule, "describe"> => ({
    rule: "missing-class",
    sitesIn: ({ missingClasses }) => missingClasses.filter((site) => faultAt(site) === fault),
    exceptionAt: () => (fault === "shrunk" ? "LogConfigurationException" : "NoClassDefFoundError"),
  });
  const absent =
    (unless: string): CrashRule["describe"] =>
    (references, blame) => ({
      cause:
        `${blame.package ?? "it"} uses ${listTargets(references)}, which neither Android nor any input supplies.` +
        `${app ? "" : " Another dependency may."} ${unless}`,
      fix: fixFor(references),
    });
  const hasOtherFactory = classPaths.some(({ own }) =>
    own.some(({ facts }) => facts.superName === LOG_FACTORY && !isWatched(facts.name)),
  );
  return [
    { ...ruleFor("absent"), describe: absent("Declaring org.apache.http.legacy will not help.") },
    {
      ...ruleFor("maybe-new"),
      isDoubtful: true,
      describe: absent(
        "This is harmless if the class is from an Android version after API 35, and used only there.",
      ),
    },
    {
      ...ruleFor("shrunk"),
      isDoubtful: hasOtherFactory,
      describe: (references) => ({
        cause:
          `the bundled commons-logging creates ${listTargets(references)} by name, and a shrinker has removed or broken it.` +
          (hasOtherFactory ? " This is harmless if the app is set up to use its other LogFactory." : ""),
        fix: describeKeeping(distinct(references.flatMap((it) => loggingRootOf(it.target) ?? []))),
      }),
    },
  ];
}

function fixFor(references: readonly Reference[]): string {
  const modules = distinct(distinct(references.map((it) => it.target)).flatMap((it) => moduleOf(it) ?? []));
  const source = modules.length > 0 ? [`What is missing is in ${listed(modules)}.`] : [];
  return [RULES["missing-class"].fix, ...source, ...replacementSteps(references)].join("\n");
}
