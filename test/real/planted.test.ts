// Plants a call of a legacy class in a seeded sample of a real library's methods. A run says which of them execute.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { expect, it } from "vitest";
import { mavenArtifacts } from "../../scripts/maven.js";
import { compile } from "../support/java.js";
import { runJavaTool } from "../support/java-tools.js";
import { manifest } from "../support/manifests.js";
import { needs } from "../support/tools.js";
import { ofRule, ROOT, workspace } from "../support/workspace.js";

const SEED = 2026;
const APPS = {
  "org.jsoup:jsoup:1.17.2": 'org.jsoup.Jsoup.parse("<p><a href=b>c</a>").select("p > a[href]").outerHtml();',
  "com.google.code.gson:gson:2.10.1":
    "com.google.gson.Gson gson = new com.google.gson.Gson(); gson.toJson(gson.fromJson(\"{a:[1,true,'b']}\", java.util.Map.class));",
};
const WITNESS = `package org.apache.http.util;
  public class LangUtils { public static boolean equals(Object place, Object none) { System.out.println(place); return true; } }`;

needs(["mvn"]);

it.each(Object.entries(APPS))("%s", async (library, code) => {
  const [jar, asm] = await mavenArtifacts([library, "org.ow2.asm:asm:9.8"]);
  const planter = await compile([readFileSync(join(ROOT, "test/real/Planter.java"), "utf8")], {
    classPath: [asm],
    flags: [],
  });
  const classes = await compile(
    [`package app; public class Main { public static void main(String[] none) { ${code} } }`, WITNESS],
    { classPath: [jar] },
  );
  const folder = workspace({
    "planter.jar": planter.jar(),
    "app.jar": classes.jar("Main"),
    "witness.jar": classes.jar("LangUtils"),
    "m.xml": manifest(),
  });
  await runJavaTool(
    "planter.Planter",
    [jar, folder.path("planted.jar"), String(SEED)],
    [folder.path("planter.jar"), asm],
  );

  const { stdout } = await execa("java", ["-cp", "app.jar:planted.jar:witness.jar", "app.Main"], {
    cwd: folder.folder,
  });
  const ran = new Set(stdout.replaceAll(" ", ".").split("\n"));
  const paths = [{ path: "app.jar", name: "app", isOwn: true }, "planted.jar"];
  const report = await folder.scan(paths, { manifest: "m.xml", minSdk: 26, targetSdk: 35 });
  const planted = ofRule(report, "missing-uses-library").flatMap(({ reach, references }) =>
    references.map(({ from }) => ({ from, reach })),
  );

  const reachesWhere = (hasRun) =>
    planted.filter(({ from }) => ran.has(from) === hasRun).map((it) => it.reach);
  expect(reachesWhere(true)).toEqual(Array(ran.size).fill("reached"));
  expect(ran.size).toBeGreaterThan(10);
  expect(reachesWhere(false).filter((it) => it !== "reached").length).toBeGreaterThan(10);
});
