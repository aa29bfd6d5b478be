// Reads the messages of compilers, shrinkers, Lint, the packager and the installer.
import { simpleName } from "../code/names.js";
import { distinct } from "../collections.js";
import { APACHE, HTTP, LEGACY_LIBRARY, LOGGING } from "../platform/apache.js";
import { isAndroids, isApacheName, LINTED_MODULES } from "./library-names.js";
import { apacheClassesIn, classesInText, leadingClass, withoutSpace } from "./message.js";
import { isInNoAndroid } from "./read-java.js";
import type { Complaint, Reader } from "./signature.js";

const JDK_ONLY = /^(javax\.naming|org\.ietf\.jgss)\./;
const OF_HTTP_CLIENT = /apache\.http\.|httpclient\./;

export const unavailableLibrary: Reader = ({ text }) => {
  const named = /^\w{0,10}sharedlibrary(.*)/.exec(withoutSpace(text.slice(0, 200)))?.[1];
  if (named === undefined) return undefined;
  const weight = named.startsWith(LEGACY_LIBRARY) ? "certain" : "ruled out";
  return { complaint: "missing shared library", classes: [], weight };
};

export function classAfter(complaint: Complaint, isWanted = isApacheName): Reader {
  return ({ text }) => {
    const name = leadingClass(text.replace(/^[\s:`]*/, ""))?.replace(/\.class$/, "");
    return name !== undefined && isWanted(name) ? { complaint, classes: [name] } : undefined;
  };
}

export function hiddenClassAfter(complaint: Complaint): Reader {
  return classAfter(complaint, (name) => isApacheName(name) || isAndroids(name));
}

export function classBefore(complaint: Complaint): Reader {
  return ({ lead }) => {
    const name = classesInText(lead).at(-1);
    const isLast =
      name !== undefined &&
      withoutSpace(lead)
        .replace(/[`'"]$/, "")
        .endsWith(name);
    return isLast && (isApacheName(name) || isAndroids(name)) ? { complaint, classes: [name] } : undefined;
  };
}

export const absentPackage: Reader = ({ trigger, text }) => {
  const letters = withoutSpace(trigger.replace(/^\P{ASCII}+|^package/u, "") + text);
  const name = /^([\w.]+?)(doesnotexist|不存在)/.exec(letters)?.[1];
  if (name === undefined || !isApacheName(`${name}.`)) return undefined;
  return { complaint: "compiler lacks class", classes: [name] };
};

/** javac gives the whole name only on its next line. A name of one word, such as Header, could be anyone's. */
export const inaccessibleBySimpleName: Reader = ({ text }) => {
  const name = /^ ((?:[A-Z]+[a-z\d]+){2,})$/m.exec(text.split("\n", 1).join())?.[1];
  if (name === undefined || withoutSpace(text).includes("classfilefor")) return undefined;
  const known = [...APACHE.classes().values()].find((it) => it.isLegacy && simpleName(it.name) === name);
  return known && { complaint: "compiler lacks class", classes: [known.name] };
};

export const unresolvedImport: Reader = ({ text, nearbyLines }) =>
  /^[:'\s]*(apache|http)\b/.test(text) && apacheClassesIn(nearbyLines.join(" ")).length > 0
    ? { complaint: "compiler lacks class", classes: [] }
    : undefined;

/** A class that is no library's counts if the library is what names it. */
export const missingForShrinker: Reader = (sighting) => {
  const { lead, text } = sighting;
  const ofLibrary = classAfter("shrinker lacks class")(sighting);
  if (ofLibrary) return ofLibrary;
  // ProGuard has the referring class in front, and R8 behind.
  const line = `${lead.split("\n").at(-1) ?? ""} ${text.split("\n", 1).join()}`;
  if (JDK_ONLY.test(leadingClass(text) ?? "") && OF_HTTP_CLIENT.test(line))
    return { complaint: "shrinker lacks JDK class", classes: [] };
  const logger = classesInText(line).find((it) => it.includes(`${LOGGING}.impl.`));
  const root = logger?.slice(0, logger.indexOf(".impl."));
  if (root !== undefined) return { complaint: "shrinker lacks logger", classes: [], package: root };
  return classAfter("shrinker lacks Java API", isInNoAndroid)(sighting);
};

/** Lint names the module before the trigger. */
export const conflictingModule: Reader = ({ lead }) => {
  const letters = withoutSpace(lead).replace(/\W$/, "");
  const module = Object.entries(LINTED_MODULES).find(([name]) => letters.endsWith(name))?.[1];
  return module && { complaint: "hidden by Android", classes: [], package: module.package };
};

export const duplicateFile: Reader = ({ text, nearbyLines }) => {
  const start = text.slice(0, 200).replace(/(?<=\w)\s(?=from|File)/, "'");
  const file = /META-INF[/\\][\w.]+/.exec(withoutSpace(start))?.[0];
  const jars = distinct(
    nearbyLines.join(" ").match(/\b(?:http(?:client|core|mime)|fluent-hc)[\w.-]*?(?=\.jar)/g) ?? [],
  );
  // Older build tools name no jar, and few others have this file.
  const isTheirs = jars.length > 0 || (file === "META-INF/DEPENDENCIES" && !text.includes(".jar"));
  if (file === undefined || !isTheirs) return undefined;
  return { complaint: "duplicate file", classes: [], package: HTTP, file, jars };
};
