// Real Gradle: from conda-forge where micromamba is installed, and else Gradle's own distribution.
import { createHash } from "node:crypto";
import { join } from "node:path";
import { execa } from "execa";
import glob from "fast-glob";
import { assembledOnce } from "../../../scripts/downloads.js";
import { onPath } from "../../support/tools.js";
import { withFiles } from "../../support/workspace.js";

/** Each version, with the checksum of its distribution and the Kotlin that it pins on a build script's class path. */
export const GRADLES = {
  "8.11.1": { sha256: "f397b287023acdba1e9f6fc5ea72d22dd63669d59ed4a289a29b1a76eee151c6", kotlin: "2.0.20" },
  "9.3.1": { sha256: "b266d5ff6b90eada6dc3b20cb090e3731302e553a27c5d3e4df1f0d76beaff06", kotlin: "2.2.21" },
};
export const [OLDER, NEWEST] = Object.keys(GRADLES);

async function homeOf(version) {
  const folder = await assembledOnce(`gradle-${version}`, async (draft) => {
    if (!onPath("micromamba")) return download(version, join(draft, "share"));
    const channel = ["--override-channels", "--channel", "conda-forge"];
    await execa("micromamba", [
      "create",
      "--yes",
      "--prefix",
      draft,
      ...channel,
      "--no-deps",
      `gradle=${version}`,
    ]);
  });
  return join(folder, `share/gradle-${version}`);
}

async function download(version, folder) {
  const response = await fetch(`https://services.gradle.org/distributions/gradle-${version}-bin.zip`);
  const bytes = Buffer.from(await response.arrayBuffer());
  if (createHash("sha256").update(bytes).digest("hex") !== GRADLES[version].sha256)
    throw new Error(`${response.url} (status ${response.status}) does not have the pinned checksum`);
  await execa("mkdir", ["-p", folder]);
  await withFiles({ "gradle.zip": bytes }, (cwd) =>
    execa("unzip", ["-q", "gradle.zip", "-d", folder], { cwd }),
  );
}

/** The command that starts it. */
export async function gradleCommand(version) {
  return [join(await homeOf(version), "bin/gradle")];
}

/** What a plugin is compiled against. */
export async function gradleJars(version) {
  return glob.sync("lib/{,plugins/}*.jar", { cwd: await homeOf(version), absolute: true });
}
