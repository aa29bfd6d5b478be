// What each rule means, in words that fit all its findings.
import { APACHE } from "../platform/apache.js";
import { ELEMENTS } from "../platform/declaration.js";
import type { Library } from "../platform/library.js";
import type { RuleId } from "../report-types.js";
import { type Instruction, say } from "./instruction.js";
import { COMPILE_ONLY, sayElement, WHOLE_DEX } from "./standard-advice.js";

export interface RuleText {
  title: string;
  /** Two sentences. */
  cause: string;
  fix: Instruction[];
}

const REMOVE_STUBS = [say("Remove the stub jar from the packaged dependencies."), COMPILE_ONLY];

/** What is safe depends on the app, so a rule's own fix names no change that could break one. */
const GET_PLAN = say(
  "Scan with the app's manifest and SDK levels for a plan that is checked against the app.",
);

export const RULES: Record<RuleId, RuleText> = {
  "missing-uses-library": {
    title: "The app needs the legacy library and does not declare it",
    cause:
      "From Android 9, an app that targets API 28 or more gets the legacy Apache library only if its manifest asks for it. " +
      "This app calls the library without asking, so its classes are not found.",
    fix: sayElement(
      "Add this directly inside <application> in the app's AndroidManifest.xml:",
      ELEMENTS.optional,
    ),
  },
  "required-uses-library": {
    title: "The legacy library is required, which blocks installation on old devices",
    cause:
      'A <uses-library> element without android:required="false" makes the library a condition of installing. ' +
      "Android 5.1 and older have its classes but no library of that name, so they refuse the app.",
    fix: sayElement("Make the declaration optional, in the app's AndroidManifest.xml:", ELEMENTS.optional),
  },
  "missing-class": {
    title: "A library's class that Android never had is absent",
    cause:
      "The code uses a class that is not part of Android's copy of its library, and the app does not package it either. " +
      "No declaration in the manifest supplies it.",
    fix: [
      say(
        `Update the SDK that uses the class, or add the dependency that has it. Android's older classes override part of what you add: a current httpclient crashes on every Android version unless it is relocated.`,
      ),
      GET_PLAN,
    ],
  },
  "shadowed-member": {
    title: "Android's old copy of a class lacks a member that the code uses",
    cause:
      "The code was compiled against a newer version of a library than the one that Android carries. " +
      "Android's copy is loaded ahead of the app's, and it lacks the method or field.",
    fix: [
      say(
        `Use a version of the SDK that does not need Apache's classes, stop calling the member, or relocate the bundled library.`,
      ),
      GET_PLAN,
    ],
  },
  "shadowed-supertype": {
    title: "Android's old copy of a class is not of the type that the code expects",
    cause:
      "The app bundles a class that Android also has, and Android's copy is loaded. " +
      "That copy lacks an interface or superclass of the bundled one, because it is older or because a shrinker renamed the type.",
    fix: [
      say(
        `Relocate the bundled library. If the type has a name like "a", keep the library from being renamed.`,
      ),
      GET_PLAN,
    ],
  },
  "missing-api": {
    title: "The code uses a Java API that the device lacks",
    cause:
      "The code was compiled against a JDK or a recent Android SDK, and uses a class or a member that older versions of Android lack, or all of them. " +
      "The build does not check that for dependencies, so the app fails only when it runs.",
    fix: [
      say("Use a version of the code that does not need it, try core library desugaring, or raise minSdk."),
      GET_PLAN,
    ],
  },
  "packaged-stubs": {
    title: "The Android SDK's stub classes are packaged",
    cause:
      'The SDK\'s org.apache.http.legacy.jar is meant for compiling, and its methods only throw RuntimeException("Stub!"). ' +
      "It was packaged into the app, where it loads whenever the real library is absent.",
    fix: REMOVE_STUBS,
  },
  "unrelocated-feature": {
    title: "A dynamic feature is not relocated as its app is",
    cause:
      "The build gives a bundled library new names in the app, and a dynamic feature builds its own code. " +
      "Unless both relocate the same packages, the feature asks for classes that the app does not have.",
    fix: [
      say("Apply apache.legacy.detect in the feature's build script, and run fixApacheLegacy in the app."),
    ],
  },
  "inlined-patch": {
    title: "A hot-fix replaces a class whose methods may have been inlined",
    cause:
      "This is not about Apache: the runtime copies small methods into their callers when it compiles an app. " +
      "A patch that replaces such a method's class leaves the old code in those callers, and the runtime can abort when it notices.",
    fix: [
      say(
        "Put the callers of the patched classes into the patch too. A scan of the app with --patch lists them.",
      ),
      say(`Or ${WHOLE_DEX}`),
    ],
  },
  "stub-layout-mismatch": {
    title: "A subclass's fields are laid out against stubs",
    cause:
      "Packaged stubs lack the real classes' private fields, so a subclass's fields get other offsets against them. " +
      "Android 8 to 11 can bake those offsets into a plugin's code, which then overwrites the real class's fields.",
    fix: REMOVE_STUBS,
  },
  "split-class-loader": {
    title: "A custom class loader can load a second copy of the library",
    cause:
      "On Android 9 each class loader can hold its own copy of the legacy library. " +
      "A hot-fix or plugin loader then splits its classes between two copies, and the runtime aborts where they meet.",
    fix: [
      say(
        "Update the hot-fix or plugin framework, or have its loader pass all three packages to the app's own loader:",
        'if (name.startsWith("org.apache.http.") || name.startsWith("org.apache.commons.codec.")',
        '    || name.startsWith("org.apache.commons.logging.")) return appClassLoader.loadClass(name);',
      ),
    ],
  },
  "shadowed-class": {
    title: "Android's copies override bundled classes",
    cause:
      "The app packages classes that Android also has, and Android's much older copies are loaded first. " +
      "The app then runs other code than it was built and tested with.",
    fix: [
      say(
        "Use versions of the SDKs that need no bundled Apache library. Until then, test the app on the levels where Android's copies load.",
      ),
    ],
  },
  "duplicate-class": {
    title: "Two artifacts define the same class",
    cause:
      "Two dependencies hold the same classes, as commons-logging and jcl-over-slf4j do. " +
      "The build refuses that, or else packages whichever copy comes first.",
    fix: [say("Exclude one of the two.")],
  },
  "legacy-reference": {
    title: "Code uses Android's legacy Apache library",
    cause:
      "The code names classes of org.apache.http.legacy. " +
      "Android deprecated that library in 5.1 and took it off the boot classpath in 9.",
    fix: [say("Update the SDK to a version without Apache HttpClient, or ask its vendor for one.")],
  },
  "unused-uses-library": {
    title: "The legacy library is declared and seems unused",
    cause:
      "The manifest declares org.apache.http.legacy, and no scanned code needs it. " +
      "While it is declared, Android's old copies override any Apache classes that the app bundles.",
    fix: sayElement(
      "Unless Google Maps, an ads SDK, a plugin or reflection needs the library, remove its declaration. In its place, this also drops one that a dependency adds:",
      ELEMENTS.removing,
    ),
  },
};

/** The same for a finding or a log that is known to be about one library. */
export function ruleTextFor(rule: RuleId, library: Library = APACHE): RuleText {
  if (library === APACHE) return RULES[rule];
  const { name, canBeRelocated } = library;
  const ways = canBeRelocated
    ? "stop calling the member, or relocate the bundled library"
    : "or stop calling the member";
  const fixes: Partial<Record<RuleId, string>> = {
    "missing-class": `Update the SDK that uses the class, or add the dependency that has it. Android's copy of ${name} still overrides each class that both have.`,
    "shadowed-member": `Use a version of the SDK that works with Android's copy of ${name}, ${ways}.`,
    "shadowed-supertype": `Use a version of the SDK that works with Android's copy of ${name}. If the type has a name like "a", keep the library from being renamed.`,
  };
  const fix = fixes[rule];
  return fix === undefined ? RULES[rule] : { ...RULES[rule], fix: [say(fix), GET_PLAN] };
}
