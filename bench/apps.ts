// Apps of one activity, for the scans that build a call graph.
import { mkdirSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { execa } from "execa";
import { mavenArtifact, mavenClasspath } from "../scripts/maven.js";
import type { Contender } from "./contenders.js";

const ANDROID = "com.google.android:android:4.1.1.4";
const MANIFEST = `<manifest xmlns:android="http://schemas.android.com/apk/res/android" package="app">
  <uses-sdk android:minSdkVersion="21" android:targetSdkVersion="35" /><application />
</manifest>`;

interface App {
  classes: string;
  manifest: string;
}

/** `expression` is what the activity evaluates. */
export async function buildApp(folder: string, expression: string, jars: readonly string[]): Promise<App> {
  const [source, classes, manifest] = [
    join(folder, "Main.java"),
    join(folder, "classes"),
    join(folder, "AndroidManifest.xml"),
  ];
  mkdirSync(classes, { recursive: true });
  writeFileSync(manifest, MANIFEST);
  writeFileSync(
    source,
    `package app; public class Main extends android.app.Activity { public Object run() throws Exception { return ${expression}; } }`,
  );
  const classPath = [await mavenArtifact(ANDROID), ...jars].join(delimiter);
  await execa("javac", ["--release", "8", "-proc:none", "-cp", classPath, "-d", classes, source]);
  return { classes, manifest };
}

/** A real library whose Apache code never runs. A shrinker has to find that out too, so it is the yardstick. */
export async function googleClientContenders(scratch: string): Promise<Contender[]> {
  const jars = await mavenClasspath("com.google.api-client:google-api-client:2.7.2");
  const { classes, manifest } = await buildApp(
    join(scratch, "google"),
    `new com.google.api.client.googleapis.batch.BatchRequest(new com.google.api.client.http.javanet.NetHttpTransport(), null)
      .getBatchUrl().toURL() + com.google.api.client.googleapis.auth.oauth2.GoogleCredential.getApplicationDefault().getAccessToken()`,
    jars,
  );
  const proguard = await mavenClasspath("com.guardsquare:proguard-base:7.6.1");
  const rules = join(scratch, "rules.pro");
  writeFileSync(
    rules,
    [
      ...[classes, ...jars].map((path) => `-injars ${path}(**.class,!META-INF/**,!module-info.class)`),
      `-libraryjars ${await mavenArtifact(ANDROID)}`,
      "-libraryjars <java.home>/jmods/java.base.jmod(!**.jar;!module-info.class)",
      `-outjars ${join(scratch, "shrunk.jar")}`,
      "-keep class app.Main { *; }",
      "-dontoptimize -dontobfuscate -dontpreverify -dontwarn -dontnote -forceprocessing",
    ].join("\n"),
  );
  const scan = ["node", "dist/cli.cjs", classes, ...jars, "--manifest", manifest, "--fail-on", "never"];
  return [
    {
      name: "ProGuard 7.6.1, shrinking only",
      command: ["java", "-cp", proguard.join(delimiter), "proguard.ProGuard", `@${rules}`],
    },
    { name: "detect-apache-legacy, cold", command: [...scan, "--no-cache"] },
    { name: "detect-apache-legacy, repeat", command: scan },
  ];
}
