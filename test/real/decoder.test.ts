import { readFileSync } from "node:fs";
import { unzipSync } from "fflate";
import { expect, it } from "vitest";
import { mavenArtifact } from "../../scripts/maven.js";
import { ClassFileReader } from "../../src/readers/class-file/index.js";
import { missesOfSearch } from "../support/code-search.js";
import { memberUsesIn } from "../support/member-uses.js";
import { needs } from "../support/tools.js";

needs(["mvn"]);

const LIBRARIES = [
  "commons-logging:commons-logging:1.1.3",
  "org.apache.httpcomponents:httpclient:4.5.14",
  "org.javassist:javassist:3.27.0-GA",
  "io.ktor:ktor-client-apache-jvm:2.3.12",
];

async function classesOf(coordinates) {
  const entries = unzipSync(readFileSync(await mavenArtifact(coordinates)));
  return Object.entries(entries).filter(([it]) => it.endsWith(".class"));
}

it.each(LIBRARIES)("the search of %s misses no method", async (coordinates) => {
  const results = (await classesOf(coordinates)).map(([, bytes]) =>
    missesOfSearch(new ClassFileReader(Buffer.from(bytes)).decode()),
  );
  expect(results.flatMap((it) => it.missed)).toEqual([]);
  expect(results.flatMap((it) => it.tried)).toContain("invoke-virtual");
});

it.each(LIBRARIES)(
  "agrees with java-class-tools on each instruction of %s that names a member",
  async (coordinates) => {
    let count = 0;
    for (const [name, bytes] of await classesOf(coordinates)) {
      const { ours, theirs } = memberUsesIn(Buffer.from(bytes));
      expect(ours, name).toEqual(theirs);
      count += theirs.length;
    }
    expect(count).toBeGreaterThan(500);
  },
);
