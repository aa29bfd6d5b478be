// Which lines of the app's own code are named for a crash, where no plain call leads from them to it.
import { describe, expect, it } from "vitest";
import { dex } from "../support/dex.js";
import { compile } from "../support/java.js";
import { binaryXml, builtManifest, launcher, manifest } from "../support/manifests.js";
import { needs } from "../support/tools.js";
import { LEVEL_FLAGS, scanFiles, workspace } from "../support/workspace.js";
import { zip } from "../support/zip.js";

const HOST = 'new org.apache.http.HttpHost("a");';
const LAZY = `package lazy; public class Lazy { private Runnable maker; Lazy(Runnable maker) { this.maker = maker; }
  public static Lazy of(Runnable maker) { return new Lazy(maker); } public void get() { maker.run(); } public void peek() {} }`;
const api = (members) => `package com.vendor; public class Api { public void idle() {} ${members} }`;
const HOLDERS = {
  "a lambda in a field": `Runnable task = () -> { ${HOST} }; public void fetch() { task.run(); }`,
  "an object in a field": `Runnable task = new Runnable() { public void run() { ${HOST} } }; public void fetch() { task.run(); }`,
  "a lambda behind a setter and a getter": `private Runnable task; public Api() { set(() -> { ${HOST} }); }
    void set(Runnable it) { task = it; } final Runnable get() { return task; } public void fetch() { get().run(); }`,
  "a lambda in another library's wrapper": `lazy.Lazy client = lazy.Lazy.of(() -> { ${HOST} });
    public void fetch() { client.get(); } public void look() { client.peek(); }`,
};

function appOf(sdk, { atLaunch = "api.idle();", inSync = "api.fetch();" } = {}) {
  const main = `package com.shop.app; public class Main { com.vendor.Api api = new com.vendor.Api();
    void launch() throws Exception { ${atLaunch} }
    void sync() throws Exception { ${inSync} } }`;
  return compile([main, LAZY, ...[sdk].flat()]);
}

function filesOf(classes, resources = {}) {
  return {
    "m.xml": manifest(),
    "classes/Main.class": classes.bytes("Main"),
    "libs/sdk.jar": zip({ ...classes.under("com.vendor"), ...resources }),
    "libs/lazy.jar": zip(classes.under("lazy")),
    "libs/impl.jar": zip(classes.under("org.impl")),
  };
}

const OPTIONS = { manifest: "m.xml", minSdk: 21, targetSdk: 35 };
const FLAGS = ["classes", "libs", "--manifest", "m.xml", ...LEVEL_FLAGS];
const scan = (files, options) => workspace(files).scan(["classes", "libs"], { ...OPTIONS, ...options });
const linesIn = ({ findings }) =>
  findings.flatMap((it) => it.ownCalls ?? []).map((it) => it.method + (it.deferred ? " later" : ""));

async function baselineOf(files, ...flags) {
  const folder = workspace(files);
  await folder.run([...FLAGS, ...flags, "--baseline", "known.json", "--update-baseline"]);
  return folder.read("known.json");
}

describe.each(Object.entries(HOLDERS))("%s", (_, members) => {
  it("is blamed on the line that calls it", async () => {
    const atLaunch = members.includes("look") ? "api.look();" : undefined;
    const report = await scan(filesOf(await appOf(api(members), { atLaunch })));
    expect(linesIn(report)).toEqual(["sync"]);
    expect(report.findings[0].callPath[0].method).toBe("sync");
  });

  describe("in dex", () => {
    needs(["mvn"]);
    it("is too", async () => {
      const apk = zip({
        "AndroidManifest.xml": binaryXml(builtManifest({ elements: [launcher("com.shop.app.Main")] })),
        "classes.dex": await dex((await appOf(api(members))).jar()),
      });
      expect(linesIn(await scanFiles({ "app.apk": apk }))).toEqual(["sync"]);
    });
  });
});

it("a line that only creates a callback says so", async () => {
  const sdk = api(`public void fetch() { new Thread(() -> { ${HOST} }).start(); }`);
  const files = filesOf(await appOf(sdk));
  expect(linesIn(await scan(files))).toEqual(["sync later"]);
  const { stdout } = await workspace(files).run(FLAGS);
  expect(stdout).toContain("later, in a callback that this line creates");
});

it("a callback that is both held and handed on names both lines", async () => {
  const sdk = api(`${HOLDERS["a lambda in a field"]} { new Thread(task).start(); }`);
  expect(linesIn(await scan(filesOf(await appOf(sdk)))).sort()).toEqual(["<init> later", "sync"]);
});

it("a held callback under a catch is no crash of that line", async () => {
  const atLaunch = "try { api.fetch(); } catch (NoClassDefFoundError e) {}";
  const classes = await appOf(api(HOLDERS["a lambda in a field"]), { atLaunch });
  expect(linesIn(await scan(filesOf(classes)))).toEqual(["sync"]);
});

it.each([
  [
    "a service",
    "java.util.ServiceLoader.load(Hook.class).iterator().next();",
    "META-INF/services/com.vendor.Hook",
  ],
  ["a part of a name", 'Class.forName("org.impl." + System.getProperty("kind")).newInstance();', "none"],
  ["a resource", 'Api.class.getResourceAsStream("/sdk.properties");', "sdk.properties"],
])("a path starts in the app, although it goes through %s", async (_, code, resource) => {
  const classes = await appOf([
    api(`public void fetch() throws Exception { ${code} }`),
    "package com.vendor; public interface Hook {}",
    `package org.impl; public class Impl implements com.vendor.Hook { public Impl() { start(); } void start() { ${HOST} } }`,
  ]);
  const report = await scan(filesOf(classes, { [resource]: "org.impl.Impl" }));
  expect(linesIn(report)).toEqual(["sync"]);
  expect(report.findings[0].callPath[0].class).toBe("com.shop.app.Main");
});

describe("against a baseline", () => {
  const PLAIN = `public void fetch() { ${HOST} }`;
  const against = async (baseline, classes, options) =>
    scan({ ...filesOf(classes), "known.json": baseline }, { baseline: "known.json", ...options });

  it.each([
    ["a held callback", HOLDERS["a lambda in a field"], []],
    ["code that all counts as running", PLAIN, ["--assume-reachable"]],
  ])("a new call of %s is new, and the old one is not", async (_, members, flags) => {
    const baseline = await baselineOf(filesOf(await appOf(api(members))), ...flags);
    const grown = await appOf(api(members), { atLaunch: "System.gc(); if (api != null) api.fetch();" });
    const report = await against(baseline, grown, { assumeReachable: flags.length > 0 });
    expect(linesIn(report)).toEqual(["launch"]);
    expect(report.findings[0].callPath[0].method).toBe("launch");
  });

  it("one of version 3, which has the line that creates a callback, still holds", async () => {
    const classes = await appOf(api(HOLDERS["a lambda in a field"]));
    const { entries } = JSON.parse(await baselineOf(filesOf(classes)));
    const ownCalls = [{ from: "com.shop.app.Main.<init>", count: 1 }];
    expect(await against(JSON.stringify({ baselineVersion: 3, ownCalls, entries }), classes)).toMatchObject({
      findings: [],
      baseline: { knownCrashes: 1, fixedIn: [] },
    });
  });

  it("a new call that wakes idle code is the only new line, and fixes nothing", async () => {
    const sdk = [
      api(
        `Stack stack = new Plain(); public void fetch() { stack.go(); } public void useOld() { stack = new Old(); stack.go(); }`,
      ),
      "package com.vendor; interface Stack { void go(); }",
      `package com.vendor; class Plain implements Stack { public void go() { ${HOST} } }`,
      `package com.vendor; class Old implements Stack { public void go() { ${HOST} } }`,
    ];
    const baseline = await baselineOf(filesOf(await appOf(sdk)));
    const report = await against(baseline, await appOf(sdk, { atLaunch: "api.useOld();" }));
    expect(linesIn(report)).toEqual(["launch"]);
    expect([report.suppressed.staleBaseline, report.baseline]).toEqual([0, { knownCrashes: 1, fixedIn: [] }]);
  });
});
