// Reads the messages of Android's runtime, and of a JVM.
import { binaryName, classesIn, isMadeUpName, packageOf, simpleName } from "../code/names.js";
import { LEGACY_LIBRARY } from "../platform/apache.js";
import { ALL_LIBRARIES } from "../platform/libraries.js";
import { isAndroids, isApacheName, isProvider, XML_PULL } from "./library-names.js";
import {
  apacheClassesIn,
  beforeFrames,
  classesInText,
  classesOnStack,
  framesIn,
  leadingClass,
  loosely,
  withoutSpace,
} from "./message.js";
import type { Complaint, Reader, Sighting, Signature } from "./signature.js";

const NOT_FOUND = new RegExp(
  `^[\\s:\`]*(?:${loosely("Failed resolution of:")}|${loosely("Didn't find class")})?`,
);
const IN_CLASS = new RegExp(`\\s${loosely("in class")}`);
const PLAY_SERVICES = /com\.google\.android\.gms(@|[\w.]*dynamite|\/app_chimera)/i;
const ANDROIDS_PARSERS = /(XmlBlock\$Parser|KXml(Parser|Serializer))'?$/;
const LOCAL_TEST_RUNNER = /^(org\.(junit|testng|gradle|robolectric)|junit|sun\.reflect|jdk\.internal)\./;
const DEVICE_TEST_RUNNER = /^android\.app\.Instrumentation|AndroidJUnitRunner|^android\.test\./;

export const missingClass: Reader = (sighting) => {
  const name = leadingClass(sighting.text.replace(NOT_FOUND, ""));
  if (name === undefined || !(isApacheName(name) || isProvider(name))) return undefined;
  const place = isDownloaded(sighting) ? "downloaded code" : undefined;
  return { complaint: "missing class", classes: [name], place };
};

/** Whether the failing code is one of the modules that Play services downloads. */
function isDownloaded({ text, lead, nearbyLines }: Sighting): boolean {
  const caller = framesIn(text).find(({ className }) => !/^(dalvik\.system|java\.lang)\./.test(className));
  const isCause = caller === undefined && /Causedby/.test(withoutSpace(lead));
  const evidence = [beforeFrames(text), caller?.source ?? "", ...(isCause ? nearbyLines : [])];
  return evidence.some((it) => PLAY_SERVICES.test(withoutSpace(it)));
}

/** For a trace as Play Console gives it. */
export function withoutMessage(complaint: Complaint): Reader {
  return ({ text }) => {
    const [top] = framesIn(text);
    if (!top || hasMessage(text) || PLAY_SERVICES.test(top.source)) return undefined;
    return { complaint, classes: [], weight: isApacheName(top.className) ? undefined : "needs scan" };
  };
}

export const inMapsOrAds: Reader = ({ text }) => {
  const { source = "" } = framesIn(text)[0] ?? {};
  const isInModule = PLAY_SERVICES.test(source) && /maps|ads|modules/i.test(source);
  if (!isInModule || hasMessage(text)) return undefined;
  return { complaint: "missing class", classes: [], place: "downloaded code" };
};

function hasMessage(text: string): boolean {
  return /\w/.test(beforeFrames(text));
}

/** With the classes that commons-logging names, in whatever package it is. */
export const brokenLogging: Reader = ({ text }) => {
  const quoted = withoutSpace(beforeFrames(text)).match(/(?<=')[\w.]{1,200}(?=')/g) ?? [];
  return { complaint: "broken logging", classes: [...quoted, ...classesOnStack(text, 1)].filter(isProvider) };
};

export const inLoggersInitialiser: Reader = ({ text }) => {
  const frames = framesIn(text).slice(0, 3);
  const logger = frames.find(({ className, member }) => member === "<clinit>" && isProvider(className));
  return logger && { complaint: "broken logging", classes: [logger.className] };
};

export const missingMember: Reader = ({ trigger, text }) => {
  const message = beforeFrames(trigger.startsWith("No ") ? trigger + text : text);
  const { owner, member, descriptor = "" } = memberIn(message);
  const types = classesIn(descriptor);
  const complaint = "missing member";
  const isRenamed = (name: string): boolean => isMadeUpName(simpleName(name));
  // Half of a library has new names, and meets the half that Android's copy replaces.
  if (ALL_LIBRARIES.packageOf(owner) && isRenamed(owner))
    return { complaint, classes: [owner], member, isObfuscated: true };
  const exchanged = ALL_LIBRARIES.all.find((it) => it.takenBy?.includes(owner));
  if (exchanged && (types.some(isRenamed) || isMadeUpName(member)))
    return { complaint, classes: [owner], member, package: exchanged.packages[0], isObfuscated: true };
  // The app's own copy was loaded, so this is a clash between the app's dependencies.
  if (/appearsin(?!\/system|\/apex)/.test(withoutSpace(message))) return undefined;
  if (isAndroids(owner))
    return {
      complaint,
      classes: [owner],
      member,
      isObfuscated: isMadeUpName(member) || types.some(isRenamed),
    };
  // Dalvik says the same of a method whose class is absent.
  const isAbsent = trigger === "Could not find method" && isApacheName(owner);
  return isAbsent ? { complaint: "missing class", classes: [owner], member } : undefined;
};

export function memberIn(message: string): { owner: string; member: string; descriptor?: string } {
  const letters = withoutSpace(message);
  const [described = "", inClass] = message.split(IN_CLASS);
  if (inClass !== undefined && /^[\s:]*N\s?o/.test(described)) {
    const [, member = "", descriptor = ""] =
      /(?:method|field)([\w$<>-]+?)(?:(?=\()|oftype)(.*)/.exec(withoutSpace(described)) ?? [];
    return { owner: leadingClass(inClass) ?? "", member, descriptor };
  }
  // A fragment may end before the class. A constant often has its own class as its type.
  const [, constant, type] = /^Nostaticfield([\w$]+?)oftypeL([\w$/]+)/.exec(letters) ?? [];
  if (constant && type) return { owner: binaryName(type), member: constant };
  const [, field, holder] = /^\d+\((\w+)\)inL([\w$/]+);/.exec(letters) ?? [];
  if (field && holder) return { owner: binaryName(holder), member: field };
  // Dalvik and the JVM give "Owner.member", the latter after a return type and in quotes.
  const name = /^[\s:]*(?:'\S+ )?([\w$.<>]+)/.exec(binaryName(message.replaceAll("\n", "")))?.[1] ?? "";
  return { owner: packageOf(name), member: simpleName(name) };
}

/** Android's factory never says this, so the bundled one has run, which it does only under a new name. */
export const bundledXmlFactory: Reader = ({ lead }) =>
  withoutSpace(lead).includes("META-INF/services")
    ? { complaint: "missing member", classes: [], package: XML_PULL, isObfuscated: true }
    : undefined;

/** The end of ART's messages about a member, which is often all that people paste. */
export const declaredInAndroid: Reader = ({ text }) => {
  const [, name = ""] = /^'([\w.$]+)'appearsin\/(?:system|apex)/.exec(withoutSpace(text.slice(0, 400))) ?? [];
  return isAndroids(name) ? { complaint: "missing member", classes: [name], weight: "general" } : undefined;
};

export const wrongType: Reader = ({ lead, trigger, text }) => {
  const type = leadingClass(text) ?? "";
  // Android's XML parsers fail as any interface but the one that they were built with.
  if (ANDROIDS_PARSERS.test(withoutSpace(lead)) && isMadeUpName(simpleName(type)))
    return { complaint: "wrong type", classes: [`${XML_PULL}.v1.XmlPullParser`], isObfuscated: true };
  const className = classesInText(lead.slice(-120)).at(-1) ?? "";
  return trigger.includes("cast") && !isAndroids(className) ? undefined : lostSupertype(className, type);
};

/** For a class that Android has, or an heir of one, that is used as a type which only the app has. */
function lostSupertype(className = "", type = ""): Signature | undefined {
  if (isAndroids(type) || !type.includes(".")) return undefined;
  const isObfuscated = isMadeUpName(simpleName(type));
  if (isApacheName(type)) return { complaint: "wrong type", classes: [type], isObfuscated };
  // Ordinary bugs cast org.json's and XML's objects to the app's own classes, whose names are made up too.
  const isOfLibrary = isApacheName(className) || ALL_LIBRARIES.packageOf(type) !== undefined;
  if (!isObfuscated || !isAndroids(className) || !isOfLibrary) return undefined;
  return {
    complaint: "wrong type",
    classes: [type],
    package: ALL_LIBRARIES.packageOf(className),
    isObfuscated,
  };
}

/** A class of the legacy jar that lacks an interface of the same jar. */
export const inLegacyJar: Reader = ({ lead, trigger, text }) => {
  const start = trigger.endsWith("Error")
    ? ""
    : (/Class'[^']*'$/.exec(withoutSpace(lead))?.[0] ?? "") + trigger;
  const message = start + beforeFrames(text);
  const letters = withoutSpace(message);
  const [, className, type] = /Class'(.*?)'doesnotimplementinterface'(.*?)'/.exec(letters) ?? [];
  if (!letters.includes(LEGACY_LIBRARY) || lostSupertype(className, type)) return undefined;
  return { complaint: "shifted fields", classes: apacheClassesIn(message) };
};

/** ART's "looking for TYPE defined in FILE ... in interface table for CLASS defined in FILE". */
function definitionsIn(text: string): { name: string; file: string }[] {
  const message = withoutSpace(beforeFrames(text)).split("IncompatibleClassChangeError")[0] ?? "";
  const found = message.matchAll(
    /(?:lookingfor|tablefor)L([\w$/]+);(?:(?:(?!tablefor).){0,200}?definedin([\w$/.~=!-]+))?/g,
  );
  return [...found].map(([, name = "", file = ""]) => ({ name: binaryName(name), file }));
}

export const lacksInterface: Reader = ({ text }) => {
  const [type, holder] = definitionsIn(text);
  return lostSupertype(holder?.name, type?.name);
};

export const inTwoLoaders: Reader = ({ text }) => {
  const definitions = definitionsIn(text).filter(({ name }) => isAndroids(name));
  const isInLegacyJar = definitions.some(({ file }) => file.includes(LEGACY_LIBRARY));
  const isInPatch = definitions.some(({ file }) => /^\/data\/(?!app\/)/.test(file));
  if (!isInLegacyJar || !isInPatch) return undefined;
  return { complaint: "two copies", classes: definitions.map(({ name }) => name) };
};

/** ART suspects this bug for any class that lacks an interface, and what follows can show another cause. */
export const shiftedFields: Reader = (sighting) => ({
  complaint: "shifted fields",
  classes: apacheClassesIn(beforeFrames(sighting.text)),
  weight: (lacksInterface(sighting) ?? inTwoLoaders(sighting)) ? "ruled out" : "certain",
});

export const inlinedAcrossDexFiles: Reader = ({ text }) => {
  // The message is "from METHOD in FILE to METHOD in FILE", and no stack trace need follow it.
  const [caller = "", callee = ""] = beforeFrames(text).split(/\sin\s+\//, 2);
  return { complaint: "inlined across dex files", classes: apacheClassesIn(`${caller} ${callee}`) };
};

export const stub: Reader = ({ text }) => {
  const classes = classesOnStack(text);
  const [top = ""] = classes;
  return isApacheName(top)
    ? { complaint: "stub", classes: [top], place: kindOfLocalTest(classes) }
    : undefined;
};

/** A test on a device has JUnit's frames too, under Android's runner. */
function kindOfLocalTest(classes: readonly string[]): Signature["place"] {
  const has = (pattern: RegExp): boolean => classes.some((name) => pattern.test(name));
  if (!has(LOCAL_TEST_RUNNER) || has(DEVICE_TEST_RUNNER)) return undefined;
  return has(/^org\.robolectric\./) ? "Robolectric" : "local test";
}

export const unresolvedInPlugin: Reader = ({ text }) => {
  const letters = withoutSpace(beforeFrames(text));
  const isInDataFolder = /\/data\/data\/|\/user(_de)?\/\d+\//.test(letters);
  if (!isInDataFolder || !letters.includes("UnresolvedReference")) return undefined;
  return { complaint: "unresolved in plugin", classes: [] };
};

export const inPatchoat: Reader = ({ nearbyLines }) =>
  nearbyLines.some((line) => line.includes("patchoat")) ? { complaint: "patchoat", classes: [] } : undefined;
