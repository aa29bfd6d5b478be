import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { execa } from "execa";
import { onTestFinished } from "vitest";
import { scan } from "../../src/index.js";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const LEVEL_FLAGS = ["--min-sdk", "21", "--target-sdk", "35"];
export const CLI = join(ROOT, "dist/cli.cjs");

export function writeFiles(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
}

/** For work outside a test, which `workspace` cannot clean up after. */
export async function withFiles(files, use) {
  const folder = mkdtempSync(join(tmpdir(), "files-"));
  try {
    writeFiles(folder, files);
    return await use(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** A folder with these files that lasts for one test. Its name has a space, as users' folders do. */
export function workspace(files = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "my app ")));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  writeFiles(folder, files);
  return {
    folder,
    path: (name) => join(folder, name),
    read: (name) => readFileSync(join(folder, name), "utf8"),
    write: (more) => writeFiles(folder, more),
    /** Through the library, from source. */
    scan: (paths, options = {}) => scan({ paths, cwd: folder, cache: false, jobs: 1, ...options }),
    /** Through the built command. */
    run: (args, options = {}) =>
      execa("node", [CLI, ...args], { cwd: folder, reject: false, stripFinalNewline: false, ...options }),
  };
}

/** Scans all the files but AndroidManifest.xml, which is taken for the app's. */
export function scanFiles(files, options = {}) {
  const manifest = "AndroidManifest.xml" in files ? "AndroidManifest.xml" : undefined;
  const paths = Object.keys(files).filter((name) => name !== manifest && !name.endsWith(".txt"));
  return workspace(files).scan(paths, { manifest, ...options });
}

export function ofRule(report, rule) {
  return report.findings.filter((finding) => finding.rule === rule);
}

/** Each finding as "severity rule artifact". */
export function summary(report) {
  return report.findings.map(({ severity, rule, artifact }) => `${severity} ${rule} ${artifact}`);
}

/** A reference as "kind Target.member from member:line", without packages. */
export function brief({ kind, target, member, fromMember, line }) {
  const to = target.split(".").at(-1) + (member ? `.${member}` : "");
  return `${kind} ${to}${fromMember ? ` in ${fromMember}` : ""}${line ? `:${line}` : ""}`;
}
