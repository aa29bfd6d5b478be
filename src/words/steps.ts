// Puts the steps of a plan into words.
import { distinct } from "../collections.js";
import { CODEC, OLD_HTTPMIME } from "../platform/apache.js";
import { ALL_LIBRARIES } from "../platform/libraries.js";
import { RELOCATED_PREFIX, RELOCATIONS_FILE } from "../program/build.js";
import type { Culprit, Exchange, Risk, Step, StepDetail, Substitution } from "../steps.js";
import { RULES } from "./catalog.js";
import { sayExclusion } from "./exclusion.js";
import { type Instruction, prefaced, say } from "./instruction.js";
import { sayAddingApis, sayDesugaring, sayRaising, sayReplacingApis } from "./java-apis.js";
import { describePlace, describeStep, nameTarget, replacementsFor } from "./phrases.js";
import { COMPILE_ONLY, sayElement, sayKeeping, WHOLE_DEX } from "./standard-advice.js";
import { counted, listed } from "./wording.js";

const CULPRITS_SHOWN = 8;
const MOVERS_SHOWN = 12;
const PATCH_CLASSES_SHOWN = 40;
const MAIN_MANIFEST = "the app's AndroidManifest.xml";

type Detail<K extends StepDetail["kind"]> = Extract<StepDetail, { kind: K }>;

export function sayStep(step: Step): Instruction[] {
  const { detail, artifacts = [], packages = [], keepRules = [], harmfulRules = [] } = step;
  switch (detail.kind) {
    case "declare":
      return [...sayDeclaring(step, detail), ...sayRulesOfStep(keepRules)];
    case "undeclare":
      return [...RULES["unused-uses-library"].fix, ...sayOverlay(step)];
    case "make-optional":
      return [...sayMakingOptional(step, detail), ...sayOverlay(step)];
    case "remove-stubs":
      return [...sayRemovingStubs(detail), COMPILE_ONLY];
    case "exclude":
      return [...sayExclusion(detail.jars), ...sayAfterExclusion(detail)];
    case "add-modules":
      return [sayAddition(artifacts, detail)];
    case "extend-patch":
      return sayExtendingPatch(detail.classes);
    case "keep":
      return sayKeeping(keepRules, harmfulRules);
    case "keep-and-scan-again":
      return [
        ...sayKeeping(keepRules),
        say("Then build and scan again, because the names that come back can show more."),
      ];
    case "show-library-to-r8":
      return prefaced(
        "R8 has dropped a method that Android's library calls, because it did not see that library.",
        [COMPILE_ONLY],
      );
    case "unrelocate":
      return [
        say(
          `Stop relocating ${listed(packages)}, or bundle it again. fixApacheLegacy works out anew what ${RELOCATIONS_FILE} must hold.`,
        ),
      ];
    case "relocate":
      return sayRelocation(step, detail);
    case "relocate-feature":
      return [sayRelocatingFeature(detail)];
    case "replace":
      return sayReplacing(detail);
    case "replace-for-settings":
      return [
        say(`Update or replace ${listed(artifacts, 8)}, since the settings make ${detail.rule} an error.`),
      ];
    case "add-apis":
      return [sayAddingApis(artifacts)];
    case "desugar":
      return artifacts.map(sayDesugaring);
    case "raise-min-sdk":
      return [sayRaising(step.minSdk ?? 0)];
    case "replace-apis":
      return sayReplacingApis(detail.uses);
    case "substitute":
      return [
        ...detail.calls.map(saySubstitution),
        say(`The other way is to relocate ${CODEC}, as this tool's docs/relocating.md shows.`),
      ];
  }
}

function sayDeclaring(step: Step, { replacesRemoval }: Detail<"declare">): Instruction[] {
  if (!replacesRemoval) return RULES["missing-uses-library"].fix;
  const { overlay = MAIN_MANIFEST, element = {} } = step;
  return sayElement(
    `In ${overlay}, put this in place of the <uses-library> that removes the declaration:`,
    element,
  );
}

function sayMakingOptional({ element = {} }: Step, detail: Detail<"make-optional">): Instruction[] {
  if (!detail.overridesDependency) return RULES["required-uses-library"].fix;
  return sayElement(
    `Override the dependency's entry, directly inside <application> in ${MAIN_MANIFEST}:`,
    element,
  );
}

function sayOverlay({ overlay }: Step): Instruction[] {
  return overlay === undefined ? [] : [say(`Do that in ${overlay}, which wins over the main manifest.`)];
}

function sayRulesOfStep(rules: readonly string[], isByPlugin = false): Instruction[] {
  if (rules.length === 0) return [];
  if (isByPlugin) return [say(`That comes with ${counted(rules.length, "rule")} for R8.`)];
  return [say("A minified build then needs these in the app's proguard-rules.pro:", ...rules)];
}

function sayRemovingStubs({ jar, holdsOtherCode }: Detail<"remove-stubs">): Instruction[] {
  return holdsOtherCode
    ? [say(`Take the Android SDK's stub classes out of ${jar.name}.`)]
    : sayExclusion([jar]);
}

function sayAfterExclusion({ stillNamed, mayRun }: Detail<"exclude">): Instruction[] {
  if (stillNamed.length === 0) return [];
  if (mayRun) return [COMPILE_ONLY];
  const rules = stillNamed.map((it) => `-dontwarn ${it}.**`);
  return [say("If R8 then reports missing classes, this is safe in proguard-rules.pro:", ...rules)];
}

function sayAddition(modules: readonly string[], { isForShadowModule }: Detail<"add-modules">): Instruction {
  // The extension keeps Gradle from bringing the newer HttpClient that the module asks for.
  const lines = modules.map(
    (it) => `implementation("${it}${it === OLD_HTTPMIME.coordinates ? "@jar" : ""}")`,
  );
  const place = isForShadowModule ? ", in the module that relocates them" : "";
  return say(`Add what has the missing classes${place}:`, ...lines);
}

function sayExtendingPatch(classes: readonly string[]): Instruction[] {
  if (classes.length <= PATCH_CLASSES_SHOWN)
    return [say("Add these classes to the patch:", ...classes), say(`Or ${WHOLE_DEX}`)];
  const more = counted(classes.length, "more class");
  return [say(`The patch would need ${more}, counting the callers' own callers. Instead, ${WHOLE_DEX}`)];
}

function sayRelocation({ packages = [], keepRules = [] }: Step, detail: Detail<"relocate">): Instruction[] {
  const { sdks, movesOwnCode, risks, isByPlugin } = detail;
  const how = isByPlugin
    ? [say("The plugin does that in every build, and no source changes.")]
    : sayRelocatingByHand(packages, movesOwnCode);
  return [
    ...prefaced(`Relocate ${listed(packages)} in ${listed(sdks, MOVERS_SHOWN)}.`, how),
    ...risks.map(sayRisk),
    ...sayRulesOfStep(keepRules, isByPlugin),
  ];
}

function sayRelocatingByHand(packages: readonly string[], movesOwnCode: boolean): Instruction[] {
  const inModule = say(
    "That takes a plain Java module with the Shadow plugin, as this tool's docs/relocating.md shows. Its rules are:",
    ...packages.map((it) => `relocate("${it}", "${RELOCATED_PREFIX}${it}")`),
  );
  const imports = say(
    `In your own code, put "${RELOCATED_PREFIX}" in front of the imports of those packages.`,
  );
  return movesOwnCode ? [inModule, imports] : [inModule];
}

function sayRisk({ package: name, users }: Risk): Instruction {
  const difference = ALL_LIBRARIES.libraryOf(`${name}.`)?.difference ?? "";
  return say(
    `This step is left to you, because the bundled ${name} can break code that works with Android's: ${difference}. ` +
      `That code is ${listed(users, MOVERS_SHOWN)}. Leave it out of the relocation, or test it if it shares objects with the rest.`,
  );
}

function sayRelocatingFeature({ feature, hasPlugin }: Detail<"relocate-feature">): Instruction {
  return hasPlugin
    ? say(`Run fixApacheLegacy, which relocates ${feature} as the app is.`)
    : say(`Apply apache.legacy.detect in the build script of ${feature}, and run fixApacheLegacy.`);
}

function sayReplacing({ culprits, exchange }: Detail<"replace">): Instruction[] {
  const instructions = culprits.slice(0, CULPRITS_SHOWN).map(sayCulprit);
  const leftOut = culprits.length - instructions.length;
  if (leftOut > 0) instructions.push(say(`The errors name ${counted(leftOut, "more place")}.`));
  if (exchange) instructions.push(sayExchange(exchange));
  return instructions;
}

function sayCulprit({ artifact, sdkPackage, place, uses }: Culprit): Instruction {
  const used = listed(distinct(uses.map(nameTarget)));
  const instead = listed(replacementsFor(uses.map((it) => it.target)));
  if (place) return say(`In ${describeStep(place)}, stop using ${used}.${instead && ` Use ${instead}.`}`);
  const sdk = sdkPackage === undefined ? artifact : `the SDK in ${sdkPackage}`;
  return say(
    `Update or replace ${sdk}, which uses ${used}.${instead && ` If the code is yours, use ${instead}.`}`,
  );
}

function sayExchange({ package: name, reference, isWithNativeCode }: Exchange): Instruction {
  const partner = isWithNativeCode ? "native code" : `Android's ${nameTarget(reference)}`;
  return say(
    `Relocating ${name} is no cure, because ${describePlace(reference)} exchanges its types with ${partner}.`,
  );
}

function saySubstitution({ reference, code }: Substitution): Instruction {
  return say(`In ${describePlace(reference)}, write this in place of ${nameTarget(reference)}(data):`, code);
}
