import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { execa } from "execa";
import glob from "fast-glob";
import { runJavaTool } from "./java-tools.js";
import { ROOT, writeFiles } from "./workspace.js";
import { zip } from "./zip.js";

/** Declarations of what the fixtures call, so that compiling them needs no download. */
const API = sourcesIn("test/fixtures/api.txt");

/** The compilation units of a file that has one to a paragraph. */
export function sourcesIn(path) {
  return readFileSync(join(ROOT, path), "utf8")
    .split("\n\n")
    .filter((source) => source.startsWith("package"));
}

function filesOf(sources, folder) {
  const pathOf = (source) => {
    const [, name] = /(?:class|interface|enum|record) ([\p{L}\d$]+)/u.exec(
      source.replace(/^\s*(\/[/*]|\*).*/gm, ""),
    );
    return `${folder}/${/package ([\w.]+);/.exec(source)[1].replaceAll(".", "/")}/${name}.java`;
  };
  return Object.fromEntries(sources.map((source) => [pathOf(source), source]));
}

/** Compiles source texts against `classPath`, or else the API declarations, whose place they can take. */
export async function compile(
  sources,
  { javac = "javac", flags = ["--release", "8"], classPath = undefined } = {},
) {
  const folder = mkdtempSync(join(tmpdir(), "javac-"));
  try {
    const own = filesOf(sources, "src");
    writeFiles(folder, { ...filesOf(API, "api"), ...own });
    const options = [
      ...(flags.includes("-g:none") ? [] : ["-g"]),
      "-encoding",
      "UTF-8",
      "-implicit:none",
      ...(classPath ? ["-classpath", classPath.join(delimiter)] : ["-sourcepath", join(folder, "api")]),
      "-d",
      join(folder, "out"),
      ...flags,
      ...Object.keys(own).map((name) => join(folder, name)),
    ];
    await (javac === "javac" ? runJavaTool(javac, options) : execa(javac, options));
    const names = glob.sync("**/*.class", { cwd: join(folder, "out") }).sort();
    return new Classes(
      Object.fromEntries(names.map((name) => [name, readFileSync(join(folder, "out", name))])),
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}

class Classes {
  constructor(readonly all) {}

  /** The files of the classes with these simple names, nested classes included. */
  pick(...names) {
    const picked = names.flatMap((name) => {
      const files = Object.entries(this.all).filter(
        ([path]) => /([^/$]+)[^/]*\.class$/.exec(path)[1] === name,
      );
      if (files.length === 0) throw new Error(`no class ${name}`);
      return files;
    });
    return Object.fromEntries(picked);
  }

  under(packageName) {
    const folder = `${packageName.replaceAll(".", "/")}/`;
    return Object.fromEntries(Object.entries(this.all).filter(([path]) => path.startsWith(folder)));
  }

  bytes(name) {
    return Object.entries(this.pick(name)).find(([path]) => path.endsWith(`/${name}.class`))[1];
  }

  jar(...names) {
    return zip(names.length > 0 ? this.pick(...names) : this.all);
  }
}

/** A class file with one of its text constants replaced, for names that no compiler would write. */
export function withConstant(bytes, from, to) {
  const constant = (text) => {
    const body = Buffer.from(text);
    return Buffer.concat([Buffer.of(1, body.length >> 8, body.length & 0xff), body]);
  };
  const at = bytes.indexOf(constant(from));
  if (at < 0) throw new Error(`no constant ${from}`);
  return Buffer.concat([bytes.subarray(0, at), constant(to), bytes.subarray(at + constant(from).length)]);
}

/** The smallest SDK that needs the library: three references, in `send`. */
export const PAY = `package com.vendor.pay;
public class Pay {
  public Object send() {
    return new org.apache.http.client.methods.HttpGet("https://example.com").getMethod();
  }
}`;

export const CLEAN = "package com.vendor.clean; public class Clean { int answer() { return 42; } }";
