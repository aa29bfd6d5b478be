// The words that start the reading of a message, and what reads it.
import { ofAnyLinkageError } from "./families.js";
import * as build from "./read-build.js";
import * as crash from "./read-crash.js";
import * as java from "./read-java.js";
import type { Reader } from "./signature.js";

const NO_CLASS = [
  "NoClassDefFoundError",
  "ClassNotFoundException",
  "Failed resolution of",
  "Didn't find class",
  "Could not find class",
];
const NO_MEMBER_ON_ART = [
  "No static method",
  "No virtual method",
  "No direct method",
  "No interface method",
  "No super method",
  "No static field",
  "No instance field",
  "No field",
];
const NO_MEMBER = [
  "NoSuchMethodError",
  "NoSuchFieldError",
  ...NO_MEMBER_ON_ART,
  "Could not find method",
  "unable to resolve static field",
];
const BROKEN_LOGGING = [
  "does not extend LogFactory",
  "No suitable Log implementation",
  "LogConfigurationException",
  "LogFactory implementation should be used",
];
const NOT_IMPLEMENTED = "does not implement interface";
const NOT_CAST = "cannot be cast to";
const ART_BUG = "Maybe bug 77342775";

/** Each exception is followed by words that only its messages have, for a log that lacks the exception's name. */
const LINKAGE_ERRORS = [
  ["VerifyError", "Verifier rejected class", "is declared final"],
  ["LinkageError", "resolves differently in", "overrides final method", "loader constraint violation"],
  ["IllegalAccessError", "is inaccessible to class", "Illegal class access"],
  ["AbstractMethodError", 'abstract method "'],
  ["InstantiationError"],
  ["IncompatibleClassChangeError", "was expected to be", NOT_IMPLEMENTED],
  ["ClassCastException", NOT_CAST],
].flat();

export const READERS: [triggers: string[], read: Reader][] = [
  [NO_CLASS, crash.missingClass],
  [["NoClassDefFoundError"], crash.withoutMessage("missing class")],
  [["NoClassDefFoundError"], crash.inMapsOrAds],
  [[...NO_CLASS, "ExceptionInInitializerError"], crash.inLoggersInitialiser],
  [BROKEN_LOGGING, crash.brokenLogging],
  [NO_MEMBER, crash.missingMember],
  [["NoSuchMethodError", "NoSuchFieldError"], crash.withoutMessage("missing member")],
  [["parser implementing XmlPull API"], crash.bundledXmlFactory],
  [[NOT_IMPLEMENTED, NOT_CAST], crash.wrongType],
  [["IncompatibleClassChangeError"], crash.withoutMessage("wrong type")],
  [["IncompatibleClassChangeError", NOT_IMPLEMENTED], crash.inLegacyJar],
  [[ART_BUG], crash.lacksInterface],
  [[ART_BUG], crash.inTwoLoaders],
  [[ART_BUG], crash.shiftedFields],
  [["Inlined method resolution crossed dex file boundary"], crash.inlinedAcrossDexFiles],
  [["Stub!"], crash.stub],
  [["VerifyError", "Verifier rejected class"], crash.unresolvedInPlugin],
  [["num_elements_ <= num_buckets_"], crash.inPatchoat],
  [LINKAGE_ERRORS, ofAnyLinkageError],
  [["declaration of"], crash.declaredInAndroid],

  [["Failed resolution of", "Didn't find class"], java.missingJavaClass],
  [NO_MEMBER_ON_ART, java.missingJavaMember],
  [["NoClassDefFoundError", "NoSuchMethodError", "NoSuchFieldError"], java.missingOnDalvik],
  [["DatatypeConfigurationException"], java.noDatatypeProvider],

  [["INSTALL_FAILED_MISSING_SHARED_LIBRARY"], () => ({ complaint: "missing shared library", classes: [] })],
  [["requires unavailable"], build.unavailableLibrary],
  [["package org.apache", "package android.net", "程序包"], build.absentPackage],
  [["class file for", "Cannot access class"], build.classAfter("compiler lacks class")],
  [["cannot access"], build.inaccessibleBySimpleName],
  [["Unresolved reference"], build.unresolvedImport],
  [
    ["Missing class", "can't find referenced class", "can't find superclass or interface"],
    build.missingForShrinker,
  ],
  [["was not found, it is required"], build.classBefore("D8 lacks class")],
  [["defines classes that conflict"], build.conflictingModule],
  [
    ["implements program class", "extends program class", "depends on program class"],
    build.hiddenClassAfter("hidden by Android"),
  ],
  [
    ["Duplicate class", "Program type already present", "duplicate entry", "Multiple dex files define"],
    build.hiddenClassAfter("duplicate class"),
  ],
  [["is defined multiple times"], build.classBefore("duplicate class")],
  [
    ["files found with path", "was found with OS independent path", "Duplicate files copied in APK"],
    build.duplicateFile,
  ],
];
