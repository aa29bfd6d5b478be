// Builds an app as its team would, follows a plan for it, and runs it.
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { basename, delimiter, join } from "node:path";
import { execa } from "execa";
import { afterAll, expect } from "vitest";
import { fetchClasspaths, mavenArtifact, mavenArtifacts, mavenClasspath } from "../../../scripts/maven.js";
import { minificationBy } from "../../../src/program/build.js";
import { compile, sourcesIn } from "../../support/java.js";
import { runJavaTool } from "../../support/java-tools.js";
import { binaryXml, builtManifest, launcher, textXml } from "../../support/manifests.js";
import { ANDROID_5, d8, DEFAULT_RULES, entriesOf, r8 } from "../../support/r8.js";
import { needs } from "../../support/tools.js";
import { ROOT, workspace } from "../../support/workspace.js";
import { zip } from "../../support/zip.js";
import { needsArt, runOnArt } from "../art/run.js";

const ASM = "org.ow2.asm:asm-commons:9.7.1";
const RELOCATION = "gradle-plugin/src/main/java/apache/legacy/detect/relocation";
const sourceOf = (path) => readFileSync(join(ROOT, path), "utf8");

const server = createServer((request, response) => request.resume().on("end", () => response.end("{}")));
let android, shims, device, asm, relocator;

/** Call it in a suite that builds these apps. */
export function needsDevices(apps) {
  needsArt();
  needs(["mvn"], async () => {
    await mavenArtifacts(
      apps.flatMap(({ libraries = [], compileOnly = [] }) => [...libraries, ...compileOnly]),
    );
    await fetchClasspaths([ASM, ...apps.flatMap(({ modules = [] }) => modules)]);
    android = await mavenArtifact(ANDROID_5);
    shims = await compile(sourcesIn("test/real/device/shims.txt"), { classPath: [android] });
    device = await compile([sourceOf("test/real/device/Device.java")], { flags: [] });
    asm = await mavenClasspath(ASM);
    const sources = [
      `${RELOCATION}/Relocator.java`,
      `${RELOCATION}/Renamer.java`,
      `${RELOCATION}/KeepRules.java`,
      "test/real/device/Relocate.java",
    ];
    relocator = await compile(sources.map(sourceOf), { classPath: asm });
    await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  });
  afterAll(() => server.close());
}

export function errorsOn(report, level) {
  return report.findings.filter(
    ({ severity, apiLevels: { min = 1, max = Infinity } = {} }) =>
      severity === "error" && min <= level && level <= max,
  );
}

function jarOf(path) {
  return path.endsWith(".aar") ? entriesOf(path)["classes.jar"] : readFileSync(path);
}

export class Build {
  folder = workspace({ "shims.jar": shims.jar(), "device.jar": device.jar() });
  /** Each input's name, and its file in the folder. */
  jars = new Map();
  /** The app's proguard-rules.pro. */
  rules = "";

  /** `onJvm` is for an app that needs more than this copy of Android's runtime has, such as a socket. */
  static async of(app) {
    const { minSdk = 21, targetSdk = 35, isDeclared = false, onJvm = false, rules = "" } = app;
    const build = Object.assign(new Build(), { app, minSdk, targetSdk, isDeclared, onJvm, rules });
    for (const library of app.libraries ?? []) build.add(library, jarOf(await mavenArtifact(library)));
    const needed = (await Promise.all((app.modules ?? []).map(mavenClasspath))).flat();
    for (const path of needed.filter((it) => !app.without?.test(basename(it))))
      build.add(basename(path), jarOf(path));
    await build.compile();
    return build;
  }

  add(name, bytes) {
    const file = `${this.jars.size}-${basename(name).replaceAll(":", "_")}.jar`;
    this.folder.write({ [file]: bytes });
    this.jars.set(name, this.folder.path(file));
  }

  async compile() {
    const { compileOnly = [], imports = [], members = "", code, sdk = [], sdkPackage = "sdk" } = this.app;
    const head = imports.map((it) => `import ${it}.*;`).join("");
    const main = `package app; ${head}
      public class Main extends android.app.Activity implements java.util.concurrent.Callable<Object> {
        String url = System.getProperty("server", "http://localhost/"); ${members}
        public Object call() throws Exception { ${code} }
      }`;
    const libraries = [...this.jars].flatMap(([name, path]) =>
      name === "app" || name === "sdk" ? [] : path,
    );
    const classPath = [...libraries, ...(await mavenArtifacts(compileOnly)), android];
    const classes = await compile([main, ...sdk.map((it) => `package ${sdkPackage}; ${head} ${it}`)], {
      classPath,
    });
    if (sdk.length > 0) this.add("sdk", zip(classes.under(sdkPackage)));
    this.add("app", zip(classes.under("app")));
  }

  get manifest() {
    const { minSdk, targetSdk, isDeclared } = this;
    const required = isDeclared ? false : undefined;
    return builtManifest({ minSdk, targetSdk, required, elements: [launcher("app.Main")] });
  }

  get code() {
    return [...this.jars.values()].map((path) => readFileSync(path));
  }

  scan(options) {
    this.folder.write({ "AndroidManifest.xml": textXml(this.manifest) });
    const paths = [...this.jars].map(([name, path]) => ({ name, path }));
    return this.folder.scan(paths, { manifest: "AndroidManifest.xml", checks: this.app.checks, ...options });
  }

  /** Of the class files with their keep rules, as the Gradle plugin scans a minified variant. */
  scanMinified(relocated = []) {
    const files = [
      { name: "default.pro", text: DEFAULT_RULES },
      { name: "rules.pro", text: this.rules },
    ];
    return this.scan({ build: { relocated, features: [], minification: minificationBy(files, false) } });
  }

  /** Of the APK that was last run. */
  scanApk(options) {
    return this.folder.scan(["app.apk"], { checks: this.app.checks, ...options });
  }

  /** The ids that `explain` gives for what a run printed, with the paths that a device has. */
  async explain(outcome) {
    this.folder.write({
      "crash.txt": outcome.replace(/^crashes: /, "").replace(/\S*\/art-\w+\//g, "/system/framework/"),
    });
    const { stdout } = await this.folder.run(["explain", "crash.txt", "--format", "json"]);
    return JSON.parse(stdout).diagnoses.map((it) => it.id);
  }

  async runDebug() {
    if (this.onJvm) return this.onEachLevel((level) => this.runOnJvm(level, [...this.jars.values()]));
    this.writeApk(await d8(this.code));
    return this.runApk();
  }

  /** For a JVM, R8 writes class files. The APK is then made of those, so that it holds the code that ran. */
  async runRelease() {
    const { minSdk, onJvm } = this;
    const { entries, mapping } = await r8(this.code, this.rules, { minSdk, asClassFiles: onJvm });
    this.folder.write({ "mapping.txt": mapping, "release.jar": zip(entries) });
    this.writeApk(onJvm ? await d8([zip(entries)]) : entries);
    return onJvm ? this.onEachLevel((level) => this.runOnJvm(level, ["release.jar"])) : this.runApk();
  }

  writeApk(entries) {
    this.folder.write({ "app.apk": zip({ ...entries, "AndroidManifest.xml": binaryXml(this.manifest) }) });
  }

  runApk() {
    const { isDeclared, targetSdk } = this;
    return this.onEachLevel((level) =>
      runOnArt(this.folder.path("app.apk"), { level, isDeclared, targetSdk }),
    );
  }

  /** One level with the library on the boot classpath, and Android 11. */
  onEachLevel(run) {
    const levels = [27, 30].filter((level) => level >= this.minSdk);
    return Promise.all(levels.map(async (level) => ({ level, outcome: await run(level) })));
  }

  async runOnJvm(level, classPath) {
    const { stdout, stderr } = await execa(
      "java",
      [
        // ART fails where an instruction runs, and the JVM's verifier would fail earlier.
        "-Xverify:none",
        "-XX:TieredStopAtLevel=1",
        "-XX:+UseSerialGC",
        `-Dlevel=${level}`,
        `-Dserver=http://127.0.0.1:${server.address().port}/`,
        "-cp",
        "device.jar",
        "device.Device",
        join(ROOT, "src/platform/tables/apache-classes.tsv"),
        String(level < 28 || this.isDeclared),
        ["shims.jar", android].join(delimiter),
        classPath.join(delimiter),
      ],
      { cwd: this.folder.folder, timeout: 60_000 },
    );
    const outcome = stdout.split("\n").at(-1);
    expect(outcome, stderr).toMatch(/^(works|crashes)/);
    return outcome;
  }

  async follow({ action, text, artifacts, packages, harmfulRules = [] }) {
    for (const rule of harmfulRules) this.rules = this.rules.replace(rule.text, "");
    if (text.includes("Remove any rule that keeps all of commons-logging"))
      this.rules = this.rules.replace(/.*commons\.logging\.\*\*.*/g, "");
    for (const [, rule] of text.matchAll(/^ +(-(?:keep|dontwarn) .*)/gm))
      if (!harmfulRules.some((it) => it.text === rule)) this.rules += `\n${rule}`;
    if (action === "declare" || action === "undeclare") this.isDeclared = action === "declare";
    else if (action === "exclude") for (const name of artifacts) this.jars.delete(name);
    else if (action === "add") await this.addModules(text);
    else if (action === "relocate") await this.relocate(artifacts, packages);
    else if (action === "replace") await this.substitute(text);
    else if (action !== "keep") throw new Error(`cannot ${action}`);
  }

  async substitute(text) {
    let { code } = this.app;
    for (const [, call, substitute] of text.matchAll(/in place of (\S+)\(data\):\n +(.*)/g))
      code = code.replace(new RegExp(`${call}\\(([^()]*)\\)`), (_, data) => substitute.replace("data", data));
    this.app = { ...this.app, code };
    await this.compile();
  }

  async addModules(text) {
    for (const [, module, isAlone] of text.matchAll(/implementation\("(.*?)(@jar)?"\)/g)) {
      const paths = isAlone ? [await mavenArtifact(module)] : await mavenClasspath(module);
      for (const path of paths) this.add(`${module}/${basename(path)}`, jarOf(path));
    }
  }

  async relocate(artifacts, packages) {
    this.folder.write({ "relocator.jar": relocator.jar() });
    const classPath = [this.folder.path("relocator.jar"), ...asm];
    for (const [name, path] of [...this.jars].filter(([name]) => artifacts.includes(name.split("/")[0]))) {
      await runJavaTool("device.Relocate", [path, `${path}.shaded.jar`, ...packages], classPath);
      this.jars.set(name, `${path}.shaded.jar`);
    }
  }
}
