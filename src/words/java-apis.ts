// The sentences on missing Java APIs.
import { distinct, groupsOf } from "../collections.js";
import { isJavaName, JAVA_MODULES, LAST_KNOWN_LEVEL, NEVER } from "../platform/java.js";
import type { Reference } from "../report-types.js";
import type { ApiUse } from "../steps.js";
import { type Instruction, say } from "./instruction.js";
import { describePlace, nameTarget } from "./phrases.js";
import { counted, listed } from "./wording.js";

const PLACES_SHOWN = 8;

type Api = Pick<Reference, "target" | "member" | "descriptor">;

/** "java.io.File.toPath needs API 26, and the app's minSdk is 21." */
export function describeMissingApis(apis: readonly Api[], since: number, minSdk: number | undefined): string {
  return `${describeNeed(apis, since)}, and the app's minSdk is ${minSdk ?? "lower"}.`;
}

export function describeNeed(apis: readonly Api[], since: number): string {
  const names = distinct(apis.map(nameApi));
  const isOne = names.length === 1;
  if (since < NEVER) return `${listed(names)} ${isOne ? "needs" : "need"} API ${since}`;
  return `${listed(names)} ${isOne ? "is" : "are"} in no version of Android up to API ${LAST_KNOWN_LEVEL}`;
}

function nameApi(api: Api): string {
  const { target, member } = api;
  if (member === "<init>" || !isJavaName(target)) return nameTarget(api);
  return member === undefined ? target : `${target}.${member}`;
}

/** What may cure it, where nothing has been tried. */
export function sayCures(classNames: readonly string[], since: number): Instruction[] {
  const modules = JAVA_MODULES.filter(([pattern]) => classNames.some((it) => pattern.test(it))).map(
    ([, it]) => it,
  );
  if (modules.length > 0) return [sayAddingApis(modules)];
  if (since >= NEVER) return [say("Use a library, or a version of it, that is made for Android.")];
  return [
    say(
      `Use a version of the code that does not need it, try core library desugaring, or raise minSdk to ${since}.`,
    ),
  ];
}

export function sayAddingApis(modules: readonly string[]): Instruction {
  return say("Add the API, which Android lacks:", ...modules.map((it) => `implementation("${it}")`));
}

export function sayDesugaring(module: string): Instruction {
  return say(
    "Turn on core library desugaring in the app's build.gradle.kts. In Groovy, the flag is coreLibraryDesugaringEnabled.",
    "android { compileOptions { isCoreLibraryDesugaringEnabled = true } }",
    `dependencies { coreLibraryDesugaring("${module}") }`,
  );
}

export function sayRaising(minSdk: number): Instruction {
  return say(
    `Raise minSdk to ${minSdk}. To keep older devices, use a version of the library that supports them instead.`,
    `android { defaultConfig { minSdk = ${minSdk} } }`,
  );
}

export function sayReplacingApis(uses: readonly ApiUse[]): Instruction[] {
  const places = groupsOf(uses, (it) => `${it.sdk ?? describePlace(it.reference)} ${it.since}`);
  const instructions = places.slice(0, PLACES_SHOWN).map((alike) => {
    const [{ sdk, reference, since }] = alike;
    const need = describeNeed(
      alike.map((it) => it.reference),
      since,
    );
    if (sdk !== undefined) return say(`Update or replace ${sdk}, because ${need}.`);
    const guard = since < NEVER ? `, or run it only where Build.VERSION.SDK_INT >= ${since}` : "";
    return say(`In ${describePlace(reference)}, replace the call${guard}, because ${need}.`);
  });
  const leftOut = places.length - instructions.length;
  return leftOut > 0
    ? [...instructions, say(`The errors name ${counted(leftOut, "more place")}.`)]
    : instructions;
}
