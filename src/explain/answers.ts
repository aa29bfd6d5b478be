// What each kind of failure means, as far as a log alone can tell.
import { distinct, groupsOf } from "../collections.js";
import { APACHE, HTTP_CLIENT_RULES, LOGGING, loggingRules, OVERRIDE_RULE } from "../platform/apache.js";
import { NEVER } from "../platform/java.js";
import { ALL_LIBRARIES, keepRulesFor } from "../platform/libraries.js";
import type { Library } from "../platform/library.js";
import { RULES, type RuleText, ruleTextFor } from "../words/catalog.js";
import { type Instruction, prefaced, say } from "../words/instruction.js";
import { describeNeed, sayCures } from "../words/java-apis.js";
import { COMPILE_ONLY, sayKeeping } from "../words/standard-advice.js";
import { listed } from "../words/wording.js";
import type { Kind } from "./kinds.js";
import { HTTP_COMPONENTS, LINTED_MODULES } from "./library-names.js";
import type { LoggedFailure } from "./matcher.js";
import { classesOf, packagesOf, type Signature } from "./signature.js";

interface Fields {
  library: Library;
  /** The library's packages that the log is about. */
  packages: string[];
  signatures: readonly Signature[];
}

const XERCES = "xerces:xercesImpl:2.12.2";
const KEEP_DATATYPE_PROVIDER =
  "-keep class org.apache.xerces.jaxp.datatype.DatatypeFactoryImpl { <init>(); }";

const DECLARE = RULES["missing-uses-library"].fix;
const DECLARE_TOO = prefaced("That only affects compiling, so the app needs the declaration too.", DECLARE);

const ANSWERS: Record<Kind, (fields: Fields) => RuleText> = {
  undeclared: () => RULES["missing-uses-library"],
  "undeclared-for-download": () => ({
    title: "Google Maps or an ads SDK needs the legacy library",
    cause:
      "The frames are from a module that Play services downloads, which is Google Maps or ads. No SDK in the app is to blame. " +
      "The module uses the legacy Apache library, and from Android 9 gets it only if the app's manifest asks for it.",
    fix: [
      ...DECLARE,
      say("Then scan the app, because Android's old classes now override any that it bundles."),
    ],
  }),
  "absent-class": ({ library }) => ruleTextFor("missing-class", library),
  "broken-logging": ({ signatures }) => ({
    title: "A shrinker broke what commons-logging creates by name",
    cause:
      "The app bundles commons-logging, which finds its own classes by name. " +
      "A shrinker has removed or renamed one of them, or has kept a logger that cannot work without log4j.",
    fix: sayKeeping(loggingRules(loggingRootIn(signatures))),
  }),
  "newer-member": ({ library, packages }) => ({
    ...ruleTextFor("shadowed-member", library),
    cause:
      `The code was compiled against a newer ${packages[0] ?? "library"} than the one that Android carries. ` +
      "Android's copy is loaded ahead of the app's, and it lacks the method or field.",
  }),
  "renamed-member": (fields) =>
    renamed(fields, "Code then asks Android's copy for a name that it never had."),
  "other-member": ({ library }) => ({
    title: "Android's old copy of a class declares a member in another way",
    cause:
      "The code was compiled against a newer version of a library than the one that Android carries. " +
      "Android's copy is loaded ahead of the app's, and there the member is final, less visible or of another kind.",
    fix: ruleTextFor("shadowed-member", library).fix,
  }),
  "missing-override": () => ({
    title: "A class lacks a method that Apache's code calls",
    cause:
      "A shrinker that did not see the legacy library took an override for unused, and removed or renamed it. " +
      "Or the class was compiled against a newer library, where the method is not abstract.",
    fix: [
      ...prefaced("If the app is minified, show the library to the shrinker.", [COMPILE_ONLY]),
      say("And put this in proguard-rules.pro:", OVERRIDE_RULE),
      ...prefaced("If it is not:", RULES["shadowed-member"].fix),
    ],
  }),
  "renamed-type": (fields) => renamed(fields, "Android's objects are then not of the renamed types."),
  "lost-supertype": ({ library }) => ruleTextFor("shadowed-supertype", library),
  "missing-api": ({ signatures }) => {
    const needs = groupsOf(signatures, (it) => it.since).map((alike) =>
      describeNeed(
        alike.map(({ classes: [target = ""], member }) => ({ target, member })),
        alike[0].since ?? NEVER,
      ),
    );
    const since = Math.max(...signatures.map((it) => it.since ?? NEVER));
    return {
      title: RULES["missing-api"].title,
      cause: `${needs.join(", and ")}. ${RULES["missing-api"].cause}`,
      fix: [
        ...sayCures(classesOf(signatures), since),
        say("To learn which cure works for the app, and which other calls crash, scan it with --check java."),
      ],
    };
  },
  "no-datatype-provider": () => ({
    title: "Android has no implementation of DatatypeFactory",
    cause:
      "Android has the class javax.xml.datatype.DatatypeFactory, but not the provider that its newInstance looks for. So that call fails on every version.",
    fix: [
      say("Add Xerces, which has that provider:", `implementation("${XERCES}")`),
      ...sayKeeping([KEEP_DATATYPE_PROVIDER]),
    ],
  }),
  "required-library": () => RULES["required-uses-library"],
  "packaged-stubs": () => ({
    ...RULES["packaged-stubs"],
    fix: [...RULES["packaged-stubs"].fix, ...DECLARE_TOO],
  }),
  "shifted-fields": () => {
    const { title, cause, fix } = RULES["stub-layout-mismatch"];
    const forLoader = RULES["split-class-loader"].fix;
    return {
      title: `${title} (a hint, not proof: one class in two loaders looks the same)`,
      cause,
      fix: [
        ...prefaced("If the app has a hot-fix or plugin loader, that is as likely the cause.", forLoader),
        ...prefaced("If it packages the SDK's stubs:", fix),
        ...DECLARE_TOO,
      ],
    };
  },
  "split-loader": () => RULES["split-class-loader"],
  "inlined-patch": () => RULES["inlined-patch"],
  "stubs-in-local-test": () => ({
    title: "A local test ran the Android SDK's stubs",
    cause:
      "The test ran on a desktop JVM, where the SDK's stubs come ahead of any real Apache classes on the classpath. Nothing is wrong with what the app packages.",
    fix: [
      say(
        "Run the test with Robolectric or on a device, or put a real httpclient ahead of the SDK's jars on the test's classpath only.",
      ),
    ],
  }),
  "stubs-in-robolectric": () => ({
    title: "A Robolectric test ran the Android SDK's stubs",
    cause:
      "The SDK's stubs come ahead of any real Apache classes on the test's classpath, and Robolectric does not replace them. Nothing is wrong with what the app packages.",
    fix: [
      say(
        "Give the tests the real classes, ahead of the SDK's jars:",
        'testImplementation("org.robolectric:shadows-httpclient:<your Robolectric version>")',
      ),
    ],
  }),
  "compiler-lacks-class": () => ({
    title: "The compiler does not find Apache's classes",
    cause:
      "From compileSdk 23 the Android SDK leaves the legacy Apache library off the compile classpath. Some classes, such as httpmime's, it never had.",
    fix: [COMPILE_ONLY, ...DECLARE_TOO],
  }),
  "shrinker-lacks-class": () => ({
    title: "The shrinker does not find Apache's classes",
    cause:
      "Some code in the app names an Apache class that the app does not package. The shrinker stops, because that code may crash.",
    fix: [
      say(
        "Scan the app to learn whether that code can run. Only if it cannot is a -dontwarn rule safe: otherwise the rule turns a failed build into a crash.",
      ),
    ],
  }),
  "d8-lacks-class": () => ({
    title: "D8 warns that it does not find Apache's classes",
    cause:
      "This is a warning, and stops nothing. It shows that some code uses Apache classes which the app does not package, and that code may crash.",
    fix: [say("Scan the app to learn whether that code can run, and what it then needs."), COMPILE_ONLY],
  }),
  "shrinker-lacks-jdk-class": () => ({
    title: "The shrinker does not find JDK classes that HttpClient names",
    cause:
      "HttpClient names the JDK's LDAP and Kerberos classes, which Android lacks. The shrinker sees that once the app bundles or relocates it.",
    fix: sayKeeping(HTTP_CLIENT_RULES),
  }),
  "shrinker-lacks-logger": ({ packages: [root = LOGGING] }) => ({
    title: "The shrinker does not find the logging frameworks that commons-logging can use",
    cause:
      "commons-logging has an adapter for each of log4j, Avalon and the servlet API, and the app has none of those. " +
      "R8 looks at the adapters only if a rule keeps them. Silencing it then gives an app that crashes on its first log call.",
    fix: [
      ...sayKeeping(loggingRules(root)),
      say("ProGuard, unlike R8, also needs this:", `-dontwarn ${root}.impl.**`),
    ],
  }),
  "shrinker-lacks-api": ({ signatures }) => ({
    title: "The shrinker does not find Java classes that Android lacks",
    cause:
      "A library names classes that a desktop JVM has, or that it expects the app to add. The shrinker stops, because that code may crash.",
    fix: [
      say(
        "Give explain the app's inputs after the log, to learn whether that code can run. Only if it cannot is a -dontwarn rule safe: otherwise the rule turns a failed build into a crash.",
      ),
      ...prefaced("If it can run:", sayCures(classesOf(signatures), NEVER)),
    ],
  }),
  "hidden-classes": (fields) => ({ ...RULES["shadowed-class"], fix: sayDroppingCopy(fields) }),
  "duplicate-file": ({ signatures }) => ({
    title: "Apache's jars each have a file of the same name",
    cause:
      "httpclient, httpcore and httpmime all hold the same notices under META-INF, and an APK has room for one of each name.",
    fix: [
      sayDroppingFile(signatures),
      say(
        "If nothing uses the jars, drop them, because Android hides their classes. A scan of the app says which it is.",
        exclusionOf(HTTP_COMPONENTS),
      ),
    ],
  }),
  "duplicate-class": ({ library, packages }) => ({
    ...RULES["duplicate-class"],
    cause:
      library === APACHE
        ? RULES["duplicate-class"].cause
        : `Two dependencies each hold a copy of ${listed(packages)}. The build refuses that, or else packages whichever copy comes first.`,
    fix: [say("Exclude one of the two. A scan of the app says which one it can do without.")],
  }),
  "background-verification": () => ({
    title: "Android 12 verified a plugin without its class loader",
    cause:
      "This is not about Apache: at targetSdk 29 or more, Android 12 verifies dex from the app's data folder on a thread that cannot call custom class loaders. " +
      "Classes that only such a loader finds stay unresolved, so valid code is rejected; Android 13 fixed this.",
    fix: [
      say(
        "Give the plugin's dex or APK a path without an extension, which the background verifier leaves alone.",
      ),
    ],
  }),
  patchoat: () => ({
    title: "A bug in the device's ROM stops patchoat",
    cause:
      "This is not about Apache, nor about the app: Android 8.1's patchoat aborts on an empty, page-aligned section of the boot image. " +
      "32-bit apps then start slowly on that device.",
    fix: [
      say(
        "Only a ROM update cures it. Shipping 64-bit native libraries keeps the app out of the 32-bit runtime.",
      ),
    ],
  }),
};

export function answerTo({ kind, library: id, signatures }: LoggedFailure): RuleText {
  const library = ALL_LIBRARIES.all.find((it) => it.id === id) ?? APACHE;
  return ANSWERS[kind]({ library, packages: packagesOf(signatures), signatures });
}

function renamed({ library, packages }: Fields, consequence: string): RuleText {
  const atFault = packages.length > 0 ? packages : library.bundledPackages.slice(0, 1);
  return {
    title: `A shrinker has renamed part of the bundled ${listed(atFault)}`,
    cause: `The app bundles a library that Android has too, and Android's copy replaces each class that keeps its name. R8 does not know that, and renames the rest. ${consequence}`,
    fix: sayKeeping(keepRulesFor(atFault)),
  };
}

function loggingRootIn(signatures: readonly Signature[]): string | undefined {
  return classesOf(signatures).flatMap((it) => ALL_LIBRARIES.providerNamed(it)?.root ?? [])[0];
}

function sayDroppingCopy({ packages }: Fields): Instruction[] {
  const modules = Object.values(LINTED_MODULES).filter((it) => packages.includes(it.package));
  return [
    say(
      "Exclude the library that the error is about from the dependency that brings it, and scan the app to see that nothing needed it.",
      ...distinct(modules.map(exclusionOf)),
    ),
    ...prefaced("If code does need it,", sayLivingWithCopy(packages)),
  ];
}

/** Follows "If code does need it,". */
export function sayLivingWithCopy(packages: readonly string[]): Instruction[] {
  const fixed = packages.filter((it) => ALL_LIBRARIES.libraryOf(`${it}.`)?.canBeRelocated === false);
  if (fixed.length === 0) return [say("relocate it, as this tool's docs/relocating.md shows.")];
  return prefaced("keep its names.", sayKeeping(keepRulesFor(fixed)));
}

export function sayDroppingFile(signatures: readonly Signature[]): Instruction {
  const files = distinct(signatures.flatMap((it) => it.file ?? []));
  const jars = distinct(signatures.flatMap((it) => it.jars ?? []));
  return say(
    `If the app needs ${listed(jars) || "httpclient and httpcore"}, drop only the file, which nothing reads:`,
    ...files.map((it) => `android { packaging { resources.excludes.add("${it}") } }`),
  );
}

function exclusionOf({ exclusion }: { exclusion: string }): string {
  return `configurations.all { exclude(${exclusion}) }`;
}
