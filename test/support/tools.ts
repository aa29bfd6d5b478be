import { existsSync, readdirSync } from "node:fs";
import { delimiter, isAbsolute, join } from "node:path";
import { beforeAll, beforeEach } from "vitest";

export function onPath(...names) {
  const folders = process.env.PATH.split(delimiter);
  const files = names.flatMap((name) => ["", ".exe", ".cmd", ".bat"].map((extension) => name + extension));
  return files
    .flatMap((file) => folders.map((folder) => join(folder, file)))
    .find((path) => existsSync(path));
}

/**
 * Skips the surrounding suite's tests when a tool is absent, and otherwise runs `prepare` before them.
 * With REQUIRE_ALL_TOOLS, which .ci/run sets, they fail instead.
 */
export function needs(tools, prepare = () => {}) {
  const absent = tools.filter(
    (tool) => !(isAbsolute(tool) ? existsSync(tool) : onPath(...tool.split(" or "))),
  );
  const reason = `${absent.join(", ")}: not installed`;
  beforeAll(() => (absent.length === 0 ? prepare() : undefined));
  beforeEach(({ skip }) => {
    if (absent.length === 0) return;
    if (process.env.REQUIRE_ALL_TOOLS) throw new Error(reason);
    skip(reason);
  });
}

/** The javac on the PATH, and a JDK 25's where one is installed in a usual place. */
export function compilers() {
  const homes = ["/usr/lib/jvm", "/Library/Java/JavaVirtualMachines"]
    .flatMap((folder) => (existsSync(folder) ? readdirSync(folder).map((name) => join(folder, name)) : []))
    .filter((home) => /\D25(\D|$)/.test(home))
    .flatMap((home) => [home, join(home, "Contents/Home")]);
  const newest = [process.env.JAVA_HOME_25_X64, ...homes]
    .flatMap((home) => (home ? join(home, "bin/javac") : []))
    .find((path) => existsSync(path));
  return [{ name: "javac", path: "javac" }, ...(newest ? [{ name: "javac 25", path: newest }] : [])];
}
