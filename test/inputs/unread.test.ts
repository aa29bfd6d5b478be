// Nothing passes because it went unread or unwritten.
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { execa } from "execa";
import { beforeAll, expect, it } from "vitest";
import { Mapping } from "../../src/readers/mapping.js";
import { compile, PAY } from "../support/java.js";
import { manifest } from "../support/manifests.js";
import { CLI, LEVEL_FLAGS, workspace } from "../support/workspace.js";
import { zip } from "../support/zip.js";

const APP = { manifest: "m.xml", minSdk: 21, targetSdk: 35 };
const GBK = Buffer.of(0xd6, 0xa7, 0xb8, 0xb6);
let classes;
beforeAll(async () => {
  classes = await compile([PAY, "package shop; class Main { void run() { new com.vendor.pay.Pay(); } }"]);
});

function app(files = {}) {
  return workspace({
    "m.xml": manifest(),
    "classes/Main.class": classes.bytes("Main"),
    "pay.jar": classes.jar("Pay"),
    ...files,
  });
}

it.runIf(process.platform === "linux").each(["libs", "libs/**/*.jar"])(
  "%s reads names that are not UTF-8",
  async (path) => {
    const folder = app();
    const inner = Buffer.concat([Buffer.from(folder.path("libs/")), GBK]);
    mkdirSync(inner, { recursive: true });
    writeFileSync(Buffer.concat([inner, Buffer.from("/"), GBK, Buffer.from(".jar")]), classes.jar("Pay"));
    const report = await folder.scan(["classes", path], APP);
    expect(report.unreadable).toEqual([]);
    expect(report.findings[0].artifact).toBe("libs/%D6%A7%B8%B6/%D6%A7%B8%B6.jar");
  },
);

it("a broken link is an error, unless its name shows that it led to no code", async () => {
  const folder = app({ "libs/pay.jar": classes.jar("Pay") });
  for (const name of ["vendor", "sdk-1.2", "README.md"]) symlinkSync("gone", folder.path(`libs/${name}`));
  expect((await folder.scan(["libs"])).unreadable.map((it) => it.path)).toEqual([
    "libs/sdk-1.2",
    "libs/vendor",
  ]);
});

it("a folder that a glob cannot list is named", async () => {
  const folder = app({ "libs/pay.jar": classes.jar("Pay") });
  symlinkSync("loop", folder.path("loop"));
  expect((await folder.scan(["{libs,loop}/*.jar"])).unreadable).toMatchObject([{ path: "loop" }]);
});

it("a service file with a bad checksum is an error", async () => {
  const jar = Buffer.from(
    zip({ ...classes.pick("Pay"), "META-INF/services/a.B": "com.vendor.Task\n" }, { stored: true }),
  );
  jar.write("X", jar.indexOf("Task\n"));
  const { unreadable } = await app({ "pay.jar": jar }).scan(["classes", "pay.jar"], APP);
  expect(unreadable).toMatchObject([{ path: "pay.jar!/META-INF/services/a.B" }]);
});

it("a report that the disk cuts short is an error", async () => {
  const command = [
    "node",
    CLI,
    "pay.jar",
    ...LEVEL_FLAGS,
    "--format",
    "sarif",
    "--fail-on",
    "never",
    "--no-cache",
  ];
  const script = 'trap "" XFSZ; ulimit -f 1; exec "$@" > part.sarif';
  expect(
    await execa("sh", ["-c", script, "sh", ...command], { cwd: app().folder, reject: false }),
  ).toMatchObject({ exitCode: 2 });
});

it("an empty mapping and a keep rule that makes no sense get a notice", async () => {
  const jar = zip({ ...classes.pick("Pay"), "META-INF/proguard/pay.pro": "-keep clas com.vendor.**" });
  const { notices } = await app({ "pay.jar": jar, "mapping.txt": "# R8\n" }).scan(["classes", "pay.jar"], {
    ...APP,
    mapping: "mapping.txt",
  });
  expect(notices).toEqual([
    expect.stringContaining("-keep clas com.vendor.**"),
    expect.stringContaining("mapping.txt maps no class"),
  ]);
});

it.each(["\n", "\r", "\r\n"])("a mapping may have %j between its lines, and spaces in its names", (end) => {
  const lines = ["# R8", "shop.My Cart -> a.a:", "    1:1:void pay now():7:7 -> a", "shop.Home -> a.b:", ""];
  const mapping = new Mapping(Buffer.from(lines.join(end)));
  expect(mapping.className("a.b")).toBe("shop.Home");
  expect(mapping.restoreFrame({ className: "a.a", member: "a", line: 1 })).toEqual([
    { className: "shop.My Cart", member: "pay now", line: 7 },
  ]);
});
