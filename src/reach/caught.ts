// Which failures a catch clause takes.
import type { Handler } from "../code/model.js";

/** The failures that a catch can recover from, as bits. */
export const Caught = {
  missingClass: 1,
  missingMethod: 2,
  missingField: 4,
  incompatibleClass: 8,
  rejectedClass: 16,
  failedLookup: 32,
} as const;

/** No catch of a linkage error covers any other exception. */
export const CAUGHT_AS: Record<string, number | undefined> = {
  NoClassDefFoundError: Caught.missingClass,
  NoSuchMethodError: Caught.missingMethod,
  NoSuchFieldError: Caught.missingField,
  IllegalAccessError: Caught.incompatibleClass,
  AbstractMethodError: Caught.incompatibleClass,
  IncompatibleClassChangeError: Caught.incompatibleClass,
  VerifyError: Caught.rejectedClass,
  LinkageError: Caught.rejectedClass,
  ClassNotFoundException: Caught.failedLookup,
};

const { missingClass, missingMethod, missingField, incompatibleClass, rejectedClass, failedLookup } = Caught;
const CLASS_CHANGES = missingMethod | missingField | incompatibleClass;
export const LINKAGE_ERRORS = missingClass | rejectedClass | CLASS_CHANGES;

export const CAUGHT_BY = new Map<string | undefined, number>([
  ["java.lang.NoClassDefFoundError", missingClass],
  ["java.lang.NoSuchMethodError", missingMethod],
  ["java.lang.NoSuchFieldError", missingField],
  ["java.lang.IncompatibleClassChangeError", CLASS_CHANGES],
  ["java.lang.VerifyError", rejectedClass],
  ["java.lang.LinkageError", LINKAGE_ERRORS],
  ["java.lang.Error", LINKAGE_ERRORS],
  ["java.lang.ClassNotFoundException", failedLookup],
  ["java.lang.ReflectiveOperationException", failedLookup],
  ["java.lang.Exception", failedLookup],
  ["java.lang.Throwable", LINKAGE_ERRORS | failedLookup],
  [undefined, LINKAGE_ERRORS | failedLookup],
]);
/** Code that catches these does not expect a linkage error. It only hides it. */
export const CATCH_ALLS = ["java.lang.Error", "java.lang.Throwable", undefined];

/** The linkage errors that these clauses, tried in turn, name and do not merely hide. */
export function expectedBy(handlers: readonly Handler[]): number {
  return handlers.reduceRight(
    (outer, { type }) =>
      CATCH_ALLS.includes(type) ? 0 : outer | ((CAUGHT_BY.get(type) ?? 0) & LINKAGE_ERRORS),
    0,
  );
}
