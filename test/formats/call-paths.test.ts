import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { compile } from "../support/java.js";
import { manifest } from "../support/manifests.js";
import { LEVEL_FLAGS, ofRule, ROOT, workspace } from "../support/workspace.js";

const SHOP = `package shop;
public class Shop {
  void later() { new Thread(new com.vendor.Task()).start(); }
  void checkout() {
    com.vendor.Pay.send();
  }
}`;
const HOST = 'new org.apache.http.HttpHost("a");';
const APP = ["--manifest", "AndroidManifest.xml", ...LEVEL_FLAGS];
let classes;
beforeAll(async () => {
  classes = await compile([
    SHOP,
    "package shop; class Idle { Object type = com.vendor.Pay.UNIT; com.idle.Old old = new com.idle.Old(); }",
    "package shop; class Later { void f() { new Thread(new com.vendor.Task()).start(); } }",
    `package com.vendor; public class Pay {\n public static Object UNIT;\n public static void send() { post(); }\n static void post() { ${HOST} }\n}`,
    "package com.vendor; public class Task implements Runnable { public void run() { Pay.post(); } }",
    `package com.idle; public class Old { void f() { ${HOST} } }`,
  ]);
});

function project(own = ["Shop", "Idle"], more = {}) {
  const folder = workspace({
    ".git/HEAD": "",
    "AndroidManifest.xml": manifest(),
    "src/shop/Shop.java": SHOP,
    ...Object.fromEntries(own.map((name) => [`classes/${name}.class`, classes.bytes(name)])),
    "libs/pay.jar": classes.jar("Pay", "Task"),
    "libs/old.jar": classes.jar("Old"),
    ...more,
  });
  const run = (...args) => folder.run(["classes", "libs", ...APP, ...args]);
  const output = async (format, ...args) => (await run("--format", format, ...args)).stdout;
  return { ...folder, run, output, json: async (...args) => JSON.parse(await output("json", ...args)) };
}

describe("a call path", () => {
  it("takes plain calls from the app's own code, with their lines", async () => {
    expect((await project().json()).findings[0].callPath).toEqual([
      { class: "shop.Shop", method: "checkout", file: "Shop.java", line: 5 },
      { class: "com.vendor.Pay", method: "send", file: "Pay.java", line: 3 },
      { class: "com.vendor.Pay", method: "post", file: "Pay.java", line: 4 },
    ]);
  });

  it("labels a step that is no plain call", async () => {
    const [{ callPath }] = (await project(["Later", "Idle"]).json()).findings;
    expect(callPath.map(({ method, assumed }) => [method, assumed])).toEqual([
      ["f", undefined],
      ["run", "called back by Android or the JDK"],
      ["post", undefined],
    ]);
  });

  it.each(["text", "markdown", "html"])("reads like a stack trace in %s", async (format) => {
    expect(await project().output(format)).toMatch(
      /at com.vendor.Pay.post\(Pay.java:4\)\s+at com.vendor.Pay.send\(Pay.java:3\)\s+at shop.Shop.checkout\(Shop.java:5\)/,
    );
  });

  it("is SARIF's code flow", async () => {
    const [{ codeFlows }] = JSON.parse(await project().output("sarif")).runs[0].results;
    const steps = codeFlows[0].threadFlows[0].locations.map(({ location }) => location);
    expect(steps).toHaveLength(3);
    expect(steps[0].physicalLocation).toEqual({
      artifactLocation: { uri: "src/shop/Shop.java" },
      region: { startLine: 5 },
    });
  });

  it("is annotated at the last line of the app's own code", async () => {
    expect(await project().output("github")).toContain("::error file=src/shop/Shop.java,line=5,");
  });
});

describe("an unreached finding", () => {
  it("is not shown beside its SDK's error if it only has declarations", async () => {
    const sdk = await compile([
      `package com.vendor; public class Pay { org.apache.http.Header header; public static void send() { ${HOST} } }`,
    ]);
    const app = project(["Shop"], { "libs/pay.jar": sdk.jar(), "libs/old.jar": classes.jar("Task") });
    const [, note] = ofRule(await app.json(), "missing-uses-library");
    expect(note).toMatchObject({
      reach: "unreached",
      message: expect.stringContaining("only names the classes"),
    });
    expect(await app.output("text")).not.toMatch(/Not reached|1 note/);
  });

  it("takes one line of the text report, which says how to overrule it", async () => {
    const [, section] = /Not reached\n(.*?)\n\n/s.exec(
      await project().output("text", "--fail-on", "warning"),
    );
    expect(section.split("\n")).toEqual([
      expect.stringContaining("--assume-reachable"),
      "  note libs/old.jar  missing-uses-library, 2 references",
    ]);
  });

  it("gets no annotation", async () => {
    expect(await project().output("github")).not.toMatch(/^::notice/m);
  });

  it("keeps the fingerprint that it has as an error", async () => {
    const fingerprints = async (...args) =>
      ofRule(await project().json(...args), "missing-uses-library").map((it) => it.fingerprint);
    expect((await fingerprints()).sort()).toEqual((await fingerprints("--assume-reachable")).sort());
  });

  it("is still suppressed by a baseline that has it as an error", async () => {
    const folder = project();
    await folder.run("--baseline", "known.json", "--update-baseline", "--assume-reachable");
    expect(JSON.parse(folder.read("known.json")).entries.filter((it) => it.reach)).toEqual([]);
    expect(await folder.json("--baseline", "known.json")).toMatchObject({
      findings: [],
      suppressed: { staleBaseline: 0 },
    });
  });

  it("fails despite the baseline once its code runs", async () => {
    const stored = readFileSync(join(ROOT, "test/fixtures/baseline-v2.json"), "utf8");
    const idle = project(["Idle"]);
    await idle.run("--baseline", "known.json", "--update-baseline");
    expect(idle.read("known.json")).toBe(stored.replace('Version": 2', 'Version": 4'));
    expect((await idle.json("--baseline", "known.json")).findings).toEqual([]);
    const running = project(["Idle", "Shop"], { "known.json": stored });
    expect((await running.run("--baseline", "known.json")).exitCode).toBe(1);
  });
});
