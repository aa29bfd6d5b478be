import { isNamedByLogging } from "../platform/logging.js";
import { isJdkClass, isWatched } from "../platform/packages.js";
import type { Use } from "../code/facts.js";
import { classesIn } from "../code/names.js";
import { simpleName } from "../wording.js";

/** No class or member of Apache's has a name this short. */
const MADE_UP = /^[a-zA-Z]{1,2}\d*$/;

/** Whether a use fails because a shrinker has removed or renamed part of a bundled library. */
export function isShrinkersDoing({ kind, target, member = "", descriptor = "" }: Use): boolean {
  if (kind === "by-name") return isNamedByLogging(target);
  if (MADE_UP.test(member) || MADE_UP.test(simpleName(target))) return true;
  return classesIn(descriptor).some((name) =>
    isWatched(name) ? MADE_UP.test(simpleName(name)) : !isJdkClass(name) && !name.startsWith("android."),
  );
}
