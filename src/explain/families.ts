// Runtimes word linkage errors in many ways. Any that names a library class is diagnosed by its family.
import { OVERRIDE_RULE } from "../platform/apache.js";
import { isLegacyClass } from "../platform/libraries.js";
import { COMPILE_ONLY, RULES } from "../rules/words/catalog.js";
import { isLibraryName } from "./library-names.js";
import { beforeFrames, classesOnStack, libraryClassesIn, withoutSpace } from "./message.js";
import { appearsInAndroid, type Sighting, type Test } from "./sightings.js";
import { each, ofRule, type Signature } from "./signature.js";

/** Each family's exception, and words that only its messages have, for a log that lacks the exception's name. */
const TRIGGERS = [
  ...["VerifyError", "Verifier rejected class", "is declared final"],
  ...["LinkageError", "resolves differently in", "overrides final method", "loader constraint violation"],
  ...["IllegalAccessError", "is inaccessible to class", "Illegal class access"],
  ...["AbstractMethodError", 'abstract method "', "InstantiationError"],
  ...["IncompatibleClassChangeError", "was expected to be", "does not implement interface"],
  ...["ClassCastException", "cannot be cast to"],
];

type Cause = "absent" | "loaders" | "override" | "member" | "supertype";

/** The first that matches a message, without its spaces, gives the cause. */
const CAUSES: [RegExp, Cause][] = [
  [/resolvesdifferently|loaderconstraint|([\w.$]{12,200})cannotbecastto\1(?![\w$.])/, "loaders"],
  [/UnresolvedReference:(org|android|com\.android)|can'tresolvereturnedtype/, "absent"],
  [/AbstractMethodError|abstractmethod/, "override"],
  [/finalmethod|IllegalAccess|inaccessible|Illegalclassaccess|wasexpectedtobe|InstantiationError/, "member"],
  [/./, "supertype"],
];

function messageOf({ lead, trigger, text }: Sighting): string {
  // An exception's name starts its message, and other words are in the middle of theirs.
  const start = /(Error|Exception)$/.test(trigger) ? "" : (lead.split("\n").at(-1) ?? "");
  return (start + trigger + beforeFrames(text)).slice(0, 2000);
}

function causedBy(cause: Cause, isMatch: (name: string) => boolean = isLibraryName): Signature["triggers"] {
  const test: Test = (sighting) => {
    const message = messageOf(sighting);
    if (CAUSES.find(([pattern]) => pattern.test(withoutSpace(message)))?.[1] !== cause) return false;
    const named = libraryClassesIn(message);
    const unresolved = named.filter((name) => withoutSpace(message).includes(`UnresolvedReference:${name}`));
    // Dalvik does not name an abstract method, but the frames show who called it.
    const callers = cause === "override" ? classesOnStack(sighting.text, 2) : [];
    const classes = (cause === "absent" ? unresolved : named.length > 0 ? named : callers).filter(isMatch);
    return classes.length > 0 && { classes };
  };
  return each(TRIGGERS, test);
}

export const FAMILIES: Signature[] = [
  ofRule("missing-uses-library", causedBy("absent", isLegacyClass)),
  ofRule(
    "missing-class",
    causedBy("absent", (name) => !isLegacyClass(name)),
  ),
  ofRule("split-class-loader", causedBy("loaders")),
  ofRule("shadowed-member", causedBy("override"), {
    title: "A class lacks a method that Apache's code calls",
    cause:
      "A shrinker that did not see the legacy library took an override for unused, and removed or renamed it. " +
      "Or the class was compiled against a newer library, where the method is not abstract.",
    fix: `If the app is minified, show the library to the shrinker. ${COMPILE_ONLY}\nAnd put this in proguard-rules.pro:\n  ${OVERRIDE_RULE}\nIf it is not: ${RULES["shadowed-member"].fix}`,
  }),
  ofRule("shadowed-member", causedBy("member"), {
    title: "Android's old copy of a class declares a member in another way",
    cause:
      "The code was compiled against a newer Apache library than the one that Android carries. " +
      "Android's copy is loaded ahead of the app's, and there the member is final, less visible or of another kind.",
  }),
  ofRule("shadowed-supertype", causedBy("supertype"), { rules: ["shadowed-supertype", "shadowed-member"] }),
  ofRule("shadowed-member", { "declaration of": appearsInAndroid }),
];
