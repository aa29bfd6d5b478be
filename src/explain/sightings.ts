// Reads what a message is about. The table in signatures.ts says what that means.
import { binaryName, isMadeUpName, packageOf, simpleName } from "../code/names.js";
import { distinct } from "../collections.js";
import { HTTP, LEGACY_LIBRARY } from "../platform/apache.js";
import { isAndroids, isLibraryName, isProvider, LINTED_MODULES } from "./library-names.js";
import {
  beforeFrames,
  classesOnStack,
  framesIn,
  leadingClass,
  libraryClassesIn,
  loosely,
  withoutSpace,
} from "./message.js";

/** A trigger in a log, without logcat's prefixes. */
export interface Sighting {
  /** The text just before the trigger. */
  lead: string;
  trigger: string;
  text: string;
  /** The whole lines around it. */
  nearbyLines: string[];
}

/** What a message is about. */
export interface Subject {
  classes: string[];
  member?: string;
  /** For a message that names a library and no class. */
  package?: string;
  /** For a message about a file in several jars: the file, and then the jars. */
  files?: string[];
  /** Whether the log must be taken at its word that something else is to blame. */
  isRefuted?: boolean;
  /** Whether it stands even then. */
  isCertain?: boolean;
  /** Set when the log has no message, so that only a scan can tell whether this is about Apache. */
  needsScan?: boolean;
}

export type Test = (sighting: Sighting) => Subject | false;

export const ANY: Subject = { classes: [] };

const NOT_FOUND = new RegExp(
  `^[\\s:\`]*(?:${loosely("Failed resolution of:")}|${loosely("Didn't find class")})?`,
);
const IN_CLASS = new RegExp(`\\s${loosely("in class")}`);
const PLAY_SERVICES = /com\.google\.android\.gms(@|[\w.]*dynamite|\/app_chimera)/i;

/** Tests the class that follows the trigger. */
export function naming(isMatch: (name: string) => boolean): Test {
  return ({ text }) => {
    const name = leadingClass(text.replace(NOT_FOUND, ""))?.replace(/\.class$/, "");
    return name !== undefined && isMatch(name) && { classes: [name] };
  };
}

/** For a trace without messages, as Play Console gives them. */
export function withoutMessage({ text }: Sighting): Subject | false {
  const [top] = framesIn(text);
  if (!top || /\w/.test(beforeFrames(text)) || PLAY_SERVICES.test(top.source)) return false;
  return isLibraryName(top.className) ? ANY : { ...ANY, needsScan: true };
}

/** Whether the failing code is one of the modules that Play services downloads. */
export function isDownloaded({ text, lead, nearbyLines }: Sighting): boolean {
  const caller = framesIn(text).find(({ className }) => !/^(dalvik\.system|java\.lang)\./.test(className));
  const isCause = caller === undefined && /Causedby/.test(withoutSpace(lead));
  const evidence = [beforeFrames(text), caller?.source ?? "", ...(isCause ? nearbyLines : [])];
  return evidence.some((it) => PLAY_SERVICES.test(withoutSpace(it)));
}

export function inMapsOrAds({ text }: Sighting): Subject | false {
  const { source = "" } = framesIn(text)[0] ?? {};
  return (
    !/\w/.test(beforeFrames(text)) && PLAY_SERVICES.test(source) && /maps|ads|modules/i.test(source) && ANY
  );
}

/** The class and the member of a NoSuchMethodError or its kin, if Android's copy may be the one that loaded. */
function missingMember({ trigger, text }: Sighting): Required<Pick<Subject, "classes" | "member">> | false {
  const message = beforeFrames(trigger.startsWith("No ") ? trigger + text : text);
  // The app's own copy was loaded, so this is a clash between the app's dependencies.
  if (/appearsin(?!\/system|\/apex)/.test(withoutSpace(message))) return false;
  const [described = "", inClass] = message.split(IN_CLASS);
  if (inClass !== undefined && /^[\s:]*N\s?o/.test(described)) {
    const member = /(?:method|field)([\w$<>-]+?)(?:\(|oftype)/.exec(withoutSpace(described))?.[1] ?? "";
    return { classes: [leadingClass(inClass) ?? ""], member };
  }
  // A fragment may end before the class. A constant often has its own class as its type.
  const [, constant, type] = /^Nostaticfield([\w$]+?)oftypeL([\w$/]+)/.exec(withoutSpace(message)) ?? [];
  if (constant && type) return { classes: [binaryName(type)], member: constant };
  const [, field, holder] = /^\d+\((\w+)\)inL([\w$/]+);/.exec(withoutSpace(message)) ?? [];
  if (field && holder) return { classes: [binaryName(holder)], member: field };
  // Dalvik and the JVM give "Owner.member", the latter after a return type and in quotes.
  const name = /^[\s:]*(?:'\S+ )?([\w$.<>]+)/.exec(binaryName(message.replaceAll("\n", "")))?.[1] ?? "";
  return { classes: [packageOf(name)], member: simpleName(name) };
}

export function memberOf(isMatch: (className: string) => boolean): Test {
  return (sighting) => {
    const subject = missingMember(sighting);
    return subject && subject.classes.every(isMatch) && subject;
  };
}

/** Whether a class that Android has, or an heir of one, is used as a type that only the app has. */
function lostSupertype(className = "", type = ""): Subject | false {
  if (isAndroids(type) || !/\./.test(type)) return false;
  const isRenamed = /\.[a-zA-Z]{1,2}\d*$/.test(type);
  return (isLibraryName(type) || (isRenamed && isAndroids(className))) && { classes: [type] };
}

export function notOfType({ lead, trigger, text }: Sighting): Subject | false {
  const className = libraryClassesIn(lead.slice(-120)).at(-1);
  const isCast = trigger.includes("cast");
  return (!isCast || isAndroids(className ?? "")) && lostSupertype(className, leadingClass(text));
}

/** ART's "looking for TYPE defined in FILE ... in interface table for CLASS defined in FILE". */
function definitionsIn(text: string): { name: string; file: string }[] {
  const message = withoutSpace(beforeFrames(text)).split("IncompatibleClassChangeError")[0] ?? "";
  const found = message.matchAll(
    /(?:lookingfor|tablefor)L([\w$/]+);(?:(?:(?!tablefor).){0,200}?definedin([\w$/.~=!-]+))?/g,
  );
  return [...found].map(([, name = "", file = ""]) => ({ name: binaryName(name), file }));
}

export function lacksInterface({ text }: Sighting): Subject | false {
  const [type, holder] = definitionsIn(text);
  return lostSupertype(holder?.name, type?.name);
}

export function namesLegacyJar({ text }: Sighting): Subject | false {
  const message = beforeFrames(text);
  const [, className, type] =
    /Class'(.*?)'doesnotimplementinterface'(.*?)'/.exec(withoutSpace(message)) ?? [];
  return (
    withoutSpace(message).includes(LEGACY_LIBRARY) &&
    !lostSupertype(className, type) && { classes: libraryClassesIn(message) }
  );
}

/** The end of ART's messages about a member, which is often all that people paste. */
export function appearsInAndroid({ text }: Sighting): Subject | false {
  const [, name = ""] = /^'([\w.$]+)'appearsin\/(?:system|apex)/.exec(withoutSpace(text.slice(0, 400))) ?? [];
  return isAndroids(name) && { classes: [name] };
}

/** Android's XML parsers fail as any interface but the one that they were built with. */
export function lostXmlInterface({ lead, text }: Sighting): Subject | false {
  const isParser = /(XmlBlock\$Parser|KXml(Parser|Serializer))'?$/.test(withoutSpace(lead));
  const type = leadingClass(text) ?? "";
  return (
    isParser &&
    isMadeUpName(simpleName(type)) && { classes: ["org.xmlpull.v1.XmlPullParser"], member: simpleName(type) }
  );
}

export function inHttpComponents({ text, nearbyLines }: Sighting): Subject | false {
  const file = /META-INF[/\\][\w.]+/.exec(
    withoutSpace(text.slice(0, 200).replace(/(?<=\w)\s(?=from|File)/, "'")),
  )?.[0];
  const jars = distinct(
    nearbyLines.join(" ").match(/\b(?:http(?:client|core|mime)|fluent-hc)[\w.-]*?(?=\.jar)/g) ?? [],
  );
  // Older build tools name no jar, and few others have this file.
  const isTheirs = jars.length > 0 || (file === "META-INF/DEPENDENCIES" && !text.includes(".jar"));
  return file !== undefined && isTheirs && { ...ANY, package: HTTP, files: [file, ...jars] };
}

/** The module that Lint names before the trigger. */
export function inLintMessage({ lead }: Sighting): Subject | false {
  const words = withoutSpace(lead).replace(/\W$/, "");
  const name = Object.keys(LINTED_MODULES).find((it) => words.endsWith(it));
  return name !== undefined && { ...ANY, package: LINTED_MODULES[name]?.package };
}

export function inTwoLoaders({ text }: Sighting): Subject | false {
  const definitions = definitionsIn(text).filter(({ name }) => isAndroids(name));
  const isSplit = [LEGACY_LIBRARY, /^\/data\/(?!app\/)/].every((place) =>
    definitions.some(({ file }) => file.search(place) >= 0),
  );
  return isSplit && { classes: definitions.map(({ name }) => name) };
}

export function inlinedClasses({ text }: Sighting): string[] {
  // The message is "from METHOD in FILE to METHOD in FILE", and no stack trace need follow it.
  const [caller = "", callee = ""] = beforeFrames(text).split(/\sin\s+\//, 2);
  return libraryClassesIn(`${caller} ${callee}`);
}

/** A test on a device has JUnit's frames too, under Android's runner. */
export function stubIn(place: "app" | "local test" | "Robolectric"): Test {
  return ({ text }) => {
    const classes = classesOnStack(text);
    const has = (pattern: RegExp): boolean => classes.some((name) => pattern.test(name));
    const isLocal =
      has(/^(org\.(junit|testng|gradle|robolectric)|junit|sun\.reflect|jdk\.internal)\./) &&
      !has(/^android\.app\.Instrumentation|AndroidJUnitRunner|^android\.test\./);
    const [top = ""] = classes;
    const kindOfTest = has(/^org\.robolectric\./) ? "Robolectric" : "local test";
    return isLibraryName(top) && place === (isLocal ? kindOfTest : "app") && { classes: [top] };
  };
}

/** The classes that commons-logging names, in whatever package it is. */
export function aboutLogging({ text }: Sighting): Subject {
  const quoted = withoutSpace(beforeFrames(text)).match(/(?<=')[\w.]{1,200}(?=')/g) ?? [];
  return { classes: [...quoted, ...classesOnStack(text, 1)].filter(isProvider) };
}

export function inLog4jLogger({ text }: Sighting): Subject | false {
  const top = framesIn(text)
    .slice(0, 3)
    .find(({ className, member }) => member === "<clinit>" && isProvider(className));
  return top !== undefined && { classes: [top.className] };
}

export function ofJdkForHttpClient({ lead, text }: Sighting): Subject | false {
  const isOfJdk = /^(javax\.naming|org\.ietf\.jgss)\./.test(leadingClass(text) ?? "");
  return (
    isOfJdk &&
    /apache\.http\.|httpclient\./.test(`${lead.split("\n").at(-1) ?? ""}${text.split("\n", 1).join()}`) &&
    ANY
  );
}

export function absentPackage({ trigger, text }: Sighting): Subject | false {
  const name = /^([\w.]+?)(doesnotexist|不存在)/.exec(
    withoutSpace(trigger.replace(/^\P{ASCII}+|^package/u, "") + text),
  )?.[1];
  return name !== undefined && isLibraryName(`${name}.`) && { classes: [name] };
}

/** Tests the last class before the trigger. */
export function afterClass({ lead }: Sighting): Subject | false {
  const name = libraryClassesIn(lead).at(-1);
  return (
    name !== undefined &&
    withoutSpace(lead)
      .replace(/[`'"]$/, "")
      .endsWith(name) && { classes: [name] }
  );
}
