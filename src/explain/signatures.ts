import { HTTP_CLIENT_RULES, LEGACY_LIBRARY } from "../platform/apache.js";
import { isLegacyClass } from "../platform/libraries.js";
import { COMPILE_ONLY, describeKeeping, RULES } from "../rules/words/catalog.js";
import { isAndroids, isLibraryName, isProvider } from "./library-names.js";
import { beforeFrames, libraryClassesIn, withoutSpace } from "./message.js";
import { DROP_JARS, forBundledCopy, forDuplicateFile, forLogging, forMissingMember } from "./remedies.js";
import * as is from "./sightings.js";
import { each, ofRule, type Signature } from "./signature.js";

function either(first: is.Test, second: is.Test): is.Test {
  return (sighting) => first(sighting) || second(sighting);
}

const NO_CLASS = [
  "NoClassDefFoundError",
  "ClassNotFoundException",
  "Failed resolution of",
  "Didn't find class",
  "Could not find class",
];
const NO_MEMBER = [
  ...["static", "virtual", "direct", "interface", "super"].map((kind) => `No ${kind} method`),
  ...[
    "No static field",
    "No instance field",
    "No field",
    "Could not find method",
    "unable to resolve static field",
  ],
];
const DECLARE_TOO = `That only affects compiling, so the app needs the declaration too. ${RULES["missing-uses-library"].fix}`;
const INLINED = "Inlined method resolution crossed dex file boundary";
const BUG = "Maybe bug 77342775";

const isAbsent = (name: string): boolean => isLibraryName(name) && !isAndroids(name);
const isHidden = (name: string): boolean => isLibraryName(name) || isAndroids(name);
const ofLibrary = is.naming((name) => isLegacyClass(name) && !isProvider(name));
const ofLibraryIn =
  (isDownloaded: boolean): is.Test =>
  (sighting) => {
    const subject = ofLibrary(sighting);
    return subject && is.isDownloaded(sighting) === isDownloaded && subject;
  };
const [inApp, inDownloadedCode] = [ofLibraryIn(false), ofLibraryIn(true)];

export const SIGNATURES: Signature[] = [
  ofRule(
    "missing-uses-library",
    { ...each(NO_CLASS, inApp), NoClassDefFoundError: either(inApp, is.withoutMessage) },
    { rules: ["missing-uses-library", "missing-class", "split-class-loader"] },
  ),
  ofRule(
    "missing-uses-library",
    { ...each(NO_CLASS, inDownloadedCode), NoClassDefFoundError: either(inDownloadedCode, is.inMapsOrAds) },
    {
      place: "downloaded code",
      title: "Google Maps or an ads SDK needs the legacy library",
      cause:
        "The frames are from a module that Play services downloads, which is Google Maps or ads. No SDK in the app is to blame. " +
        "The module uses the legacy Apache library, and from Android 9 gets it only if the app's manifest asks for it.",
      fix: `${RULES["missing-uses-library"].fix}\nThen scan the app, because Android's old classes now override any that it bundles.`,
    },
  ),
  ofRule(
    "missing-class",
    {
      ...each(NO_CLASS, is.naming(isAbsent)),
      "Could not find method": is.memberOf(isAbsent),
    },
    { rules: ["missing-class", "shadowed-member"] },
  ),
  ofRule(
    "missing-class",
    {
      ...each(NO_CLASS, either(is.naming(isProvider), is.inLog4jLogger)),
      ...each(
        [
          "does not extend LogFactory",
          "No suitable Log implementation",
          "LogConfigurationException",
          "LogFactory implementation should be used",
        ],
        is.aboutLogging,
      ),
      ExceptionInInitializerError: is.inLog4jLogger,
    },
    {
      title: "A shrinker broke what commons-logging creates by name",
      cause:
        "The app bundles commons-logging, which finds its own classes by name. " +
        "A shrinker has removed or renamed one of them, or has kept a logger that cannot work without log4j.",
      fix: forLogging,
    },
  ),
  ofRule(
    "shadowed-member",
    {
      ...each(NO_MEMBER, is.memberOf(isAndroids)),
      ...each(["NoSuchMethodError", "NoSuchFieldError"], either(is.memberOf(isAndroids), is.withoutMessage)),
    },
    { fix: forMissingMember },
  ),
  ofRule(
    "shadowed-supertype",
    { "does not implement interface": is.lostXmlInterface },
    { fix: forMissingMember, rules: ["shadowed-member"] },
  ),
  ofRule("shadowed-supertype", {
    ...each(["does not implement interface", "cannot be cast to"], is.notOfType),
    [BUG]: is.lacksInterface,
    IncompatibleClassChangeError: is.withoutMessage,
  }),
  ofRule("required-uses-library", {
    INSTALL_FAILED_MISSING_SHARED_LIBRARY: () => is.ANY,
    "requires unavailable": ({ text }) => {
      const named = /^\w{0,10}sharedlibrary(.*)/.exec(withoutSpace(text.slice(0, 200)))?.[1];
      const isLegacy = named?.startsWith(LEGACY_LIBRARY);
      return named !== undefined && { ...is.ANY, isCertain: isLegacy, isRefuted: !isLegacy };
    },
  }),
  ofRule(
    "packaged-stubs",
    { "Stub!": is.stubIn("app") },
    { fix: `${RULES["packaged-stubs"].fix}\n${DECLARE_TOO}` },
  ),
  ofRule(
    "stub-layout-mismatch",
    {
      // ART prints this for any class that lacks an interface, and what follows it can show another cause.
      [BUG]: (sighting) => {
        const isRefuted = Boolean(is.lacksInterface(sighting) || is.inTwoLoaders(sighting));
        return { classes: libraryClassesIn(beforeFrames(sighting.text)), isRefuted, isCertain: !isRefuted };
      },
      IncompatibleClassChangeError: is.namesLegacyJar,
    },
    {
      title: `${RULES["stub-layout-mismatch"].title} (a hint, not proof: one class in two loaders looks the same)`,
      fix: `If the app has a hot-fix or plugin loader, that is as likely the cause. ${RULES["split-class-loader"].fix}\nIf it packages the SDK's stubs: ${RULES["stub-layout-mismatch"].fix}\n${DECLARE_TOO}`,
      rules: ["stub-layout-mismatch", "shadowed-supertype", "split-class-loader", "packaged-stubs"],
    },
  ),
  ofRule("split-class-loader", {
    [BUG]: is.inTwoLoaders,
    [INLINED]: (sighting) =>
      is.inlinedClasses(sighting).length > 0 && { classes: is.inlinedClasses(sighting) },
  }),

  ofRule(
    "inlined-patch",
    { [INLINED]: (sighting) => is.inlinedClasses(sighting).length === 0 && is.ANY },
    { rules: [] },
  ),
  {
    id: "unit-test-stubs",
    rules: [],
    title: "A local test ran the Android SDK's stubs",
    cause:
      "The test ran on a desktop JVM, where the SDK's stubs come ahead of any real Apache classes on the classpath. Nothing is wrong with what the app packages.",
    fix: "Run the test with Robolectric or on a device, or put a real httpclient ahead of the SDK's jars on the test's classpath only.",
    triggers: { "Stub!": is.stubIn("local test") },
  },
  {
    id: "unit-test-stubs",
    rules: [],
    title: "A Robolectric test ran the Android SDK's stubs",
    cause:
      "The SDK's stubs come ahead of any real Apache classes on the test's classpath, and Robolectric does not replace them. Nothing is wrong with what the app packages.",
    fix: 'Give the tests the real classes, ahead of the SDK\'s jars:\n  testImplementation("org.robolectric:shadows-httpclient:<your Robolectric version>")',
    triggers: { "Stub!": is.stubIn("Robolectric") },
  },
  {
    id: "compile-missing-class",
    rules: [],
    place: "build",
    title: "The compiler does not find Apache's classes",
    cause:
      "From compileSdk 23 the Android SDK leaves the legacy Apache library off the compile classpath. Some classes, such as httpmime's, it never had.",
    fix: `${COMPILE_ONLY}\n${DECLARE_TOO}`,
    triggers: {
      ...each(["package org.apache", "package android.net", "程序包"], is.absentPackage),
      ...each(["class file for", "Cannot access class"], is.naming(isLibraryName)),
      "Unresolved reference": ({ text, nearbyLines }) =>
        /^[:'\s]*(apache|http)\b/.test(text) && libraryClassesIn(nearbyLines.join(" ")).length > 0 && is.ANY,
    },
  },
  {
    id: "shrinker-missing-class",
    rules: [],
    place: "build",
    title: "The shrinker does not find Apache's classes",
    cause:
      "Some code in the app names an Apache class that the app does not package. The shrinker stops, because that code may crash.",
    fix: "Scan the app to learn whether that code can run. Only if it cannot is a -dontwarn rule safe: otherwise the rule turns a failed build into a crash.",
    triggers: each(
      ["Missing class", "can't find referenced class", "can't find superclass or interface"],
      is.naming(isLibraryName),
    ),
  },
  {
    id: "shrinker-missing-class",
    rules: ["missing-uses-library", "missing-class"],
    place: "build",
    title: "D8 warns that it does not find Apache's classes",
    cause:
      "This is a warning, and stops nothing. It shows that some code uses Apache classes which the app does not package, and that code may crash.",
    fix: `Scan the app to learn whether that code can run, and what it then needs.\n${COMPILE_ONLY}`,
    triggers: { "was not found, it is required": is.afterClass },
  },
  {
    id: "shrinker-missing-class",
    rules: [],
    title: "The shrinker does not find JDK classes that HttpClient names",
    cause:
      "HttpClient names the JDK's LDAP and Kerberos classes, which Android lacks. The shrinker sees that once the app bundles or relocates it.",
    fix: describeKeeping(HTTP_CLIENT_RULES),
    triggers: each(["Missing class", "can't find referenced class"], is.ofJdkForHttpClient),
  },
  ofRule(
    "shadowed-class",
    {
      "defines classes that conflict": is.inLintMessage,
      ...each(
        ["implements program class", "extends program class", "depends on program class"],
        is.naming(isHidden),
      ),
    },
    { place: "build", fix: forBundledCopy },
  ),
  {
    id: "duplicate-file",
    rules: ["shadowed-class"],
    place: "build",
    title: "Apache's jars each have a file of the same name",
    cause:
      "httpclient, httpcore and httpmime all hold the same notices under META-INF, and an APK has room for one of each name.",
    fix: (subjects) => `${forDuplicateFile(subjects)}\n${DROP_JARS}`,
    triggers: each(
      ["files found with path", "was found with OS independent path", "Duplicate files copied in APK"],
      is.inHttpComponents,
    ),
  },
  ofRule(
    "duplicate-class",
    {
      ...each(
        ["Duplicate class", "Program type already present", "duplicate entry", "Multiple dex files define"],
        is.naming(isHidden),
      ),
      "is defined multiple times": is.afterClass,
    },
    { place: "build" },
  ),
  {
    id: "background-verification",
    rules: [],
    title: "Android 12 verified a plugin without its class loader",
    cause:
      "This is not about Apache: at targetSdk 29 or more, Android 12 verifies dex from the app's data folder on a thread that cannot call custom class loaders. " +
      "Classes that only such a loader finds stay unresolved, so valid code is rejected; Android 13 fixed this.",
    fix: "Give the plugin's dex or APK a path without an extension, which the background verifier leaves alone.",
    triggers: {
      VerifyError: ({ text }) => {
        const message = withoutSpace(beforeFrames(text));
        return (
          message.includes("UnresolvedReference") &&
          /\/data\/data\/|\/user(_de)?\/\d+\//.test(message) &&
          is.ANY
        );
      },
    },
  },
  {
    id: "patchoat-empty-section",
    rules: [],
    title: "A bug in the device's ROM stops patchoat",
    cause:
      "This is not about Apache, nor about the app: Android 8.1's patchoat aborts on an empty, page-aligned section of the boot image. " +
      "32-bit apps then start slowly on that device.",
    fix: "Only a ROM update cures it. Shipping 64-bit native libraries keeps the app out of the 32-bit runtime.",
    triggers: {
      "num_elements_ <= num_buckets_": ({ nearbyLines }) =>
        nearbyLines.some((line) => line.includes("patchoat")) && is.ANY,
    },
  },
];
