import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { execa } from "execa";
import { unzipSync } from "fflate";
import { mavenArtifact, mavenClasspath } from "../scripts/maven.js";
import { buildApp } from "./apps.js";

export interface Contender {
  name: string;
  command: string[];
  /** For a tool that fails on what it finds: what it prints only when it has finished. */
  ending?: RegExp;
  needsEmptyCache?: boolean;
  /** The name of a cache of its own, which no other contender empties. */
  cache?: string;
}

/** The yardstick comes first. Whatever a tool needs beforehand is made in `scratch`, and is not timed. */
export async function contenders(
  folder: string,
  jars: readonly string[],
  scratch: string,
  yardstick: string,
): Promise<Contender[]> {
  const javassist = await mavenArtifact("org.javassist:javassist:3.27.0-GA");
  await execa("javac", ["-cp", javassist, "-d", scratch, "test/real/Oracle.java"]);
  const forbiddenApis = await mavenArtifact("de.thetaphi:forbiddenapis:3.9");
  const signatures = join(scratch, "signatures.txt");
  writeFileSync(
    signatures,
    "org.apache.http.**\norg.apache.commons.codec.**\norg.apache.commons.logging.**\n",
  );

  const scan = ["node", "dist/cli.cjs", folder, "--fail-on", "never"];
  // A hard case for the call graph: nothing mentions about half of the classes, so all of those count as running.
  const app = await buildApp(
    join(scratch, "corpus"),
    "org.apache.http.impl.client.HttpClients.createDefault()",
    await mavenClasspath("org.apache.httpcomponents:httpclient:4.5.14"),
  );
  const asApp = [...scan, app.classes, "--manifest", app.manifest];
  return [
    { name: "Inflating alone, one thread", command: ["node", yardstick, folder] },
    { name: "detect-apache-legacy, cold", command: [...scan, "--no-cache"] },
    { name: "detect-apache-legacy, cold, `--jobs 1`", command: [...scan, "--no-cache", "--jobs", "1"] },
    { name: "detect-apache-legacy, filling the cache", command: scan, needsEmptyCache: true },
    { name: "detect-apache-legacy, repeat", command: scan },
    { name: "The corpus as one app, cold", command: [...asApp, "--no-cache"] },
    { name: "The corpus as one app, repeat", command: asApp, cache: "app" },
    {
      name: "`jdeps`",
      command: [
        "jdeps",
        "--multi-release",
        "base",
        "--ignore-missing-deps",
        "-verbose:class",
        "-e",
        "org\\.apache\\.(http|commons\\.(codec|logging))\\..*",
        "-cp",
        jars.join(":"),
        "-include",
        ".*",
      ],
    },
    {
      name: "forbidden-apis 3.9, on unpacked classes",
      command: [
        "java",
        "-jar",
        forbiddenApis,
        "--allowmissingclasses",
        "-f",
        signatures,
        "-d",
        unpack(jars, join(scratch, "classes")),
      ],
      ending: /Scanned \d+ class file/,
    },
    {
      name: "The tests' Javassist oracle",
      command: [
        "java",
        "-cp",
        `${javassist}:${scratch}`,
        "Oracle",
        "log",
        "src/platform/classes.tsv",
        ...jars,
      ],
    },
  ];
}

/** forbidden-apis reads no jars. */
function unpack(jars: readonly string[], folder: string): string {
  const filter = ({ name }: { name: string }): boolean => /^\w[\w$]*(\/[\w$]+)*\.class$/.test(name);
  for (const jar of jars) {
    for (const [name, bytes] of Object.entries(unzipSync(readFileSync(jar), { filter }))) {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), bytes);
    }
  }
  return folder;
}
