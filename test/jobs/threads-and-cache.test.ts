import { randomBytes } from "node:crypto";
import { readFileSync, statSync, truncateSync, utimesSync, writeFileSync } from "node:fs";
import { basename } from "node:path";
import glob from "fast-glob";
import { beforeAll, describe, expect, it, onTestFinished, vi } from "vitest";
import { FactCache, openCache } from "../../src/jobs/cache.js";
import { CLEAN, compile, PAY, withConstant } from "../support/java.js";
import { workspace } from "../support/workspace.js";
import { zip } from "../support/zip.js";

let classes, huge;
beforeAll(async () => {
  classes = await compile([
    PAY,
    CLEAN,
    "package app; public class Heir extends org.apache.http.client.methods.HttpRequestBase {}",
    "package app; class User { void f(Heir heir) { heir.releaseConnection(); } }",
  ]);
  // Large enough to be split into parts and to start threads.
  const copies = Array.from({ length: 600 }, (_, n) => {
    const renamed = withConstant(classes.bytes("Pay"), "com/vendor/pay/Pay", `com/vendor/pay/Pay${n}`);
    return [
      `Pay${n}.class`,
      withConstant(renamed, "https://example.com", randomBytes(30_000).toString("hex")),
    ];
  });
  huge = zip([
    ...Object.entries(classes.pick("User")),
    ...copies,
    copies[0],
    ...Object.entries(classes.pick("Heir")),
  ]);
});

function project(files) {
  const folder = workspace(files);
  const env = { DETECT_APACHE_LEGACY_CACHE: folder.path("cache") };
  const run = (args, more = {}) =>
    folder.run(["libs", "--format", "json", "--min-sdk", "21", ...args], { env: { ...env, ...more } });
  const entries = () => glob.sync("cache/**/?/*", { cwd: folder.folder, absolute: true }).sort();
  return { ...folder, run, entries, output: async (...args) => (await run(args)).stdout };
}

describe("threads", () => {
  it("give the same bytes for any --jobs, with and without the cache", async () => {
    const folder = project({ "libs/huge.jar": huge, "libs/pay.jar": classes.jar("Pay"), "libs/bad.jar": "" });
    const expected = await folder.output("--jobs", "1", "--no-cache");
    const report = JSON.parse(expected);
    expect(report.scanned).toEqual({ artifacts: 2, classes: 603 });
    expect(report.findings[0]).toMatchObject({ rule: "shadowed-member", references: [{ from: "app.User" }] });
    for (const args of [
      ["--jobs", "3", "--no-cache"],
      ["--jobs", "3"],
      ["--jobs", "1"],
      ["--jobs", "3"],
    ]) {
      expect(await folder.output(...args)).toBe(expected);
    }
  });

  it("name the file that one was reading when it died, and go on with the rest", async () => {
    // The main thread takes the largest job, and the worker the next.
    const folder = project({
      "libs/huge.jar": huge,
      "libs/fatal.jar": zip({ ...classes.pick("Pay"), "padding.png": randomBytes(3 * 1024 * 1024) }),
      "libs/first.jar": zip({ ...classes.pick("Clean"), "padding.png": randomBytes(4 * 1024 * 1024) }),
      "preload.cjs": `const { parentPort } = require("node:worker_threads");
      parentPort?.on("message", (job) => {
        if (!/fatal/.test(job.path)) return;
        parentPort.postMessage = () => {};
        throw new Error("out of luck");
      });`,
    });
    const { exitCode, stdout, stderr } = await folder.run(["--jobs", "2", "--no-cache"], {
      NODE_OPTIONS: "--require ./preload.cjs",
    });
    expect(exitCode).toBe(2);
    expect(stderr).toBe(
      "detect-apache-legacy: libs/fatal.jar: the thread that was reading it died: out of luck\n",
    );
    expect(JSON.parse(stdout).scanned).toEqual({ artifacts: 2, classes: 603 });
  });

  it("read a large input, and leave a small one to the main thread", async () => {
    const folder = workspace({ "huge.jar": huge, "pay.jar": classes.jar("Pay") });
    const started = vi.fn();
    process.on("worker", started);
    onTestFinished(() => process.off("worker", started));
    await folder.scan(["pay.jar"], { jobs: 2 });
    expect(started).toHaveBeenCalledTimes(0);
    await folder.scan(["huge.jar"], { jobs: 2 });
    expect(started).toHaveBeenCalledTimes(1);
  });
});

describe("the cache", () => {
  // How many entries each takes.
  const READING = 1;
  const REPORT = 1;

  it("is keyed by content, not by path and time", async () => {
    const pay = classes.jar("Pay");
    const clean = classes.jar("Clean");
    const folder = project({});
    const findingsWith = async (jar) => {
      folder.write({ "libs/a.jar": Buffer.concat([jar], Math.max(pay.length, clean.length)) });
      utimesSync(folder.path("libs/a.jar"), 1, 1);
      return JSON.parse(await folder.output()).findings.length;
    };
    expect([await findingsWith(clean), await findingsWith(pay), await findingsWith(clean)]).toEqual([
      0, 1, 0,
    ]);
    expect(folder.entries()).toHaveLength(2 * (READING + REPORT));
  });

  it("reads only what changed", async () => {
    const folder = project({ "libs/pay.jar": classes.jar("Pay"), "libs/A.class": classes.bytes("Clean") });
    await folder.run([]);
    const before = folder.entries().map((path) => statSync(path).ino);
    folder.write({ "libs/A.class": classes.bytes("Pay") });
    await folder.run([]);
    expect(folder.entries().filter((path) => !before.includes(statSync(path).ino))).toHaveLength(
      READING + REPORT,
    );
  });

  it.each([
    ["cut off", (path) => truncateSync(path, 70)],
    [
      "altered",
      (path) => writeFileSync(path, readFileSync(path, "latin1").replaceAll("HttpGet", "HttpPut"), "latin1"),
    ],
  ])("costs only time when an entry is %s", async (_, damage) => {
    const folder = project({ "libs/pay.jar": classes.jar("Pay") });
    const expected = await folder.output();
    expect(folder.entries()).toHaveLength(READING + REPORT);
    for (const entry of folder.entries()) damage(entry);
    expect(await folder.output()).toBe(expected);
  });

  it("can be copied to another machine", async () => {
    const [first, second] = [1, 2].map(() => project({ "libs/pay.jar": classes.jar("Pay") }));
    await Promise.all([first.run([]), second.run([])]);
    const stored = (folder) => folder.entries().map((path) => [basename(path), readFileSync(path)]);
    const shared = stored(first).filter(([name]) => stored(second).some(([other]) => other === name));
    expect(shared).toHaveLength(READING);
    expect(stored(second)).toEqual(expect.arrayContaining(shared));
  });

  it("costs only time when it cannot be written", async () => {
    const folder = project({ "libs/pay.jar": classes.jar("Pay"), cache: "a file, where a folder should be" });
    expect(await folder.run([])).toMatchObject({
      exitCode: 0,
      stderr: "",
      stdout: await folder.output("--no-cache"),
    });
  });

  it("is left alone by --no-cache, and shared by parallel runs", async () => {
    const folder = project({ "libs/huge.jar": huge });
    const expected = await folder.output("--no-cache");
    expect(folder.entries()).toEqual([]);
    expect(await Promise.all([1, 2, 3, 4].map(() => folder.output()))).toEqual(Array(4).fill(expected));
  });

  it("keys on every byte of every part", () => {
    const cache = new FactCache("cache", "build");
    const contents = [["ab", "c"], ["a", "bc"], ["ab", "d"], ["xb", "c"], ["abc"]];
    expect(new Set(contents.map((parts) => cache.keyOf(parts.map((part) => Buffer.from(part))))).size).toBe(
      5,
    );
  });

  it("does not mix builds of the tool", () => {
    expect(new FactCache("cache", "one").keyOf(["a"])).not.toBe(new FactCache("cache", "two").keyOf(["a"]));
  });

  it("does not mix versions of Node", () => {
    const ours = openCache("cache").keyOf(["a"]);
    const versions = vi.spyOn(process, "versions", "get").mockReturnValue({ ...process.versions, v8: "99" });
    onTestFinished(() => versions.mockRestore());
    expect(openCache("cache").keyOf(["a"])).not.toBe(ours);
  });

  it("drops the least recently used entries past its bound, and what a killed run left", () => {
    const folder = project({ "cache/a/killed.tmp": Buffer.alloc(6 << 20) });
    const cache = new FactCache(folder.path("cache"), "build");
    for (const key of ["a1", "a2", "a3"]) cache.put(key, Buffer.alloc(6 << 20));
    ["killed.tmp", "a1", "a2", "a3"].forEach((name, age) =>
      utimesSync(folder.path(`cache/a/${name}`), age, age),
    );
    cache.get("a1");
    cache.trim(["a3"]);
    expect(folder.entries()).toEqual([folder.path("cache/a/a1"), folder.path("cache/a/a3")]);
  });
});
