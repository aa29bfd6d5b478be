// Inputs on which a careless analysis overflows its stack or takes quadratic time. A slow one hits the time limit.
import { expect, it } from "vitest";
import { compile } from "../support/java.js";
import { manifest } from "../support/manifests.js";
import { workspace } from "../support/workspace.js";
import { zip } from "../support/zip.js";

const HOST = 'new org.apache.http.HttpHost("a");';
const LIMIT = { timeout: 60_000 };
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

async function run(sdk, files = {}, flags = [], env = {}, screens = "void f() { sdk.Sdk.init(); }") {
  const classes = await compile([`package app; class Main { ${screens} }`, `package sdk; ${sdk}`]);
  const folder = workspace({
    "m.xml": manifest(),
    "own/Main.class": classes.bytes("Main"),
    "sdk.jar": zip({ ...classes.under("sdk"), ...files }),
  });
  const result = await folder.run(
    ["own", "sdk.jar", "--manifest", "m.xml", "--min-sdk", "21", "--target-sdk", "35", ...flags],
    { maxBuffer: 2 ** 28, env },
  );
  return { ...result, read: folder.read };
}

it("a very long call path is whole in JSON, and cut to its ends in SARIF", LIMIT, async () => {
  const sdk = `public class Sdk { public static void init() { f0(); } ${times(12_000, (n) => `static void f${n}() { f${n + 1}(); }`).join("")} static void f12000() { ${HOST} } }`;
  const { stdout, read } = await run(sdk, {}, ["--format=json", "--report=sarif=a.sarif"]);
  const json = JSON.parse(stdout);
  const sarif = JSON.parse(read("a.sarif"));
  expect(json.findings[0].callPath).toHaveLength(12_003);
  const { locations } = sarif.runs[0].results[0].codeFlows[0].threadFlows[0];
  expect([locations.length, locations.at(-1).location.message.text]).toEqual([
    1000,
    expect.stringContaining("f12000"),
  ]);
});

it.each([
  ["new C0().run();", 1],
  ["", 0],
])(
  "a long chain of objects that each create the next, from %j, gives exit %i",
  LIMIT,
  async (start, exitCode) => {
    const links = times(
      3000,
      (n) => `class C${n} implements Step { public void run() { Step it = new C${n + 1}(); it.run(); } }`,
    );
    const sdk = `public class Sdk { public static void init() { ${start} } } interface Step { void run(); }
    ${links.join("")} class C3000 implements Step { public void run() { ${HOST} } }`;
    expect(await run(sdk)).toMatchObject({ exitCode });
  },
);

const COUNT = 2000;
const FACADE = `static void all() { ${times(COUNT, (n) => `f${n}();`).join("")} } ${times(COUNT, (n) => `static void f${n}() { ${HOST} }`).join("")}`;
const CHAIN = `static void all() { f0(); } ${times(COUNT, (n) => `static void f${n}() { f${n + 1}(); }`).join("")} static void f${COUNT}() { ${HOST} }`;

it.each([
  ["many crashes", FACADE],
  ["a long chain", CHAIN],
])("many screens before %s are each named, in a report that stays small", LIMIT, async (_, behind) => {
  const doors = times(COUNT, (n) => `public static void door${n}() { all(); }`).join("");
  const screens = times(COUNT, (n) => `void open${n}() { sdk.Sdk.door${n}(); }`).join("\n");
  const { stdout } = await run(`public class Sdk { ${doors} ${behind} }`, {}, ["--format=json"], {}, screens);
  const { ownCalls, callPath } = JSON.parse(stdout).findings[0];
  const lengthOf = (steps) => steps.length + (steps.at(-1).skipped ?? 0);
  expect(ownCalls).toHaveLength(COUNT);
  expect(new Set(ownCalls.map((it) => lengthOf(it.callPath)))).toEqual(new Set([callPath.length]));
  expect(ownCalls.flatMap((it) => it.callPath).length).toBeLessThan(50 * COUNT);
});

it("many ignores each cut off their way", LIMIT, async () => {
  const ignore = times(COUNT, (n) => ({ through: `sdk.Sdk.f${n}`, reason: "idle" }));
  const config = workspace({ "config.json": JSON.stringify({ ignore }) }).path("config.json");
  const sdk = `public class Sdk { public static void init() { all(); } ${FACADE} }`;
  expect(await run(sdk, {}, ["--config", config])).toMatchObject({ exitCode: 0 });
});

it("a scan that outgrows its heap says what to do in one line", LIMIT, async () => {
  const calls = times(20_000, (n) => `static void f${n}() { f${n + 1}(); }`);
  const sdk = `public class Sdk { public static void init() { f0(); } ${calls.join("")} static void f20000() { ${HOST} } }`;
  expect(await run(sdk, {}, [], { NODE_OPTIONS: "--max-old-space-size=48" })).toMatchObject({
    exitCode: 2,
    stderr: expect.stringMatching(/^.*not enough memory.*--max-old-space-size=\d+\n$/),
  });
});

it("a class with too many supertypes is refused", LIMIT, async () => {
  const faces = times(300, (n) => `I${n}`);
  const sdk = `public class Sdk implements ${faces.join()} { public static void init() { new Sdk(); ${HOST} } } ${faces.map((it) => `interface ${it} {}`).join("")}`;
  expect(await run(sdk)).toMatchObject({
    exitCode: 2,
    stderr: expect.stringMatching(/sdk.jar: sdk.Sdk has more than 256 supertypes/),
  });
});

it("keep rules do not backtrack", LIMIT, async () => {
  const sdk = `public class Sdk { public static void init() {} } class ${"a".repeat(200)} { void f() { ${HOST} } }`;
  const rules = `-keep class **a**a**a**a**a**a**b { *; }\n${"-keep class a { ".repeat(100_000)}`;
  expect(await run(sdk, { "META-INF/proguard/sdk.pro": rules })).toMatchObject({ exitCode: 0 });
});

it("a log of carriage returns is read at once", LIMIT, async () => {
  const folder = workspace({
    log: `${"\r".repeat(5_000_000)}java.lang.NoClassDefFoundError: org.apache.http.HttpHost`,
  });
  expect(await folder.run(["explain", "log"])).toMatchObject({ exitCode: 1 });
});
