import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { execa } from "execa";
import { DOWNLOADS, withLock } from "./downloads.js";

const FOLDER = join(DOWNLOADS, "maven");
/** Maven's local repository is not safe under parallel writers. */
const LOCK = "maven";
const PLUGIN = "<artifactId>maven-dependency-plugin</artifactId><version>3.6.1</version>";
/** Android's build tools and AndroidX are only in Google's. */
const REPOSITORIES = Object.entries({
  central: "https://repo.maven.apache.org/maven2",
  google: "https://dl.google.com/dl/android/maven2",
}).map(([id, url]) => `<repository><id>${id}</id><url>${url}</url></repository>`);

/** Most runs are over before the JVM's second compiler pays off. */
const MAVEN_OPTS = `-XX:TieredStopAtLevel=1 -XX:+UseSerialGC ${process.env.MAVEN_OPTS ?? ""}`;

/** Maven resolves each project apart from the others. A start costs seconds, so one run takes many. */
interface Project {
  /** A goal of the dependency plugin, and its settings as XML. */
  goal: string;
  settings?: string;
  dependency?: string;
  /** The file or folder that it makes, which is moved to `FOLDER`. */
  result?: string;
}

/** The path of `group:module:version[:extension[:classifier]]`, which `mvn` fetches the first time. */
export async function mavenArtifact(coordinates: string): Promise<string> {
  await mavenArtifacts([coordinates]);
  return join(FOLDER, placeOf(coordinates));
}

export async function mavenArtifacts(all: readonly string[]): Promise<string[]> {
  await fetchAbsent(all, placeOf, (coordinates) => {
    const folder = `<outputDirectory>${dirname(placeOf(coordinates))}</outputDirectory>`;
    return {
      goal: "copy",
      settings: `<artifactItems><artifactItem>${asXml(coordinates)}${folder}</artifactItem></artifactItems>`,
    };
  });
  return all.map((it) => join(FOLDER, placeOf(it)));
}

/** A module's jar and those of all that it needs at run time. */
export async function mavenClasspath(coordinates: string): Promise<string[]> {
  await fetchClasspaths([coordinates]);
  const folder = join(FOLDER, classpathPlaceOf(coordinates));
  return readdirSync(folder).map((jar) => join(folder, jar));
}

export async function fetchClasspaths(all: readonly string[]): Promise<void> {
  await fetchAbsent(all, classpathPlaceOf, (dependency) => ({
    goal: "copy-dependencies",
    settings: `<outputDirectory>${classpathPlaceOf(dependency)}</outputDirectory><includeScope>runtime</includeScope>`,
    dependency,
  }));
}

/** Fills a Maven repository, which Gradle can read, with each of these modules and all that it needs. */
export async function fillRepository(folder: string, modules: readonly string[]): Promise<void> {
  const projects = modules.map((dependency) => ({ goal: "resolve", dependency }));
  await withLock(LOCK, () => runMaven(projects, [`-Dmaven.repo.local=${folder}`]));
}

async function fetchAbsent(
  all: readonly string[],
  resultOf: (coordinates: string) => string,
  projectOf: (coordinates: string) => Project,
): Promise<void> {
  const absent = (): string[] => [...new Set(all)].filter((it) => !existsSync(join(FOLDER, resultOf(it))));
  if (absent().length === 0) return;
  await withLock(LOCK, async () => {
    // Another test may have fetched them meanwhile.
    const projects = absent().map((it) => ({ ...projectOf(it), result: resultOf(it) }));
    if (projects.length > 0) await runMaven(projects);
  });
}

function classpathPlaceOf(coordinates: string): string {
  return coordinates.replaceAll(":", "_");
}

function placeOf(coordinates: string): string {
  const [group = "", module = "", version = "", extension = "jar", classifier] = coordinates.split(":");
  return `${group}/${module}-${version}${classifier ? `-${classifier}` : ""}.${extension}`;
}

function asXml(coordinates: string): string {
  const [groupId = "", artifactId = "", version = "", type = "jar", classifier] = coordinates.split(":");
  return Object.entries({ groupId, artifactId, version, type, ...(classifier && { classifier }) })
    .map(([tag, text]) => `<${tag}>${text}</${tag}>`)
    .join("");
}

function pomOf(name: string, body: string): string {
  return `<project><modelVersion>4.0.0</modelVersion><groupId>fetch</groupId><artifactId>${name}</artifactId>
    <version>1</version><packaging>pom</packaging>${body}</project>`;
}

function bodyOf({ goal, settings = "", dependency }: Project): string {
  const execution = `<phase>validate</phase><goals><goal>${goal}</goal></goals><configuration>${settings}</configuration>`;
  return `<repositories>${REPOSITORIES.join("")}</repositories>
    <dependencies>${dependency ? `<dependency>${asXml(dependency)}</dependency>` : ""}</dependencies>
    <build><plugins><plugin>${PLUGIN}<executions><execution>${execution}</execution></executions></plugin></plugins></build>`;
}

async function runMaven(projects: readonly Project[], options: string[] = []): Promise<void> {
  mkdirSync(FOLDER, { recursive: true });
  // Through a folder of its own, so that a parallel test never sees half a file.
  const scratch = mkdtempSync(join(FOLDER, "fetch-"));
  const byName = new Map(projects.map((it, index) => [`project-${index}`, it]));
  try {
    const modules = Array.from(byName.keys(), (it) => `<module>${it}</module>`).join("");
    writeFileSync(join(scratch, "pom.xml"), pomOf("all", `<modules>${modules}</modules>`));
    for (const [name, project] of byName) {
      mkdirSync(join(scratch, name));
      writeFileSync(join(scratch, name, "pom.xml"), pomOf(name, bodyOf(project)));
    }
    const words = ["--batch-mode", "--quiet", ...options, "validate"];
    await execa("mvn", words, { cwd: scratch, env: { MAVEN_OPTS } });
    for (const [name, { result }] of byName) {
      if (result === undefined) continue;
      mkdirSync(dirname(join(FOLDER, result)), { recursive: true });
      renameSync(join(scratch, name, result), join(FOLDER, result));
    }
  } finally {
    rmSync(scratch, { recursive: true });
  }
}
