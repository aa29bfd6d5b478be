// Tells from a text's bytes whether a class that has it may matter to a rule, which spares decoding the rest.
import { internalName } from "../code/names.js";
import { isNamedByLogging } from "../platform/logging.js";
import {
  DEX_CLASS_LOADERS,
  isWatchedClassName,
  packagesRoutedBy,
  WATCHED_PACKAGES,
} from "../platform/packages.js";
import { holdsAt, Needles } from "./needles.js";

/** For class names, descriptors and signatures. */
export const NAMES_OF_NOTE = new Needles([
  ...WATCHED_PACKAGES.map((name) => `${internalName(name)}/`),
  ...DEX_CLASS_LOADERS.map(internalName),
]);

const STARTS = ["org", "^org", "android.net."].map((it) => Buffer.from(it));
const ENDS = ["Impl", "Logger"].map((it) => Buffer.from(it));
const LENGTHS = { min: "org.apache".length, max: 200 };

/** For string constants: a loader's routes, and names of classes that are loaded by name. */
export function isStringOfNote(bytes: Buffer, view: DataView, start: number, end: number): boolean {
  if (end - start < LENGTHS.min || end - start > LENGTHS.max) return false;
  const isCandidate =
    STARTS.some((it) => it.length <= end - start && holdsAt(view, start, it)) ||
    ENDS.some((it) => holdsAt(view, end - it.length, it));
  if (!isCandidate) return false;
  const text = bytes.toString("latin1", start, end);
  return packagesRoutedBy(text).length > 0 || isWatchedClassName(text) || isNamedByLogging(text);
}
