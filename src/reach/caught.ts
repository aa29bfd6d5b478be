// Which failures a catch clause takes.
import type { Handler } from "../code/model.js";
import { packageOf, simpleName } from "../code/names.js";
import { memoised } from "../collections.js";

/** The exceptions of link errors, each with its superclass. All are in java.lang. */
const SUPERCLASSES = {
  NoClassDefFoundError: "LinkageError",
  NoSuchMethodError: "IncompatibleClassChangeError",
  NoSuchFieldError: "IncompatibleClassChangeError",
  IllegalAccessError: "IncompatibleClassChangeError",
  AbstractMethodError: "IncompatibleClassChangeError",
  IncompatibleClassChangeError: "LinkageError",
  VerifyError: "LinkageError",
  LinkageError: "Error",
  Error: "Throwable",
  ClassNotFoundException: "ReflectiveOperationException",
  ReflectiveOperationException: "Exception",
  Exception: "Throwable",
};

/** A set of failures has a bit for each of those. Any other exception has none, so no catch covers it. */
export const bitOf = memoised((exception: string): number => {
  const place = Object.keys(SUPERCLASSES).indexOf(exception);
  return place < 0 ? 0 : 1 << place;
});

/** The failures that a clause of this type takes. */
export const caughtBy = memoised((type: string | undefined = "java.lang.Throwable"): number => {
  const name = packageOf(type) === "java.lang" ? simpleName(type) : "";
  const subclasses = Object.entries(SUPERCLASSES).filter(([, superclass]) => superclass === name);
  return subclasses.reduce((bits, [it]) => bits | caughtBy(`java.lang.${it}`), bitOf(name));
});

export const FAILED_LOOKUP = bitOf("ClassNotFoundException");
const LINKAGE_ERRORS = caughtBy("java.lang.LinkageError");
export const FAILURES = LINKAGE_ERRORS | FAILED_LOOKUP;

export type CatchAlls = readonly (string | undefined)[];

/** Code that catches these does not expect a linkage error. It only hides it. */
export const CATCH_ALLS: CatchAlls = ["java.lang.Error", "java.lang.Throwable", undefined];

/** The linkage errors that these clauses, tried in turn, name and do not merely hide. */
export function expectedBy(handlers: readonly Handler[], catchAlls: CatchAlls): number {
  return handlers.reduceRight(
    (outer, { type }) =>
      type === undefined || catchAlls.includes(type) ? 0 : outer | (caughtBy(type) & LINKAGE_ERRORS),
    0,
  );
}
