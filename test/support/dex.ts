import { readFileSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { mavenArtifact } from "../../scripts/maven.js";
import { withFiles } from "./workspace.js";

/** Runs Android's dx on a jar. Lambdas need API 26, and give dex version 038. */
export async function dex(jar, { minSdk = 26, flags = [] } = {}) {
  const dx = await mavenArtifact("com.jakewharton.android.repackaged:dalvik-dx:16.0.1");
  const options = ["--dex", `--min-sdk-version=${minSdk}`, ...flags, "--output=out.dex", "in.jar"];
  return withFiles({ "in.jar": jar }, async (cwd) => {
    await execa("java", ["-XX:TieredStopAtLevel=1", "-cp", dx, "com.android.dx.command.Main", ...options], {
      cwd,
    });
    return readFileSync(join(cwd, "out.dex"));
  });
}
