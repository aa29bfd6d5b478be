// An SDK on which Debian's Android Gradle plugin 2.2.2 builds real APKs, from Debian's packages and Maven Central.
import { chmodSync, cpSync, readdirSync, readFileSync, realpathSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { unzipSync } from "fflate";
import { assembledOnce } from "../../../scripts/downloads.js";
import { mavenArtifacts } from "../../../scripts/maven.js";
import { onPath } from "../../support/tools.js";
import { writeFiles } from "../../support/workspace.js";
import { zip } from "../../support/zip.js";

const DEBIAN = "/usr/lib/android-sdk";
const TOOLS = "build-tools/29.0.3";
const PLATFORM = "platforms/android-23";

export const AGP = "/usr/share/maven-repo/com/android/tools/build/gradle/debian";

export async function androidSdk() {
  return assembledOnce("android-sdk-23", async (folder) => {
    const [android, dx] = await mavenArtifacts([
      "com.google.android:android:4.1.1.4",
      "com.jakewharton.android.repackaged:dalvik-dx:9.0.0_r3",
    ]);
    writeFiles(folder, {
      [`${PLATFORM}/android.jar`]: zip({ ...unzipSync(readFileSync(android)), ...jdkClasses("8") }),
      [`${PLATFORM}/source.properties`]:
        "AndroidVersion.ApiLevel=23\nPkg.Revision=1\nPlatform.Version=6.0\nLayoutlib.Api=15\n",
      [`${PLATFORM}/build.prop`]:
        "ro.build.version.sdk=23\nro.build.version.release=6.0\nro.build.version.codename=REL\n",
      [`${PLATFORM}/framework.aidl`]: "",
      [`${TOOLS}/lib/dx.jar`]: readFileSync(dx),
      [`${TOOLS}/dx`]: `#!/bin/sh\nexec java -cp "$(dirname "$0")/lib/dx.jar" com.android.dx.command.Main "$@"\n`,
      "tools/none": "",
    });
    chmodSync(join(folder, TOOLS, "dx"), 0o755);
    const tools = readdirSync(join(DEBIAN, "build-tools/debian")).filter(
      (name) => !/^(dx|lib|.*\.xml)$/.test(name),
    );
    for (const name of tools)
      symlinkSync(join(DEBIAN, "build-tools/debian", name), join(folder, TOOLS, name));
    for (const name of ["licenses", "platform-tools"])
      cpSync(join(DEBIAN, name), join(folder, name), { recursive: true });
  });
}

/** javac wants java.* on the boot classpath, and Maven Central's android.jar has none. A JDK keeps each release's, by a digit or letter. */
export function jdkClasses(release) {
  const pattern = new RegExp(`^\\w*${release}\\w*/java\\.(?:base|logging)/(javax?/.*)\\.sig$`);
  const signatures = readFileSync(join(realpathSync(onPath("javac")), "../../lib/ct.sym"));
  const entries = Object.entries(unzipSync(signatures, { filter: ({ name }) => pattern.test(name) }));
  // They carry the JDK's own class file version, which is too new for ProGuard.
  return Object.fromEntries(
    entries.map(([name, bytes]) => [name.replace(pattern, "$1.class"), bytes.with(7, 52)]),
  );
}
