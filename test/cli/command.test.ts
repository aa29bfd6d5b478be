import { readdirSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { beforeAll, describe, expect, it } from "vitest";
import manifest from "../../package.json" with { type: "json" };
import { CLEAN, compile, PAY } from "../support/java.js";
import { needs } from "../support/tools.js";
import { CLI, LEVEL_FLAGS, ROOT, workspace } from "../support/workspace.js";

let classes;
beforeAll(async () => (classes = await compile([PAY, CLEAN])));
const project = () =>
  workspace({ "pay.jar": classes.jar("Pay"), "clean.jar": classes.jar("Clean"), "bad.jar": "" });

describe("the exit code", () => {
  it.each([
    [["clean.jar", "--fail-on", "note"], 0],
    [["pay.jar"], 0],
    [["pay.jar", "--fail-on", "warning"], 1],
    [["pay.jar", "--fail-on", "note"], 1],
    [["pay.jar", ...LEVEL_FLAGS], 1],
    [["pay.jar", ...LEVEL_FLAGS, "--fail-on", "never"], 0],
    [["clean.jar", "bad.jar", "--fail-on", "never"], 2],
  ])("of %j is %i", async (args, exitCode) => {
    expect(await project().run(args)).toMatchObject({ exitCode });
  });

  it("is 2 over 1, with the rest still reported", async () => {
    expect(await project().run(["pay.jar", "bad.jar", ...LEVEL_FLAGS])).toMatchObject({
      exitCode: 2,
      stdout: expect.stringContaining("missing-uses-library"),
      stderr: "detect-apache-legacy: bad.jar: the file is empty\n",
    });
  });

  it.each([
    [[], /name a file or folder/],
    [[""], /empty/],
    [["pay.jar", "--formt", "json"], /Did you mean --format/],
    [["pay.jar", "--format", "xml"], /Allowed choices/],
    [["pay.jar", "--min-sdk", "P"], /whole number/],
    [["pay.jar", "--jobs", "0"], /whole number/],
    [["pay.jar", "--report", "json"], /FORMAT=FILE/],
    [["pay.jar", "--report", "json=a", "--output", "a"], /named twice/],
    [["pay.jar", "--update-baseline"], /needs --baseline/],
    [["pay.jar", "--manifest", "absent.xml"], /absent.xml: no such file/],
    [["pay.jar", "--output", "clean.jar/a.txt"], /cannot write clean.jar\/a.txt/],
  ])("is 2, with one line of complaint, for %j", async (args, message) => {
    const { exitCode, stderr } = await project().run(args);
    expect(exitCode).toBe(2);
    expect(stderr).toMatch(message);
    expect(stderr.trim().split("\n")).toHaveLength(1);
  });
});

it("has --help and --version", async () => {
  expect(await project().run(["--version"])).toMatchObject({ exitCode: 0, stdout: `${manifest.version}\n` });
  expect(await project().run(["--help"])).toMatchObject({
    exitCode: 0,
    stdout: expect.stringContaining("Exit codes"),
  });
});

it("writes several reports from one scan, and no temporary file", async () => {
  const folder = project();
  const { stdout } = await folder.run([
    "pay.jar",
    "--report",
    "json=out/a.json",
    "--report",
    "markdown=out/a.md",
    "--output",
    "out/a.txt",
  ]);
  expect(stdout).toBe("");
  expect(readdirSync(folder.path("out"))).toEqual(["a.json", "a.md", "a.txt"]);
  expect(JSON.parse(folder.read("out/a.json")).findings).toHaveLength(1);
});

it("ends quietly, with its verdict, when the pipe is closed", async () => {
  const running = project().run(["pay.jar", ...LEVEL_FLAGS], { buffer: { stdout: false } });
  running.stdout.destroy();
  expect(await running).toMatchObject({ exitCode: 1, stderr: "" });
});

it("gives the built library's callers what --format json prints", async () => {
  const folder = project();
  const { scan, UsageError } = await import(join(ROOT, "dist/index.mjs"));
  const { stdout } = await folder.run(["*.jar", ...LEVEL_FLAGS, "--format", "json"]);
  expect(await scan({ paths: ["*.jar"], cwd: folder.folder, minSdk: 21, targetSdk: 35 })).toStrictEqual(
    JSON.parse(stdout),
  );
  await expect(scan({ paths: [] })).rejects.toBeInstanceOf(UsageError);
});

describe.runIf(process.platform === "linux")("colour", () => {
  needs(["script"]);

  it("shows on a terminal only, and not with NO_COLOR", async () => {
    const folder = project();
    const onTerminal = async (env) =>
      (
        await execa("script", ["-qec", `node "${CLI}" pay.jar`, "/dev/null"], {
          cwd: folder.folder,
          env: { TERM: "xterm", ...env },
        })
      ).stdout;
    expect(await onTerminal({})).toContain("\x1b[33m");
    expect(await onTerminal({ NO_COLOR: "1" })).not.toContain("\x1b[33m");
    expect((await folder.run(["pay.jar"], { env: { CI: "true" } })).stdout).not.toContain("\x1b");
  });
});
