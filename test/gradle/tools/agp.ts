// The real Android Gradle plugin, on an SDK that is made from Maven artifacts. Lint does not run on it.
import { chmodSync, existsSync, readFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import glob from "fast-glob";
import { unzipSync } from "fflate";
import { assembledOnce } from "../../../scripts/downloads.js";
import { fillRepository, mavenArtifacts } from "../../../scripts/maven.js";
import { writeFiles } from "../../support/workspace.js";
import { zip } from "../../support/zip.js";
import { jdkClasses } from "./android-sdk.js";
import { gradleCommand, GRADLES } from "./distributions.js";
import { build, pluginJar } from "./projects.js";

const PLATFORM = "platforms/android-35";
const TOOLS = "build-tools/36.0.0";
/** The plugin checks that these exist, and runs none of them. */
const IDLE_TOOLS = [
  "aapt",
  "aidl",
  "dexdump",
  "zipalign",
  "split-select",
  "llvm-rs-cc",
  "bcc_compat",
  "lld",
  ...["arm-linux-androideabi", "aarch64-linux-android", "i686-linux-android"].map((it) => `${it}-ld`),
  "x86_64-linux-android-ld",
  "mipsel-linux-android-ld",
  "renderscript/include/none",
  "renderscript/clang-include/none",
];
const IN_ANDROID_JAR =
  /^(android|com\/android\/(internal|modules\/utils)|dalvik|libcore|org\/(json|w3c|xml|xmlpull))\/.*\.class$|^resources\.arsc$|^AndroidManifest\.xml$/;
/** The compiler that a plugin with built-in Kotlin asks for. */
const KOTLIN_OF = {
  "9.0.0": ["build-tools-impl", "scripting-compiler-embeddable"].map(
    (it) => `org.jetbrains.kotlin:kotlin-${it}:2.2.10`,
  ),
};
const XMLNS =
  'xmlns:android="http://schemas.android.com/apk/res/android" xmlns:dist="http://schemas.android.com/apk/distribution"';

export const manifestOf = (inApplication = "", beside = "") =>
  `<manifest ${XMLNS}>\n${beside}\n<application>${inApplication}</application></manifest>`;

/**
 * Returns a function that writes a build. Its `modules` map a name to the kind of module and the rest of its
 * script, and `plugins` is the class path beside Android's plugin.
 */
export async function androidBuilds(version, gradleVersion, { hasKotlin = false } = {}) {
  const gradle = await gradleCommand(gradleVersion);
  const repository = await repositoryWith(version);
  const sdk = await sdk35();
  const machine = { ANDROID_HOME: sdk, ANDROID_USER_HOME: join(sdk, "home") };
  const properties = [
    "builder.sdkDownload=false",
    `builtInKotlin=${hasKotlin}`,
    "suppressUnsupportedCompileSdk=35",
    `aapt2FromMavenOverride=${join(sdk, TOOLS, "aapt2")}`,
  ].map((it) => `-Pandroid.${it}`);
  const command = [...gradle, ...properties, "-Pkotlin.compiler.execution.strategy=in-process"];
  const downloads = `repositories.maven { url = '${repository}' }`;
  const scriptOf = (name, kind, isApplied) => `apply plugin: 'com.android.${kind}'
    ${isApplied ? "apply plugin: 'apache.legacy.detect'" : ""}
    android {
      namespace = 'com.shop.${name}'; compileSdk = 35; buildToolsVersion = '${basename(TOOLS)}'
      defaultConfig { minSdk = 21; ${kind === "application" ? "targetSdk = 35; versionCode = 1" : ""} }
      ${kind === "test" ? "" : "lint.checkReleaseBuilds = false"}
    }`;
  const write = (modules, files = {}, plugins = [pluginJar()]) => {
    const filesOf = ([name, [kind, script = ""]]) => [
      [`${name}/build.gradle`, `${kind ? scriptOf(name, kind, plugins.length > 0) : ""}\n${script}`],
      ...(kind ? [[`${name}/src/main/AndroidManifest.xml`, manifestOf()]] : []),
    ];
    const all = {
      "settings.gradle": `dependencyResolutionManagement {
          repositoriesMode = RepositoriesMode.FAIL_ON_PROJECT_REPOS
          repositories.maven { url = file('repo'); metadataSources { mavenPom(); artifact() } }
          ${downloads}
        }
        include ${JSON.stringify(Object.keys(modules)).slice(1, -1)}`,
      "build.gradle": `buildscript {
          ${downloads}
          dependencies { classpath 'com.android.tools.build:gradle:${version}', files(${JSON.stringify(plugins)}) }
        }`,
      ...Object.fromEntries(Object.entries(modules).flatMap(filesOf)),
      ...files,
    };
    return build(command, all, machine);
  };
  const offline = `beforeSettings { it.dependencyResolutionManagement.${downloads} }\nallprojects { buildscript.${downloads} }`;
  /** For a build in a subfolder that has scripts of its own. */
  const existing = (folder, files) =>
    build(
      [...command, "-p", folder, "-I", "offline.gradle"],
      { ...files, [`${folder}/offline.gradle`]: offline, "offline.gradle": offline },
      machine,
    );
  return Object.assign(write, { existing });
}

/** Of two versions, Maven takes the nearer and Gradle the newer. So each newest one is fetched too. */
async function repositoryWith(version) {
  return assembledOnce(`agp-${version}`, async (folder) => {
    const pinned = Object.values(GRADLES).map(
      ({ kotlin }) => `org.jetbrains.kotlin:kotlin-reflect:${kotlin}`,
    );
    await fillRepository(folder, [
      `com.android.tools.build:gradle:${version}`,
      ...pinned,
      ...(KOTLIN_OF[version] ?? []),
    ]);
    const poms = glob
      .sync("**/*.pom", { cwd: folder })
      .sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
    const newest = new Map(poms.map((pom) => [dirname(dirname(pom)), pom]));
    const wanted = [...newest].filter(
      ([module, pom]) =>
        !/maven|plexus/.test(module) &&
        glob.sync(`${module}/*/*.jar`, { cwd: folder }).length > 0 &&
        !existsSync(join(folder, pom.replace(/pom$/, "jar"))),
    );
    const jars = await mavenArtifacts(
      wanted.map(([module, pom]) =>
        [dirname(module).replaceAll("/", "."), basename(module), basename(dirname(pom))].join(":"),
      ),
    );
    writeFiles(
      folder,
      Object.fromEntries(
        wanted.map(([, pom], index) => [pom.replace(/pom$/, "jar"), readFileSync(jars[index])]),
      ),
    );
  });
}

async function sdk35() {
  return assembledOnce("android-sdk-35", async (folder) => {
    const [android, aapt2] = await mavenArtifacts([
      "org.robolectric:android-all:15-robolectric-12650502",
      "com.android.tools.build:aapt2:8.7.3-12006047:jar:linux",
    ]);
    const java = jdkClasses("B");
    const framework = unzipSync(readFileSync(android), { filter: ({ name }) => IN_ANDROID_JAR.test(name) });
    writeFiles(folder, {
      [`${PLATFORM}/android.jar`]: zip({ ...framework, ...java }, { stored: true }),
      [`${PLATFORM}/core-for-system-modules.jar`]: zip(java),
      [`${PLATFORM}/source.properties`]: "Pkg.Revision=1\nAndroidVersion.ApiLevel=35\n",
      [`${PLATFORM}/build.prop`]: "ro.build.version.sdk=35\n",
      [`${PLATFORM}/framework.aidl`]: "",
      [`${TOOLS}/source.properties`]: `Pkg.Revision=${basename(TOOLS)}\n`,
      [`${TOOLS}/core-lambda-stubs.jar`]: zip(
        Object.entries(java).filter(([name]) => name.includes("LambdaMetafactory")),
      ),
      [`${TOOLS}/aapt2`]: unzipSync(readFileSync(aapt2)).aapt2,
      ...Object.fromEntries(IDLE_TOOLS.map((name) => [`${TOOLS}/${name}`, ""])),
      "home/analytics.settings": '{"userId":"0","hasOptedIn":false}',
    });
    chmodSync(join(folder, TOOLS, "aapt2"), 0o755);
  });
}
