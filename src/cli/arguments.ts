import { existsSync } from "node:fs";
import { Command, InvalidArgumentError, Option } from "commander";
import { UsageError } from "../errors.js";
import { FORMATS } from "../formats/index.js";
import type { ScanOptions } from "../options.js";
import { CHECK_NAMES, FAIL_ON } from "../report-types.js";
import { COMMAND_LINE_HINTS } from "../words/hints.js";
import type { Config } from "./config.js";
import type { ExplainFlags } from "./explain-command.js";
import { DEFAULT_CONFIG } from "./file-names.js";
import { complain } from "./output.js";
import { type Output, runScan, type ScanRun } from "./scan-command.js";

/** Those that have the name of the setting that they make. */
type SettingFlags = Omit<ExplainFlags, "format"> &
  Partial<
    Pick<ScanRun, "patch" | "fix" | "failOn" | "verbose" | "baseline" | "updateBaseline" | "assumeReachable">
  >;

interface ScanFlags extends SettingFlags {
  format?: Output["format"];
  output?: string;
  report?: Output[];
  check?: ScanOptions["checks"];
  config?: string;
  category: string;
  request?: string;
}

const EXAMPLES = `
Examples:
  detect-apache-legacy libs/                        which SDKs use the library
  detect-apache-legacy libs/ build/classes --manifest AndroidManifest.xml \\
      --min-sdk 21 --target-sdk 35                  whether the app will crash
  detect-apache-legacy app-release.apk              the same, for a built app
  adb logcat -d | detect-apache-legacy explain -    why it crashed

Exit codes:
  0  passed
  1  a finding at or above --fail-on
  2  wrong usage, an unreadable input, or nothing to scan`;

/** Returns the exit code. */
export async function runCommandLine(args: readonly string[]): Promise<number> {
  let exitCode = 0;
  const program = new Command("detect-apache-legacy")
    .description(
      "Finds Android code that needs the legacy Apache HttpClient, and says whether the app will crash.",
    )
    .usage("[options] <path|glob>...")
    .argument("[paths...]", "jar, aar, apk, aab, dex, class, zip or war files, and folders or globs of them")
    .enablePositionalOptions()
    .exitOverride()
    .configureOutput({
      outputError(ofCommander) {
        complain(
          ofCommander
            .replace(/^error: /, "")
            .trim()
            .replaceAll("\n", " "),
        );
      },
    });
  addAppOptions(program)
    .option("--patch <file>", "a hot-fix patch to check against the app: a dex, jar or APK", nonEmpty)
    .option("--fix", "make the plan's change in the file given as --manifest")
    .optionsGroup("Reports:")
    .addOption(new Option("--format <format>", "text unless set").choices(FORMATS))
    .option("--output <file>", "write the report there, in place of stdout", nonEmpty)
    .option("--report <format=file>", "write another report too; repeatable", addReport)
    .option(
      "--category <name>",
      "tells this scan's SARIF report from others",
      nonEmpty,
      "detect-apache-legacy",
    )
    .option("--verbose", "list every artifact and reference in the text report")
    .optionsGroup("Passing and failing:")
    .option(
      "--check <list>",
      "apache, json, xml and java with commas between, or all; apache,json,xml unless set",
      addChecks,
    )
    .option("--assume-reachable", "count all code as running, even where no call to it is found")
    .addOption(new Option("--fail-on <severity>", "error unless set").choices(FAIL_ON))
    .option("--baseline <file>", "leave out the references that it lists", nonEmpty)
    .option("--update-baseline", "write what is found to the baseline")
    .option("--config <file>", `${DEFAULT_CONFIG} unless set`, nonEmpty);
  addReadingOptions(program)
    .addOption(new Option("--request <file>").hideHelp())
    .version(VERSION, "--version", "print the version")
    .helpOption("-h, --help", "print this help")
    .addHelpText("after", EXAMPLES)
    .action(async (paths: string[], flags: ScanFlags) => {
      const { request } = flags;
      exitCode = await (request
        ? (await import("./gradle-request.js")).runRequest(request)
        : runScan(await scanRunOf(paths, flags)));
    });

  const explain = program
    .command("explain")
    .description("find the cause of a crash in a log, and the SDK behind it")
    .argument("<log>", "a logcat, a stack trace or an install error; - for stdin")
    .argument("[paths...]", "the app or its libraries, to name the artifacts responsible")
    .addOption(new Option("--format <format>", "text unless set").choices(["text", "json"]))
    .addHelpText(
      "after",
      "\nExit codes: 0 no known signature, 1 a diagnosis, 2 wrong usage or an unreadable input",
    );
  addReadingOptions(addAppOptions(explain)).action(
    async (log: string, paths: string[], flags: ExplainFlags) => {
      const { runExplain } = await import("./explain-command.js");
      exitCode = await runExplain(log, paths, flags);
    },
  );

  await program.parseAsync(args, { from: "user" });
  return exitCode;
}

function addAppOptions(command: Command): Command {
  return command
    .optionsGroup("The app that the inputs make up (an APK or AAB needs none of these):")
    .option("--manifest <file>", "its AndroidManifest.xml", nonEmpty)
    .option("--min-sdk <level>", "wins over the manifest", wholeNumber)
    .option("--target-sdk <level>", "wins over the manifest", wholeNumber)
    .option("--desugared", "its build has core library desugaring")
    .option("--mapping <file>", "R8's mapping.txt, to restore names and lines in dex code", nonEmpty);
}

function addReadingOptions(command: Command): Command {
  return command
    .optionsGroup("Options:")
    .option("--exclude <glob>", "leave out the files and folders that match; repeatable", addGlob)
    .option("--jobs <count>", "the most threads to use", wholeNumber)
    .option("--no-cache", "neither read nor write the cache");
}

function addChecks(list: string, earlier: ScanOptions["checks"] = []): ScanOptions["checks"] {
  const checks = list.split(",").map((name) => {
    const check = CHECK_NAMES.find((it) => it === name.trim());
    if (!check) throw new InvalidArgumentError(`The choices are ${CHECK_NAMES.join(", ")}.`);
    return check;
  });
  return [...earlier, ...checks];
}

/** An unset variable in a script must not turn into a default. */
function nonEmpty(value: string): string {
  if (value === "") throw new InvalidArgumentError("It is empty.");
  return value;
}

function wholeNumber(value: string): number {
  if (!/^[1-9]\d{0,4}$/.test(value))
    throw new InvalidArgumentError("It must be a whole number of 1 or more.");
  return Number(value);
}

function addGlob(value: string, earlier: string[] = []): string[] {
  return [...earlier, nonEmpty(value)];
}

function addReport(value: string, earlier: Output[] = []): Output[] {
  const [, name, file] = /^(\w+)=(.+)$/s.exec(value) ?? [];
  const format = FORMATS.find((it) => it === name);
  if (!format) throw new InvalidArgumentError(`It must be FORMAT=FILE, with one of ${FORMATS.join(", ")}.`);
  return [...earlier, { format, file }];
}

async function scanRunOf(givenPaths: string[], flags: ScanFlags): Promise<ScanRun> {
  const configFile = flags.config ?? (existsSync(DEFAULT_CONFIG) ? DEFAULT_CONFIG : undefined);
  const config: Config = configFile === undefined ? {} : (await import("./config.js")).readConfig(configFile);
  const paths = givenPaths.length > 0 ? givenPaths : (config.paths ?? []);
  if (paths.length === 0)
    throw new UsageError("name a file or folder to scan, such as libs/ or app.apk. See --help.");

  // A flag that is not given has no key, so it leaves the config's value.
  const settings = { ...config, ...config.app, ...flags };
  const isOnGithub = flags.format === undefined && process.env.GITHUB_ACTIONS === "true";
  return {
    ...settings,
    paths,
    configFile,
    exclude: [...(config.exclude ?? []), ...(flags.exclude ?? [])],
    checks: flags.check ?? config.checks,
    failOn: settings.failOn ?? "error",
    outputs: [
      ...(flags.report ?? []),
      { format: flags.format ?? "text", file: flags.output },
      ...(isOnGithub ? [{ format: "github" } as const] : []),
    ],
    stepSummary: isOnGithub ? process.env.GITHUB_STEP_SUMMARY : undefined,
    sourceManifest: settings.manifest,
    verbose: flags.verbose ?? false,
    hints: COMMAND_LINE_HINTS,
    runId: flags.category,
  };
}
