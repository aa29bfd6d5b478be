// Reads the messages about Java's APIs. A desktop JVM lacks others than Android does, so only Android's wording counts.
import { isJavaName, javaClass, levelOfJavaMember, NEVER } from "../platform/java.js";
import { isAlwaysRewritten } from "../platform/rewrites.js";
import { beforeFrames, leadingClass, withoutSpace } from "./message.js";
import { memberIn } from "./read-crash.js";
import type { Reader, Signature } from "./signature.js";

/** Dalvik gives a bare name with dots. A JVM has slashes in a class's name, and a descriptor after a method's. */
const IN_DALVIKS_WORDS = /^:javax?\.[\w$.<>]+$/;

export const missingJavaClass: Reader = ({ text }) =>
  signatureOfClass(leadingClass(text.replace(/^[\s:]*/, "")));

export const missingJavaMember: Reader = ({ trigger, text }) =>
  signatureOfMember(trigger + beforeFrames(text));

export const missingOnDalvik: Reader = ({ trigger, text }) => {
  const message = beforeFrames(text);
  if (!IN_DALVIKS_WORDS.test(withoutSpace(message))) return undefined;
  return trigger === "NoClassDefFoundError"
    ? signatureOfClass(withoutSpace(message).slice(1))
    : signatureOfMember(message);
};

export const noDatatypeProvider: Reader = ({ text }) =>
  /^:?Provider[\w.]*DatatypeFactoryImplnotfound/.test(withoutSpace(beforeFrames(text)))
    ? { complaint: "no datatype provider", classes: [], package: "javax.xml" }
    : undefined;

/** Whether a shrinker that misses the class is right that no device has it. */
export function isInNoAndroid(className: string): boolean {
  return isJavaName(className) && !javaClass(className) && !isAlwaysRewritten(className);
}

function signatureOfClass(name = ""): Signature | undefined {
  const android = javaClass(name);
  const since = android ? android.since : NEVER;
  return isJavaName(name) && since !== undefined
    ? { complaint: "missing Java API", classes: [name], since }
    : undefined;
}

function signatureOfMember(message: string): Signature | undefined {
  const { owner, member, descriptor } = memberIn(message);
  if (!javaClass(owner)) return undefined;
  const since = levelOfJavaMember(owner, member, descriptor);
  return since === undefined ? undefined : { complaint: "missing Java API", classes: [owner], member, since };
}
