import type { RuleId, Severity } from "../report-types.js";

export interface RuleText {
  title: string;
  severity: Severity;
  /** Two sentences. */
  cause: string;
  /** One step to a line. An indented line is text to paste, and belongs to the step above it. */
  fix: string;
}

export const DECLARATION = '<uses-library android:name="org.apache.http.legacy" android:required="false" />';

export const RELOCATE = [
  "Relocate the bundled library together with the code that calls it, for example with the Shadow plugin:",
  '  relocate("org.apache", "shaded.org.apache")',
].join("\n");

export const RULES: Record<RuleId, RuleText> = {
  "missing-uses-library": {
    title: "The app needs the legacy library and does not declare it",
    severity: "error",
    cause:
      "From Android 9, an app that targets API 28 or more gets the legacy Apache library only if its manifest asks for it. " +
      "This app calls the library without asking, so its classes are not found.",
    fix: `Add this directly inside <application> in the app's AndroidManifest.xml:\n  ${DECLARATION}`,
  },
  "required-uses-library": {
    title: "The legacy library is required, which blocks installation on old devices",
    severity: "error",
    cause:
      'A <uses-library> element without android:required="false" makes the library a condition of installing. ' +
      "Android 5.1 and older have its classes but no library of that name, so they refuse the app.",
    fix: `Make the declaration optional, in the app's AndroidManifest.xml:\n  ${DECLARATION}`,
  },
  "missing-class": {
    title: "An Apache class that Android never had is absent",
    severity: "error",
    cause:
      "The code uses an Apache class that is not part of Android's copy, and the app does not package it either. " +
      "Declaring org.apache.http.legacy does not help, because that library lacks it too.",
    fix: "Add the dependency that has the class, or update the SDK that uses it.",
  },
  "shadowed-member": {
    title: "Android's old copy of a class lacks a member that the code uses",
    severity: "error",
    cause:
      "The code was compiled against a newer Apache library than the one that Android carries. " +
      "Android's copy is loaded ahead of the app's, and it lacks the method or field.",
    fix: `Use a version of the SDK that does not need Apache's classes, or stop calling the member.\n${RELOCATE}`,
  },
  "packaged-stubs": {
    title: "The Android SDK's stub classes are packaged",
    severity: "error",
    cause:
      'The SDK\'s org.apache.http.legacy.jar is meant for compiling, and its methods only throw RuntimeException("Stub!"). ' +
      "It was packaged into the app, where it loads whenever the real library is not attached.",
    fix: [
      "Remove the stub jar from the packaged dependencies, and compile against it instead:",
      '  android { useLibrary("org.apache.http.legacy") }',
      `Declare the real library directly inside <application>:\n  ${DECLARATION}`,
    ].join("\n"),
  },
  "stub-layout-mismatch": {
    title: "A subclass's fields are laid out against stubs",
    severity: "warning",
    cause:
      "Packaged stubs lack the real classes' private fields, so a subclass's fields get other offsets against them. " +
      "Android 8 to 11 can bake those offsets into a plugin's code, which then overwrites the real class's fields.",
    fix: [
      "Remove the stub jar from the packaged dependencies, and compile against it instead:",
      '  android { useLibrary("org.apache.http.legacy") }',
    ].join("\n"),
  },
  "split-class-loader": {
    title: "A custom class loader can load a second copy of the library",
    severity: "warning",
    cause:
      "On Android 9 each class loader can hold its own copy of the legacy library. " +
      "A hot-fix or plugin loader then splits its classes between two copies, and the runtime aborts where they meet.",
    fix: [
      "Update the hot-fix or plugin framework, or have its loader pass all three packages to the app's own loader:",
      '  if (name.startsWith("org.apache.http.") || name.startsWith("org.apache.commons.codec.")',
      '      || name.startsWith("org.apache.commons.logging.")) return appClassLoader.loadClass(name);',
    ].join("\n"),
  },
  "shadowed-class": {
    title: "Android's copies override bundled classes",
    severity: "warning",
    cause:
      "The app packages classes that Android also has, and Android's much older copies are loaded first. " +
      "The app then runs other code than it was built and tested with.",
    fix: RELOCATE,
  },
  "legacy-reference": {
    title: "Code uses Android's legacy Apache library",
    severity: "warning",
    cause:
      "The code names classes of org.apache.http.legacy. " +
      "Android deprecated that library in 5.1 and took it off the boot classpath in 9.",
    fix: "Update the SDK to a version without Apache HttpClient, or ask its vendor for one.",
  },
  "unused-uses-library": {
    title: "The legacy library is declared and seems unused",
    severity: "note",
    cause:
      "The manifest declares org.apache.http.legacy, and no scanned code needs it. " +
      "While it is declared, Android's old copies override any Apache classes that the app bundles.",
    fix: [
      "If the app has no such SDK and no reflective use, remove the declaration. This also drops one that a dependency adds:",
      '  <uses-library android:name="org.apache.http.legacy" tools:node="remove" />',
    ].join("\n"),
  },
};
