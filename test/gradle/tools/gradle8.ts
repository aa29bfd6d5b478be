// Gradle publishes no distribution to Maven Central, but its API jar there holds the whole implementation.
// This assembles a Gradle 8.11.1 from it. It runs Groovy scripts only, and has no daemon.
import { existsSync, mkdirSync, readFileSync, renameSync, rmSync } from "node:fs";
import { basename, delimiter, join } from "node:path";
import { unzipSync } from "fflate";
import { lock } from "proper-lockfile";
import { mavenArtifacts } from "../../../scripts/maven.js";
import { compile } from "../../support/java.js";
import { ROOT, writeFiles } from "../../support/workspace.js";
import { zip } from "../../support/zip.js";
import { readAll } from "./projects.js";

const HOME = join(ROOT, ".cache/gradle-8.11.1");
const GROOVY = ["", "-ant", "-datetime", "-dateutil", "-json", "-nio", "-templates", "-xml"];
const LIBRARIES = [
  "dev.gradleplugins:gradle-api:8.11.1",
  "org.jetbrains.kotlin:kotlin-stdlib:2.0.20",
  "org.jetbrains.kotlin:kotlin-reflect:2.0.20",
  ...GROOVY.map((part) => `org.codehaus.groovy:groovy${part}:3.0.22`),
];
const ABSENT_MODULES = ["gradle-installation-beacon", "gradle-java-compiler-plugin"];
const UNUSED_LIBRARIES = [
  ...["ant", "ant-launcher", "asm", "javaparser-core", "javax.inject"],
  ...["astbuilder", "console", "groovydoc", "sql", "test"].map((part) => `groovy-${part}`),
];
const OPENED = [
  ...["lang", "lang.invoke", "net", "nio.charset", "util", "util.concurrent.atomic"].map(
    (it) => `java.base/java.${it}`,
  ),
  ...["java.prefs/java.util.prefs", "java.xml/javax.xml.namespace"],
  ...["api", "util"].map((it) => `jdk.compiler/com.sun.tools.javac.${it}`),
];
const FORK_JAVAC = `// Compiling in Gradle's own process needs a module that the API jar lacks.
gradle.lifecycle.beforeProject { project ->
  project.tasks.withType(JavaCompile).configureEach {
    options.incremental = false
    options.fork = true
    options.forkOptions.executable = "\${System.getProperty('java.home')}/bin/javac"
  }
}`;

export function gradle8Jars() {
  return mavenArtifacts(LIBRARIES);
}

/** The command that starts it. */
export async function gradle8() {
  const jars = await gradle8Jars();
  const names = ["a-mended.jar", ...jars.map((jar) => basename(jar))];
  await assembledOnce(HOME, (folder) => assemble(folder, jars, names));
  const classPath = [...names.map((name) => join(HOME, "lib", name)), join(HOME, "launcher")];
  const options = ["-Xmx1g", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC", "-Dfile.encoding=UTF-8"];
  return [
    "java",
    ...options,
    ...OPENED.map((it) => `--add-opens=${it}=ALL-UNNAMED`),
    "-cp",
    classPath.join(delimiter),
    "launcher.Launch",
  ];
}

/** Test files run in parallel, and a run can be killed halfway. */
export async function assembledOnce(folder, fill) {
  const draft = `${folder}.draft`;
  mkdirSync(join(ROOT, ".cache"), { recursive: true });
  const unlock = await lock(folder, {
    realpath: false,
    retries: { forever: true, maxTimeout: 1000 },
    stale: 120_000,
  });
  try {
    if (existsSync(folder)) return;
    rmSync(draft, { recursive: true, force: true });
    await fill(draft);
    renameSync(draft, folder);
  } finally {
    await unlock();
  }
}

async function assemble(folder, jars, names) {
  const modules = [...ABSENT_MODULES];
  const api = unzipSync(readFileSync(jars[0]), {
    filter({ name }) {
      modules.push(...(/^gradle-[^/]*(?=-classpath\.properties$)/.exec(name) ?? []));
      return /^org\/gradle\/api\/.*\.class$/.test(name);
    },
  });
  // Gradle looks for each module as lib/NAME-VERSION.jar, and learns from it what to load.
  const signpost = (module) =>
    zip({ [`${module}-classpath.properties`]: `projects=\nruntime=${names.join(",")}\n` });
  const launcher = await compile(readAll("test/gradle/tools/Launch.java"), {
    classPath: jars,
    flags: ["-proc:none"],
  });
  writeFiles(folder, {
    ...Object.fromEntries([
      ...jars.map((jar) => [`lib/${basename(jar)}`, readFileSync(jar)]),
      ...modules.map((module) => [`lib/${module}-0.jar`, signpost(module)]),
      ...UNUSED_LIBRARIES.map((name) => [`lib/${name}-0.jar`, zip({ empty: "" })]),
    ]),
    "lib/a-mended.jar": zip(Object.entries(api).flatMap(mended)),
    "lib/plugins/none": "",
    "launcher/launcher/Launch.class": launcher.bytes("Launch"),
    "init.d/fork-javac.gradle": FORK_JAVAC,
  });
}

/**
 * The jar's shading missed the descriptors that serialisable lambdas compare as strings, so the configuration
 * cache could not load a ListProperty. Each such constant is a tag, a length and its text.
 */
function mended([name, bytes]) {
  const text = Buffer.from(bytes).toString("latin1");
  if (!text.includes("$deserializeLambda$") || !text.includes("Lcom/google/")) return [];
  // eslint-disable-next-line no-control-regex -- the tag of a text constant
  const fixed = text.replace(/\x01([^][^])(\([\w$/;[]*\)[\w$/;[]+)/g, (whole, size, rest) => {
    const length = Buffer.from(size, "latin1").readUInt16BE();
    const descriptor = rest
      .slice(0, length)
      .replaceAll("Lcom/google/", "Lorg/gradle/internal/impldep/com/google/");
    if (length > rest.length) return whole;
    return `\x01${String.fromCharCode(descriptor.length >> 8, descriptor.length & 0xff)}${descriptor}${rest.slice(length)}`;
  });
  return [[name, Buffer.from(fixed, "latin1")]];
}
