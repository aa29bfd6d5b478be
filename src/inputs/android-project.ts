// An Android project's folder holds the same code many times over, and tools that are no part of the app.
import { existsSync } from "node:fs";
import { join } from "node:path";
import glob from "fast-glob";
import { groupBy } from "../collections.js";
import { listed } from "../wording.js";

const BUILD_SCRIPTS = ["settings.gradle", "settings.gradle.kts", "build.gradle", "build.gradle.kts"];
const OUTSIDE_THE_APP = [
  "**/{.*,node_modules,buildSrc,build-logic}/**",
  "{,*/,*/*/}{gradle,tools,scripts}/**",
  "**/src/{test,androidTest}*/**",
];
const ARCHIVES = "**/*.{jar,aar,dex,zip,war,apk,aab,apks,xapk,apkm}";
const BUILT_APPS = "**/build/outputs/{apk,bundle}/**/*.{apk,aab}";
const CLASS_FOLDERS =
  "**/build/{intermediates/javac/*,intermediates/classes/*,tmp/kotlin-classes/*,classes/*/main}";

export interface Survey {
  /** Files and class folders, from the project's folder. */
  paths: string[];
  notice: string;
}

/** Undefined for any other folder. `hasManifest` says that the user describes an app that is not built. */
export function surveyAndroidProject(folder: string, name: string, hasManifest: boolean): Survey | undefined {
  const find = (pattern: string, ignore: string[] = [], onlyDirectories = false): string[] =>
    glob
      .sync(pattern, {
        cwd: folder,
        ignore: [...OUTSIDE_THE_APP, ...ignore],
        onlyDirectories,
        followSymbolicLinks: false,
        suppressErrors: true,
      })
      .sort();
  if (!BUILD_SCRIPTS.some((script) => existsSync(join(folder, script)))) return undefined;
  if (find("{,*/,*/*/,*/*/*/}src/{main,androidMain}/AndroidManifest.xml").length === 0) return undefined;

  const start = `${name === "." ? "This folder" : name} is an Android project. Taken:`;
  const builtApps = hasManifest ? [] : find(BUILT_APPS);
  if (builtApps.length > 0) {
    const notice =
      `${start} ${listed(builtApps, 6)}, as last built. ` +
      "Left out: its libraries and assets, which are in those, all other build output, tests and tools.";
    return { paths: builtApps, notice };
  }
  const archives = find(ARCHIVES, ["**/build/**"]);
  const classes = ofOneVariant(find(CLASS_FOLDERS, [], true));
  const notice =
    `${start} ${listed([...classes, ...archives], 6) || "nothing"}. Left out: other variants and build output, tests and tools. ` +
    "Dependencies from Maven are not in the folder, so for a full verdict scan the built app or use the Gradle plugin.";
  return { paths: [...classes, ...archives], notice };
}

/** Each module's classes for a release variant if it has one, and else for its first. */
function ofOneVariant(folders: readonly string[]): string[] {
  const variantOf = (path: string): string => path.slice(path.lastIndexOf("/") + 1);
  const shipped = folders.filter((path) => !/test/i.test(variantOf(path)));
  return [...groupBy(shipped, (path) => path.slice(0, path.lastIndexOf("build/"))).values()].flatMap(
    (ofModule) => {
      const chosen = variantOf(ofModule.find((path) => /release/i.test(variantOf(path))) ?? ofModule[0]);
      return ofModule.filter((path) => variantOf(path) === chosen);
    },
  );
}
