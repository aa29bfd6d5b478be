import { join } from "node:path";
import { execa } from "execa";
import { describe, expect, it } from "vitest";
import { mavenArtifact, mavenArtifacts } from "../../scripts/maven.js";
import { needs } from "../support/tools.js";
import { ofRule, ROOT, workspace } from "../support/workspace.js";

const INSTRUCTIONS = ["call", "field-read", "field-write", "new", "cast", "instanceof"];
const JAVASSIST = "org.javassist:javassist:3.27.0-GA";
const SDKS = [
  "com.android.volley:volley:1.2.1:aar",
  "com.mcxiaoke.volley:library:1.0.19",
  "com.loopj.android:android-async-http:1.4.6",
  "io.ktor:ktor-client-apache-jvm:2.3.12",
  "com.google.http-client:google-http-client:1.25.0",
];
needs(["mvn"], () => mavenArtifacts([JAVASSIST, ...SDKS]));

async function oracle(mode, path) {
  const javassist = await mavenArtifact(JAVASSIST);
  const args = [
    "-cp",
    javassist,
    join(ROOT, "test/real/Oracle.java"),
    mode,
    join(ROOT, "src/platform/tables/apache-classes.tsv"),
    path,
  ];
  return (await execa("java", args, { lines: true })).stdout.sort();
}

function rowOfBlock(block) {
  const field = (pattern) => pattern.exec(block)?.slice(1).filter(Boolean) ?? [];
  const [from, line] = field(/By Class: (.*)\.class(?:, Line: (.*))?\]/);
  return [
    ...field(/\[Class: (.*)\]/),
    ...field(/(\w+) Reference Start/),
    from,
    ...field(/\[(?:Filed|Method): (.*)\]/),
    ...(line ? [line] : []),
  ].join("\t");
}

/** Javassist gives the made-up lines of Kotlin's inlined code. These are the calls, from the class's source map. */
const INLINED_AT = { 66: 42, 70: 44, 79: 44 };
const atItsCall = (row) =>
  row.includes(".ApacheHttpRequestKt\t") ? row.replace(/\d+$/, (line) => INLINED_AT[line] ?? line) : row;

describe.each(SDKS)("%s", (coordinates) => {
  it("has the log that Javassist gives", async () => {
    const path = await mavenArtifact(coordinates);
    const { stdout, exitCode } = await workspace().run([path, "--format", "javassist"]);
    const expected = await oracle("log", path);
    expect(exitCode).toBe(0);
    expect(expected.length).toBeGreaterThan(20);
    expect(stdout.split("\n\n\n").filter(Boolean).map(rowOfBlock).sort()).toEqual(expected);
  });

  it("has the instructions that Javassist finds, line for line", async () => {
    const path = await mavenArtifact(coordinates);
    const references = ofRule(await workspace().scan([path]), "legacy-reference").flatMap(
      (finding) => finding.references,
    );
    const rows = references
      .filter(({ kind }) => INSTRUCTIONS.includes(kind))
      .map(({ target, kind, from, member = "", line = -1 }) => [target, kind, from, member, line].join("\t"));
    expect(rows.length).toBeGreaterThan(20);
    expect(rows.sort()).toEqual((await oracle("code", path)).map(atItsCall));
  });
});
