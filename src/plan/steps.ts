// Puts a cure into words.
import { distinct } from "../collections.js";
import { describePlace, describeStep } from "../formats/describe.js";
import { apachePackagesOf, bundledPackages, jarsOf } from "../link/changes.js";
import { forEachUse, type PackagedClass } from "../link/sites.js";
import { OLD_HTTPMIME } from "../platform/modules.js";
import { CODEC, HTTP, isWatched, LOGGING, sdkPackageOf } from "../platform/packages.js";
import { HTTP_CLIENT_RULES, keepRules, loggingRules } from "../platform/shrinker-rules.js";
import type { App } from "../program/manifest-merger.js";
import type { PlanStep } from "../report-types.js";
import type { RuleContext } from "../rules/draft.js";
import { DECLARATION, describeKeeping, RULES, TOOLS_NAMESPACE } from "../rules/words/catalog.js";
import { describeExclusion } from "../rules/words/exclusion.js";
import { nameTarget, replacementsFor } from "../rules/words/phrases.js";
import { counted, listed, printable } from "../wording.js";
import type { Culprit } from "./culprits.js";
import type { OwnCall } from "./own-calls.js";
import type { Cure, Solution } from "./search.js";

const CULPRITS_SHOWN = 8;
const MOVERS_SHOWN = 12;

export function stepsOfCure(cure: Cure, context: RuleContext): PlanStep[] {
  const { manifest, excluded = [], modules = [], moved = [] } = cure;
  const steps: PlanStep[] = [];
  if (manifest === "declare") steps.push(declaration(cure, context));
  if (manifest === "undeclare") steps.push({ action: manifest, text: RULES["unused-uses-library"].fix });
  if (excluded.length > 0) steps.push(exclusion(cure, context));
  if (modules.length > 0) steps.push({ action: "add", text: describeAdding(cure), artifacts: [...modules] });
  if (moved.length > 0) steps.push(relocation(cure, context));
  return steps;
}

export function stepsOfSolution({ cure, kept, culprits }: Solution, context: RuleContext): PlanStep[] {
  const keep = `${describeKeeping(kept)}\nThen build and scan again, because the names that come back can show more.`;
  return [
    ...stepsOfCure(cure, context),
    ...(kept.length > 0 ? [{ action: "keep", text: keep } as const] : []),
    ...[culprits.filter((it) => !it.place), culprits.filter((it) => it.place)].flatMap(replacement),
  ];
}

/** R8 would rename half of a bundled HttpClient, and Android's copies would then replace the other half. */
function declaration({ moved = [], excluded = [] }: Cure, context: RuleContext): PlanStep {
  const staysBundled = jarsOf(context, [HTTP]).some((it) => !excluded.includes(it)) && !moved.includes(HTTP);
  const rules = forMinifiedBuild(staysBundled ? keepRules([HTTP]) : []);
  return { action: "declare", text: [describeDeclaring(context.app), ...rules].join("\n") };
}

function forMinifiedBuild(rules: readonly string[]): string[] {
  if (rules.length === 0) return [];
  return [
    "A minified build then needs these in the app's proguard-rules.pro:",
    ...rules.map((it) => `  ${it}`),
  ];
}

function describeDeclaring(app: App | undefined): string {
  if (!app?.own?.facts.usesLibraries.some((element) => element.node?.startsWith("remove")))
    return RULES["missing-uses-library"].fix;
  return [
    "In the app's AndroidManifest.xml, put this in place of the <uses-library> that removes the declaration:",
    `  ${DECLARATION.replace(" />", ' tools:node="replace" />')}`,
    TOOLS_NAMESPACE,
  ].join("\n");
}

function describeAdding({ modules = [], moved = [] }: Cure): string {
  const lines = modules.map((it) =>
    // The extension keeps Gradle from bringing the newer HttpClient that the module asks for.
    it === OLD_HTTPMIME.coordinates ? `\n  implementation("${it}@jar")` : `\n  implementation("${it}")`,
  );
  const isMoved = moved.length > 0 && modules.some((it) => it !== OLD_HTTPMIME.coordinates);
  return `Add what has the missing classes${isMoved ? ", in the module that relocates them" : ""}:${lines.join("")}`;
}

/** The packaged classes that are in these packages or name them. */
function touching(
  packages: readonly string[],
  { excluded = [] }: Cure,
  { classPaths }: RuleContext,
): PackagedClass[] {
  const isInside = (name: string): boolean => packages.some((it) => name.startsWith(`${it}.`));
  return classPaths.flatMap(({ own }) =>
    own.filter(({ artifact, facts }) => {
      let isTouching = isInside(facts.name);
      forEachUse(facts, ({ kind, target }) => (isTouching ||= kind !== "by-name" && isInside(target)));
      return isTouching && !excluded.includes(artifact);
    }),
  );
}

function exclusion(cure: Cure, context: RuleContext): PlanStep {
  const { excluded = [] } = cure;
  const packages = apachePackagesOf(excluded.flatMap(({ classes }) => classes.map((it) => it.name)));
  const rules = packages
    .filter((it) => touching([it], cure, context).length > 0)
    .map((it) => `\n  -dontwarn ${it}.**`);
  const shrinker =
    rules.length > 0
      ? `\nIf R8 then reports missing classes, this is safe in proguard-rules.pro:${rules.join("")}`
      : "";
  return {
    action: "exclude",
    text: describeExclusion(excluded) + shrinker,
    artifacts: excluded.map((it) => it.name),
  };
}

function relocation(cure: Cure, context: RuleContext): PlanStep {
  const { moved = [], modules = [] } = cure;
  const { liveness, mappings } = context;
  const movers = touching(moved, cure, context);
  const isOwn = ({ artifact, facts }: PackagedClass): boolean => liveness.isOwn(artifact, facts.name);
  const nameOf = ({ artifact, facts: { name } }: PackagedClass): string[] => {
    if (!artifact.hasDex) return [artifact.name];
    return isWatched(name) ? ["the bundled library"] : [sdkPackageOf(mappings.className(artifact, name))];
  };
  const added = modules.filter((it) => it !== OLD_HTTPMIME.coordinates);
  const names = distinct([...movers.filter((it) => !isOwn(it)).flatMap(nameOf), ...added]);
  const text = [
    `Relocate ${listed(moved)} in ${printable(listed(names, MOVERS_SHOWN))}. ` +
      "That takes a plain Java module with the Shadow plugin, as this tool's docs/relocating.md shows. Its rules are:",
    ...moved.map((name) => `  relocate("${name}", "shaded.${name}")`),
    ...(movers.some(isOwn)
      ? ['In your own code, put "shaded." in front of the imports of those packages.']
      : []),
    ...shrinkerRulesFor(cure, context),
  ].join("\n");
  const artifacts = distinct([...movers.map(({ artifact }) => artifact.name), ...added]);
  return { action: "relocate", text, artifacts, packages: [...moved] };
}

/** Once relocated, HttpClient's own code runs, and with it the commons-logging that the app packages. */
function shrinkerRulesFor({ moved = [], modules = [] }: Cure, context: RuleContext): string[] {
  const hasLogging = modules.length > 0 || bundledPackages(context).includes(LOGGING);
  return forMinifiedBuild([
    ...(moved.includes(HTTP) ? HTTP_CLIENT_RULES : []),
    ...(moved.includes(LOGGING) ? loggingRules(`shaded.${LOGGING}`) : []),
    ...(moved.includes(HTTP) && !moved.includes(LOGGING) && hasLogging ? loggingRules() : []),
  ]);
}

export function substitution(calls: readonly OwnCall[]): PlanStep {
  const lines = calls.flatMap(({ reference, substitute }) => [
    `In ${printable(describePlace(reference))}, write this in place of ${nameTarget(reference)}(data):`,
    `  ${substitute.code}`,
  ]);
  const otherWay = `The other way is to relocate ${CODEC}, as this tool's docs/relocating.md shows.`;
  return {
    action: "replace",
    text: [...lines, otherWay].join("\n"),
    artifacts: distinct(calls.map((it) => it.artifact)),
  };
}

function replacement(culprits: readonly Culprit[]): PlanStep[] {
  if (culprits.length === 0) return [];
  const lines = culprits.slice(0, CULPRITS_SHOWN).map(({ artifact, sdkPackage, place, uses }) => {
    const used = listed([...uses.keys()]);
    const instead = listed(replacementsFor([...uses.values()]));
    if (place) return `In ${describeStep(place)}, stop using ${used}.${instead && ` Use ${instead}.`}`;
    const sdk = sdkPackage === undefined ? artifact.name : `the SDK in ${sdkPackage}`;
    return `Update or replace ${sdk}, which uses ${used}.${instead && ` If the code is yours, use ${instead}.`}`;
  });
  const leftOut = culprits.length - lines.length;
  if (leftOut > 0) lines.push(`The errors name ${counted(leftOut, "more place")}.`);
  const artifacts = distinct(culprits.map(({ artifact }) => artifact.name));
  return [{ action: "replace", text: lines.map(printable).join("\n"), artifacts }];
}
