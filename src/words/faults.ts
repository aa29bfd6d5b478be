// What each fault means to a reader.
import { packageOf, simpleName } from "../code/names.js";
import { distinct } from "../collections.js";
import type { Failure } from "../diagnose/failure.js";
import type { Fault } from "../link/link-error.js";
import { APACHE, LEGACY_LIBRARY } from "../platform/apache.js";
import { moduleOf } from "../platform/libraries.js";
import { nameBeforeRelocating, RELOCATIONS_FILE } from "../program/build.js";
import { isRemoval } from "../program/declarations.js";
import { type App, findElement } from "../program/manifest-merger.js";
import type { Program } from "../program/program.js";
import type { Reference } from "../report-types.js";
import { isCuredByRules, isShrinkersDoing, keepRulesAgainst, packageAtFault } from "../rules/shrinker.js";
import { ruleTextFor } from "./catalog.js";
import { type Instruction, prefaced, say } from "./instruction.js";
import { describeMissingApis, sayCures } from "./java-apis.js";
import { listMembers, listTargets, nameTarget, sayReplacements } from "./phrases.js";
import { sayKeeping } from "./standard-advice.js";
import { listed } from "./wording.js";

export interface FaultScene {
  /** The first to break. */
  failure: Failure;
  /** Its reference comes first. */
  references: readonly Reference[];
  /** "it", or in dex code the package. */
  subject: string;
  program: Program;
}

interface Names {
  /** The class at fault. */
  from: string;
  target: string;
  /** The class of the object that is taken for another type. */
  object: string;
  /** "Android's older copy of Hex" */
  copy: string;
}

/** Each follows "NoSuchMethodError on API 28 and up: ". */
const CAUSES: Record<Fault, (names: Names, scene: FaultScene) => string> = {
  "absent-class": (_, scene) => describeAbsence(scene),
  "unknown-class": (_, { references, subject }) =>
    `${subject} uses ${listTargets(references)}, which neither Android nor any input supplies. ` +
    "This is harmless if the class is from an Android version after API 35, and used only there.",
  "broken-provider": (_, { failure, references }) =>
    `the bundled commons-logging creates ${listTargets(references)} by name, and ${describeDamage(failure)}` +
    (failure.isDoubtful ? " This is harmless if the app is set up to use its other LogFactory." : ""),
  "unkept-proxy": ({ target }, { failure }) =>
    `the code makes ${target} by Proxy. R8 does not see that, and ${failure.isForeseen ? "optimises" : "has optimised"} the interface away.`,
  "failed-lookup": (_, { failure, references, subject }) =>
    `${subject} loads ${listTargets(references)} by name and does not recover, and ` +
    (failure.rule === "missing-class"
      ? "neither Android nor any input supplies it."
      : "the app does not declare the legacy Apache library."),
  "absent-member": ({ copy }, { references }) =>
    `${copy} is loaded, and it lacks ${listMembers(references)}.`,
  "relocated-type": (_, { references }) =>
    `the code hands a relocated type to Android's own ${listMembers(references)}, which takes and returns only Android's copy.`,
  "renamed-type": (_, { failure, references }) =>
    `R8 has renamed a bundled XML class, so the code no longer fits Android's own ${nameTarget(references[0] ?? failure.site)}.`,
  "renamed-member": (_, { references }) =>
    `no keep rule stops R8 from renaming or rewriting the bundled library, so the code no longer fits Android's own ${listMembers(references)}.`,
  "renamed-finder": (_, { failure }) =>
    `R8 ${failure.isForeseen ? "renames" : "has renamed"} the bundled ${simpleName(failure.site.target)}, so that runs in place of Android's, and finds no service file.`,
  "relocated-for-native": ({ from, target }) => `a native method of ${from} knows ${target} by its old name.`,
  inaccessible: ({ copy }, { references }) =>
    `${copy} is loaded, and it does not give access to ${listMembers(references)}.`,
  "static-mismatch": ({ copy }, { references }) =>
    `${copy} is loaded, and it disagrees on whether this is static: ${listMembers(references)}.`,
  "lost-interface": ({ object }, { failure, references, program }) =>
    `the code uses ${object} as ${references[0]?.target ?? ""}, which it no longer is once Android's older classes load.` +
    (isShrinkersDoing(failure, program) ? " A shrinker has renamed part of the bundled copy." : ""),
  "returns-absent": ({ from, target }) =>
    `Android rejects all of ${from}, because one of its methods returns ${target}, which is absent, as another type.`,
  "field-of-absent": ({ from, target, object }) =>
    `Android rejects all of ${from}, because it uses a field of ${object}, which cannot load without ${target}.`,
  "lost-superclass": ({ from, target, object, copy }) =>
    `Android rejects all of ${from}, because it uses ${object} as ${target}, which ${copy} does not extend.`,
  "lost-jdk-interface": ({ target, object, copy }) =>
    `the code uses ${object} as ${target}, which ${copy} is not.`,
  "missing-api": (_, { failure, references, program }) =>
    describeMissingApis(references, failure.since ?? 0, program.app?.minSdk),
  "final-class": ({ from, target, copy }) => `${from} extends ${target}, and ${copy} is final.`,
  "final-method": ({ from, target, copy }) => `${from} overrides ${target}, which is final in ${copy}.`,
  "abstract-method": ({ from, target, copy }, { failure }) =>
    `${from} does not implement ${target}, which is abstract in ${copy}.` +
    (failure.isDoubtful ? " No code of the app calls that, so this is harmless unless Android does." : ""),
};

export function describeFault(scene: FaultScene): string {
  const { failure, references } = scene;
  const [first] = references;
  const object = simpleName(failure.object ?? "");
  const names = {
    from: simpleName(first?.from ?? ""),
    target: nameTarget(first ?? failure.site),
    object,
    copy: `Android's older copy of ${object || simpleName(first?.target ?? "")}`,
  };
  const cause = CAUSES[failure.fault](names, scene);
  const isR8Unnamed = failure.isForeseen && !isShrinkersDoing(failure, scene.program);
  return isR8Unnamed ? `${cause} That happens once R8 has renamed the bundled library.` : cause;
}

function describeAbsence({ failure, references, subject, program }: FaultScene): string {
  const { app, libraries, build } = program;
  const { target } = failure.site;
  const targets = listTargets(references);
  if (failure.rule === "missing-uses-library")
    return `${subject} uses ${targets} from the legacy Apache library, and ${describeUndeclared(app)}`;
  if (nameBeforeRelocating(target, build))
    return `${RELOCATIONS_FILE} makes the build relocate ${targets}, which the app does not bundle.`;
  const sentences = [`${subject} uses ${targets}, which neither Android nor any input supplies.`];
  if (!app) sentences.push("Another dependency may.");
  if (libraries.isRelocated(target))
    sentences.push(`The code was relocated to ${packageOf(target)}, and the library was not.`);
  else if (libraries.libraryOf(target) === APACHE)
    sentences.push(`Declaring ${LEGACY_LIBRARY} will not help.`);
  return sentences.join(" ");
}

function describeDamage({ isForeseen, harmfulRules = [] }: Failure): string {
  if (!isForeseen) return "a shrinker has removed or broken it.";
  if (harmfulRules.length === 0) return "no keep rule stops R8 from removing or renaming it.";
  const places = listed(harmfulRules.map(({ file, line }) => `${file}:${line}`));
  return `R8 keeps it because of ${places}. The app lacks what that class needs, so R8 compiles its initialiser to a throw.`;
}

/** For a finding that gets no plan. */
export function sayFixOfFault({ failure, references, program }: FaultScene): Instruction[] {
  const { rule, site } = failure;
  if (rule === "missing-api")
    return prefaced(
      "Check whether the app takes this path. If it does:",
      sayCures(
        references.map((it) => it.target),
        failure.since ?? 0,
      ),
    );
  if (isCuredByRules(failure)) return sayKeeping(keepRulesAgainst(failure, program), failure.harmfulRules);
  const { libraries } = program;
  const library =
    libraries.libraryOf(site.target) ?? libraries.libraryOf(`${packageAtFault(failure, program)}.`);
  const { fix } = ruleTextFor(rule, library);
  if (rule === "missing-uses-library") return fix;
  const targets = rule === "missing-class" ? distinct(references.map((it) => it.target)) : [];
  const modules = distinct(targets.flatMap((it) => moduleOf(it) ?? []));
  const source = modules.length > 0 ? [say(`What is missing is in ${listed(modules)}.`)] : [];
  return [...fix, ...source, ...sayReplacements(references)];
}

/** "the app targets API 35 without declaring it.", and what is known of the reason. */
export function describeUndeclared(app: App | undefined): string {
  const { own, misplaced, targetSdk = "" } = app ?? {};
  const start = `the app targets API ${targetSdk} without declaring it.`;
  if (misplaced) {
    const { manifest, element } = misplaced;
    const where = manifest.source + (element.line === undefined ? "" : `, line ${element.line},`);
    const parent = element.parent.split("/").at(-1) || "manifest";
    return `${start} The declaration in ${where} is misplaced: it is inside <${parent}>, and counts only directly inside <application>.`;
  }
  if (!own) return `${start} If its manifest does declare it, scan with the manifest.`;
  const remover = findElement(app?.sources ?? [], isRemoval);
  return remover ? `${start} ${remover.source} removes the declaration with tools:node.` : start;
}
