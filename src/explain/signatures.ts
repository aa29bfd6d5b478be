import { distinct } from "../collections.js";
import { isLibraryClass, platformClass } from "../platform/classes.js";
import { isWatched, LIBRARY_NAME } from "../platform/packages.js";
import { binaryName } from "../readers/names.js";
import type { RuleId } from "../report-types.js";
import { RULES, type RuleText } from "../rules/catalog.js";
import { packageOf, simpleName } from "../wording.js";
import { beforeFrames, framesIn, leadingClass, loosely, withoutSpace } from "./message.js";

/** The text that follows a trigger, without logcat's prefixes, and the whole lines around it. */
export interface Sighting {
  text: string;
  surroundings: string[];
}

/** What a crash is about. */
export interface Subject {
  classes: string[];
  member?: string;
  /** Whether the log must be taken at its word that something else is to blame. */
  isRefuted?: boolean;
  /** Whether it stands even then. */
  isCertain?: boolean;
}

export interface Signature extends Pick<RuleText, "title" | "cause" | "fix"> {
  id: string;
  /** The rule that finds the same fault before it ships. A look-alike has none. */
  rule?: RuleId;
  /** Each trigger with the test of what follows it. */
  triggers: Record<string, (sighting: Sighting) => Subject | false>;
}

function ofRule(rule: RuleId, triggers: Signature["triggers"], caveat = ""): Signature {
  const { title, cause, fix } = RULES[rule];
  return { id: rule, rule, title: title + caveat, cause, fix, triggers };
}

const NOT_FOUND = new RegExp(
  `^[\\s:]*(?:${loosely("Failed resolution of:")}|${loosely("Didn't find class")})?`,
);
const IN_CLASS = new RegExp(`\\s${loosely("in class")}`);
const INLINED = "Inlined method resolution crossed dex file boundary";
const ANY: Subject = { classes: [] };

function classNotFound(isMatch: (name: string) => boolean): Signature["triggers"] {
  const test = ({ text }: Sighting): Subject | false => {
    const name = leadingClass(text.replace(NOT_FOUND, ""));
    return name !== undefined && isMatch(name) && { classes: [name] };
  };
  return { NoClassDefFoundError: test, ClassNotFoundException: test };
}

function memberNotFound({ text }: Sighting): Subject | false {
  const message = beforeFrames(text);
  // The app's own copy was loaded, so this is a clash between the app's dependencies.
  if (/appearsin(?!\/system|\/apex)/.test(withoutSpace(message))) return false;
  const [described = "", inClass] = message.split(IN_CLASS);
  if (inClass !== undefined && /^[\s:]*N\s?o/.test(described)) {
    const owner = leadingClass(inClass) ?? "";
    const member = /(?:method|field)([\w$<>-]+?)(?:\(|oftype)/.exec(withoutSpace(described))?.[1];
    return platformClass(owner) !== undefined && { classes: [owner], member };
  }
  // Dalvik and the JVM give "Owner.member", the latter after a return type and in quotes.
  const names = binaryName(message.replaceAll("\n", "")).match(/^[\s:]*(?:'\S+ )?([\w$.<>]+)/);
  const [owner, member] = [packageOf(names?.[1] ?? ""), simpleName(names?.[1] ?? "")];
  return platformClass(owner) !== undefined && { classes: [owner], member };
}

function watchedIn(text: string): string[] {
  const names =
    binaryName(text.replaceAll("\n", "")).match(/(?<![\w$.])L?[a-z][a-z.]{1,80}\.[A-Z][\w$]*/g) ?? [];
  return distinct(names.map((name) => name.replace(/^L/, "")).filter(isWatched));
}

function inlinedClasses({ text }: Sighting): string[] {
  // The message is "from METHOD in FILE to METHOD in FILE", and no stack trace need follow it.
  const [caller = "", callee = ""] = beforeFrames(text).split(/\sin\s+\//, 2);
  return watchedIn(`${caller} ${callee}`);
}

export const SIGNATURES: Signature[] = [
  ofRule("missing-uses-library", classNotFound(isLibraryClass)),
  ofRule(
    "missing-class",
    classNotFound((name) => isWatched(name) && !platformClass(name)),
  ),
  ofRule("shadowed-member", { NoSuchMethodError: memberNotFound, NoSuchFieldError: memberNotFound }),
  ofRule("required-uses-library", {
    INSTALL_FAILED_MISSING_SHARED_LIBRARY: () => ANY,
    "requires unavailable": ({ text }) => {
      const named = /^\w{0,10}sharedlibrary(.*)/.exec(withoutSpace(text.slice(0, 200)))?.[1];
      const isLegacy = named?.startsWith(LIBRARY_NAME);
      return named !== undefined && { ...ANY, isCertain: isLegacy, isRefuted: !isLegacy };
    },
  }),
  ofRule("packaged-stubs", {
    "RuntimeException: Stub!": ({ text }) => {
      const [top = ""] = framesIn(text);
      return isWatched(top) && { classes: [top] };
    },
  }),
  ofRule(
    "stub-layout-mismatch",
    {
      "Maybe bug 77342775": ({ text }) => ({ classes: watchedIn(beforeFrames(text)) }),
      IncompatibleClassChangeError: ({ text }) =>
        withoutSpace(beforeFrames(text)).includes(LIBRARY_NAME) && { classes: watchedIn(beforeFrames(text)) },
    },
    " (a hint, not proof: one class in two loaders looks the same)",
  ),
  ofRule("split-class-loader", {
    [INLINED]: (sighting) => inlinedClasses(sighting).length > 0 && { classes: inlinedClasses(sighting) },
  }),
  ofRule("inlined-patch", { [INLINED]: (sighting) => inlinedClasses(sighting).length === 0 && ANY }),
  {
    id: "background-verification",
    title: "Android 12 verified a plugin without its class loader",
    cause:
      "This is not about Apache: at targetSdk 29 or more, Android 12 verifies dex from the app's data folder on a thread that cannot call custom class loaders. " +
      "Classes that only such a loader finds stay unresolved, so valid code is rejected; Android 13 fixed this.",
    fix: "Give the plugin's dex or APK a path without an extension, which the background verifier leaves alone.",
    triggers: {
      VerifyError: ({ text }) => {
        const message = withoutSpace(beforeFrames(text));
        return (
          message.includes("UnresolvedReference") && /\/data\/data\/|\/user(_de)?\/\d+\//.test(message) && ANY
        );
      },
    },
  },
  {
    id: "patchoat-empty-section",
    title: "A bug in the device's ROM stops patchoat",
    cause:
      "This is not about Apache, nor about the app: Android 8.1's patchoat aborts on an empty, page-aligned section of the boot image. " +
      "32-bit apps then start slowly on that device.",
    fix: "Only a ROM update cures it. Shipping 64-bit native libraries keeps the app out of the 32-bit runtime.",
    triggers: {
      "num_elements_ <= num_buckets_": ({ surroundings }) =>
        surroundings.some((line) => line.includes("patchoat")) && ANY,
    },
  },
];
