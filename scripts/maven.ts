import { existsSync, mkdirSync, mkdtempSync, readdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { execa } from "execa";
import { DOWNLOADS, withLock } from "./downloads.js";

const FOLDER = join(DOWNLOADS, "maven");
const PLUGIN = "<artifactId>maven-dependency-plugin</artifactId><version>3.6.1</version>";
/** Android's build tools and AndroidX are only in Google's. */
const REPOSITORIES = Object.entries({
  central: "https://repo.maven.apache.org/maven2",
  google: "https://dl.google.com/dl/android/maven2",
}).map(([id, url]) => `<repository><id>${id}</id><url>${url}</url></repository>`);

/** A new machine starts Maven some seventy times, each for too short a run to gain by the JVM's second compiler. */
const MAVEN_OPTS = `-XX:TieredStopAtLevel=1 ${process.env.MAVEN_OPTS ?? ""}`;

/** The path of `group:module:version[:extension[:classifier]]`, which `mvn` fetches the first time. */
export async function mavenArtifact(coordinates: string): Promise<string> {
  await mavenArtifacts([coordinates]);
  return join(FOLDER, placeOf(coordinates));
}

export async function mavenArtifacts(all: readonly string[]): Promise<string[]> {
  const absent = [...new Set(all)].filter((it) => !existsSync(join(FOLDER, placeOf(it))));
  if (absent.length > 0) {
    const items = absent.map(
      (it) =>
        `<artifactItem>${asXml(it)}<outputDirectory>${dirname(placeOf(it))}</outputDirectory></artifactItem>`,
    );
    await runMaven("copy", `<artifactItems>${items.join("")}</artifactItems>`, "", absent.map(placeOf));
  }
  return all.map((it) => join(FOLDER, placeOf(it)));
}

/** A module's jar and those of all that it needs at run time. */
export async function mavenClasspath(coordinates: string): Promise<string[]> {
  const name = coordinates.replaceAll(":", "_");
  if (!existsSync(join(FOLDER, name))) {
    const settings = `<outputDirectory>${name}</outputDirectory><includeScope>runtime</includeScope>`;
    await runMaven("copy-dependencies", settings, `<dependency>${asXml(coordinates)}</dependency>`, [name]);
  }
  return readdirSync(join(FOLDER, name)).map((jar) => join(FOLDER, name, jar));
}

/** Fills a Maven repository, which Gradle can read, with these modules and all that they need. */
export async function fillRepository(folder: string, modules: readonly string[]): Promise<void> {
  const dependencies = modules.map((it) => `<dependency>${asXml(it)}</dependency>`).join("");
  await runMaven("resolve", "", dependencies, [], [`-Dmaven.repo.local=${folder}`]);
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

async function runMaven(
  goal: string,
  settings: string,
  dependencies: string,
  results: string[],
  options: string[] = [],
): Promise<void> {
  mkdirSync(FOLDER, { recursive: true });
  // Through a folder of its own, so that a parallel test never sees half a file.
  const scratch = mkdtempSync(join(FOLDER, "fetch-"));
  // Maven's local repository is not safe under parallel writers.
  await withLock("maven", async () => {
    writeFileSync(
      join(scratch, "pom.xml"),
      `<project><modelVersion>4.0.0</modelVersion><groupId>fetch</groupId><artifactId>fetch</artifactId><version>1</version>
      <repositories>${REPOSITORIES.join("")}</repositories>
      <dependencies>${dependencies}</dependencies>
      <build><plugins><plugin>${PLUGIN}<configuration>${settings}</configuration></plugin></plugins></build></project>`,
    );
    const words = ["--batch-mode", "--quiet", ...options, `dependency:${goal}`];
    await execa("mvn", words, { cwd: scratch, env: { MAVEN_OPTS } });
    for (const result of results.filter((it) => !existsSync(join(FOLDER, it)))) {
      mkdirSync(dirname(join(FOLDER, result)), { recursive: true });
      renameSync(join(scratch, result), join(FOLDER, result));
    }
  }).finally(() => {
    rmSync(scratch, { recursive: true });
  });
}
