import { createRequire } from "node:module";
import Ajv from "ajv";
import Ajv04 from "ajv-draft-04";
import addFormats from "ajv-formats";
import { beforeAll, describe, expect, it } from "vitest";
import { jsonSchemas } from "../../scripts/schemas.js";
import { RULE_IDS } from "../../src/report-types.js";
import { compile, PAY, withConstant } from "../support/java.js";
import { manifest } from "../support/manifests.js";
import { LEVEL_FLAGS, workspace } from "../support/workspace.js";

const OWN =
  "package shop.net;\n\nclass Api {\n  org.apache.http.Header header;\n  Object type() {\n    return org.apache.http.HttpHost.class;\n  }\n}";
const JAVA = "app/src/main/java/shop/net/Api.java";
const APP = ["--manifest", "src/main/AndroidManifest.xml", ...LEVEL_FLAGS];
let classes;
beforeAll(async () => (classes = await compile([PAY, OWN])));

/** A repository with an app module, scanned from inside that module. */
function repository(more = {}) {
  const folder = workspace({
    ".git/HEAD": "",
    [JAVA]: OWN,
    "other/src/main/java/shop/other/Api.java": "package shop.other;",
    "app/src/main/AndroidManifest.xml": manifest(),
    "app/build.gradle":
      "dependencies {\n  // implementation files('libs/pay.jar')\n  implementation files('libs/pay.jar')\n}",
    "app/build/classes/shop/net/Api.class": classes.bytes("Api"),
    "app/libs/pay.jar": classes.jar("Pay"),
    "app/libs/a, b: 100%.jar": classes.jar("Pay"),
    ...more,
  });
  const run = (args, options) =>
    folder.run(["build/classes", "libs", ...args], { cwd: folder.path("app"), ...options });
  return { ...folder, run, json: async (args) => JSON.parse((await run(args)).stdout) };
}

const placesIn = (log) =>
  [...log.matchAll(/^::(\w+) file=(.*?),line=(\d+),/gm)].map((match) => match.slice(1).join(" ")).sort();

describe("github", () => {
  it("points at the source line, the declaring line or the jar, from the repository's root", async () => {
    expect(placesIn((await repository().run(["--format", "github"])).stdout)).toEqual([
      "warning app/build.gradle 3",
      "warning app/libs/a%2C b%3A 100%25.jar 1",
      `warning ${JAVA} 4`,
      `warning ${JAVA} 6`,
    ]);
  });

  it("puts a crash on the app's own line, and without one on the manifest, errors first", async () => {
    const { stdout } = await repository().run(["--format", "github", ...APP]);
    expect(stdout).toMatch(
      /^::error file=[^,]*Api\.java,line=6,.*\n::error file=app\/src\/main\/AndroidManifest.xml,line=3,/,
    );
  });

  it("finds a Kotlin file by its package statement, whatever its folder", async () => {
    const folder = repository({
      "app/build/classes/shop/net/Api.class": withConstant(classes.bytes("Api"), "Api.java", "Calls.kt"),
      "app/src/main/kotlin/Calls.kt": OWN.replace(";", ""),
    });
    expect(placesIn((await folder.run(["--format", "github"])).stdout)).toContain(
      "warning app/src/main/kotlin/Calls.kt 6",
    );
  });

  it("shows ten of a level, and says how many it left out", async () => {
    const folder = repository(
      Object.fromEntries(Array.from({ length: 20 }, (_, n) => [`app/libs/${n}.jar`, classes.jar("Pay")])),
    );
    const lines = (await folder.run(["--format", "github"])).stdout.match(/^::warning.*/gm);
    expect(lines).toHaveLength(10);
    expect(lines[9]).toContain("15 more warnings were left out");
  });

  it("joins the text report and the step summary under Actions, unless a format is chosen", async () => {
    const folder = repository({ "summary.md": "Earlier.\n" });
    const env = { GITHUB_ACTIONS: "true", GITHUB_STEP_SUMMARY: folder.path("summary.md") };
    expect((await folder.run(["--format", "text"], { env })).stdout).not.toContain("::warning");
    expect(folder.read("summary.md")).toBe("Earlier.\n");
    expect((await folder.run([], { env })).stdout).toMatch(/What to do[^]*^::warning/m);
    expect(folder.read("summary.md")).toMatch(/^Earlier\.\n[^]*pay\.jar/);
  });

  it("leaves a full step summary alone, and still passes", async () => {
    const full = "x".repeat(1024 * 1024 - 10);
    const folder = repository({ "summary.md": full });
    const result = await folder.run([], {
      env: { GITHUB_ACTIONS: "true", GITHUB_STEP_SUMMARY: folder.path("summary.md") },
    });
    expect(result).toMatchObject({ exitCode: 0, stderr: expect.stringContaining("step summary") });
    expect(folder.read("summary.md")).toHaveLength(full.length);
  });
});

describe("sarif", () => {
  it("gives each result a hash of its own, by which GitHub tells them apart", async () => {
    const [{ results }] = (await repository().json(["--format", "sarif", ...APP])).runs;
    const hashes = results.map((result) => result.partialFingerprints.primaryLocationLineHash);
    expect(new Set(hashes.filter(Boolean)).size).toBe(results.length);
  });

  const schema = createRequire(import.meta.url)("@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json");
  const validate = addFormats(new Ajv04({ unicodeRegExp: false, strict: false })).compile(schema);

  it("is valid, and has what code scanning demands", async () => {
    const sarif = await repository({ "app/libs/bad.jar": "" }).json([
      "--format",
      "sarif",
      "--category",
      "app/release",
      ...APP,
    ]);
    validate(sarif);
    expect(validate.errors).toBeNull();
    const [{ tool, results, automationDetails, invocations }] = sarif.runs;
    expect(automationDetails.id).toBe("app/release/");
    expect(invocations[0].executionSuccessful).toBe(false);
    expect(
      tool.driver.rules.filter((rule) => rule.help.text && rule.fullDescription.text.length <= 1024),
    ).toHaveLength(RULE_IDS.length);
    expect(results.map((result) => result.locations[0].physicalLocation.artifactLocation.uri)).toContain(
      "app/libs/a%2C%20b%3A%20100%25.jar",
    );
    expect(new Set(results.map((result) => JSON.stringify(result.partialFingerprints))).size).toBe(
      results.length,
    );
  });

  it("leaves baselined results out", async () => {
    const sarif = await repository().json(["--format", "sarif", "--baseline", "b.json", "--update-baseline"]);
    expect(sarif.runs[0].results).toEqual([]);
  });
});

it("gitlab gives each entry a relative path, a line and a fingerprint that shifted lines keep", async () => {
  const entries = await repository().json(["--format", "gitlab"]);
  expect(
    entries.map(
      ({ location, severity, check_name }) =>
        `${check_name} ${severity} ${location.path}:${location.lines.begin}`,
    ),
  ).toEqual([
    `legacy-reference minor ${JAVA}:4`,
    `legacy-reference minor ${JAVA}:6`,
    "legacy-reference minor app/libs/a, b: 100%.jar:1",
    "legacy-reference minor app/build.gradle:3",
  ]);
  const fingerprints = entries.map((entry) => entry.fingerprint);
  expect(new Set(fingerprints).size).toBe(4);
  const moved = repository({
    [JAVA]: `\n${OWN}`,
    "app/build/classes/shop/net/Api.class": (await compile([`\n${OWN}`])).bytes("Api"),
  });
  expect((await moved.json(["--format", "gitlab"])).map((entry) => entry.fingerprint)).toEqual(fingerprints);
});

it("markdown starts with the verdict, and has the fix to paste", async () => {
  const { stdout } = await repository().run(["--format", "markdown", ...APP]);
  expect(stdout.split("\n\n")[1]).toContain("Failed: 3 errors and 3 warnings");
  expect(stdout).toContain('<uses-library android:name="org.apache.http.legacy" android:required="false" />');
});

it("json holds what its schema describes, and nothing else", async () => {
  const report = await repository({ "app/libs/bad.jar": "" }).json(["--format", "json", ...APP]);
  const described = structuredClone(report);
  const validate = new Ajv({ removeAdditional: "all" }).compile(jsonSchemas()["report.schema.json"]);
  expect(validate(described)).toBe(true);
  expect(described).toEqual(report);
});
