// Runs each app on a JVM with Android's classes, and holds the scan and its plan to what happened.
import { readFileSync } from "node:fs";
import { createServer } from "node:http";
import { basename, delimiter, join } from "node:path";
import { execa } from "execa";
import { unzipSync } from "fflate";
import { afterAll, expect, it } from "vitest";
import { mavenArtifact, mavenArtifacts, mavenClasspath } from "../../scripts/maven.js";
import { compile, sourcesIn } from "../support/java.js";
import { builtManifest, launcher, textXml } from "../support/manifests.js";
import { needs } from "../support/tools.js";
import { ROOT, workspace } from "../support/workspace.js";
import { APPS } from "./device/apps.js";

/** The only one of Google's framework builds that holds the library. */
const ANDROID = "org.robolectric:android-all:5.0.2_r3-robolectric-r0";
const SHADER = "org.pantsbuild:jarjar:1.7.2";

const server = createServer((request, response) => request.resume().on("end", () => response.end("{}")));
let android, shims;
needs(["mvn"], async () => {
  await mavenArtifacts(Object.values(APPS).flatMap((app) => [...app.libraries, ...(app.compileOnly ?? [])]));
  android = await mavenArtifact(ANDROID);
  shims = await compile(sourcesIn("test/real/device/shims.txt"), { classPath: [android] });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
});
afterAll(() => server.close());

function jarOf(path) {
  const bytes = readFileSync(path);
  return path.endsWith(".aar") ? unzipSync(bytes)["classes.jar"] : bytes;
}

class Build {
  folder = workspace({ "shims.jar": shims.jar() });
  /** Each input's name, and its file in the folder. */
  jars = new Map();

  constructor({ minSdk = 21, isDeclared = false }) {
    Object.assign(this, { minSdk, isDeclared });
  }

  add(name, bytes) {
    const file = `${this.jars.size}-${basename(name).replaceAll(":", "_")}.jar`;
    this.folder.write({ [file]: bytes });
    this.jars.set(name, this.folder.path(file));
  }

  async compile({ libraries, compileOnly = [], imports = [], members = "", code }) {
    for (const library of libraries) this.add(library, jarOf(await mavenArtifact(library)));
    const source = `package app; ${imports.map((it) => `import ${it}.*;`).join("")}
      public class Main extends android.app.Activity implements java.util.concurrent.Callable<Object> {
        String url = System.getProperty("server"); ${members}
        public Object call() throws Exception { ${code} }
      }`;
    const classPath = [...this.jars.values(), ...(await mavenArtifacts(compileOnly)), android];
    this.add("app", (await compile([source], { classPath })).jar());
  }

  scan() {
    const required = this.isDeclared ? false : undefined;
    const manifest = builtManifest({ minSdk: this.minSdk, required, elements: [launcher("app.Main")] });
    this.folder.write({ "AndroidManifest.xml": textXml(manifest) });
    const paths = [...this.jars].map(([name, path]) => ({ name, path }));
    return this.folder.scan(paths, { manifest: "AndroidManifest.xml" });
  }

  /** What happens on a level with the library on the boot classpath, and on one without. */
  run() {
    const levels = [27, 35].filter((level) => level >= this.minSdk);
    return Promise.all(levels.map(async (level) => ({ level, outcome: await this.runOn(level) })));
  }

  async runOn(level) {
    const { stdout, stderr } = await execa(
      "java",
      [
        // ART fails where an instruction runs, and the JVM's verifier would fail earlier.
        "-Xverify:none",
        "-XX:TieredStopAtLevel=1",
        ...[`-Dlevel=${level}`, `-Dserver=http://127.0.0.1:${server.address().port}/`],
        ...[join(ROOT, "test/real/device/Device.java"), join(ROOT, "src/platform/classes.tsv")],
        String(level < 28 || this.isDeclared),
        ["shims.jar", android].join(delimiter),
        [...this.jars.values()].join(delimiter),
      ],
      { cwd: this.folder.folder, timeout: 60_000 },
    );
    const outcome = stdout.split("\n").at(-1);
    expect(outcome, stderr).toMatch(/^(works|crashes)/);
    return outcome;
  }

  async follow({ action, text, artifacts, packages }) {
    if (action === "declare" || action === "undeclare") this.isDeclared = action === "declare";
    else if (action === "add") await this.addModules(text);
    else if (action === "relocate") await this.relocate(artifacts, packages);
    else throw new Error(`cannot ${action}`);
  }

  async addModules(text) {
    for (const [, module, isAlone] of text.matchAll(/implementation\("(.*?)(@jar)?"\)/g)) {
      const paths = isAlone ? [await mavenArtifact(module)] : await mavenClasspath(module);
      for (const path of paths) this.add(`${module}/${basename(path)}`, jarOf(path));
    }
  }

  async relocate(artifacts, packages) {
    this.folder.write({ "rules.txt": packages.map((name) => `rule ${name}.** shaded.@0\n`).join("") });
    const shader = ["-cp", (await mavenClasspath(SHADER)).join(delimiter), "org.pantsbuild.jarjar.Main"];
    for (const [name, path] of this.jars) {
      if (!artifacts.includes(name.split("/")[0])) continue;
      await execa("java", [...shader, "process", "rules.txt", path, `${path}.shaded.jar`], {
        cwd: this.folder.folder,
      });
      this.jars.set(name, `${path}.shaded.jar`);
    }
  }
}

function errorsOn(report, level) {
  return report.findings.filter(
    ({ severity, apiLevels: { min = 1, max = Infinity } = {} }) =>
      severity === "error" && min <= level && level <= max,
  );
}

it.each(Object.entries(APPS))("%s", async (_, { crashesOn = [], plan = [], ...app }) => {
  const build = new Build(app);
  await build.compile(app);
  const report = await build.scan();
  for (const { level, outcome } of await build.run()) {
    const errors = errorsOn(report, level);
    expect(outcome).toMatch(crashesOn.includes(level) ? /^crashes/ : /^works/);
    if (!crashesOn.includes(level)) expect(errors.map((it) => it.message)).toEqual([]);
    else
      expect(
        errors.map((it) => it.exception),
        outcome,
      ).toContain(/\w+Error/.exec(outcome)[0]);
  }

  expect(report.apps[0].plan.map((step) => step.action)).toEqual(plan);
  if (plan.length === 0) return;
  for (const step of report.apps[0].plan) await build.follow(step);
  for (const { outcome } of await build.run()) expect(outcome).toMatch(/^works/);
  expect(await build.scan()).toMatchObject({ unreadable: [], apps: [{ plan: [] }] });
});
