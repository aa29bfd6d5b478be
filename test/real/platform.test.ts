// Holds the tables of Android's classes to Google's own builds of the framework.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { unzipSync } from "fflate";
import { expect, it } from "vitest";
import { mavenArtifact } from "../../scripts/maven.js";
import { Access } from "../../src/platform/access.js";
import { frameworkSuperclassesOf, platformClass, platformMembers } from "../../src/platform/classes.js";
import { ClassFileReader } from "../../src/readers/class-file/index.js";
import { ANDROID_5 } from "../support/r8.js";
import { needs } from "../support/tools.js";
import { ROOT } from "../support/workspace.js";

needs(["mvn"]);

async function classesOf(coordinates, isWanted) {
  const filter = ({ name }) => name.endsWith(".class") && isWanted(name.slice(0, -6).replaceAll("/", "."));
  const entries = unzipSync(readFileSync(await mavenArtifact(coordinates)), { filter });
  return Object.values(entries).map((bytes) => new ClassFileReader(Buffer.from(bytes)).decode());
}

it("what is final or abstract in the tables is so in Android 5", async () => {
  const marks = ({ flags }) => flags & (Access.final | Access.abstract | Access.interface);
  const classes = await classesOf(ANDROID_5, (name) => name.startsWith("org.apache.") && platformClass(name));
  expect(classes.length).toBeGreaterThan(400);
  for (const code of classes) {
    expect(marks(platformClass(code.name)), code.name).toBe(marks(code));
    for (const member of platformMembers(code.name) ?? []) {
      const real = code.methods.find((it) => it.name === member.name && it.descriptor === member.descriptor);
      if (real && !(real.flags & Access.static))
        expect(marks(member), `${code.name}.${member.name}`).toBe(marks(real));
    }
  }
});

it("the framework's superclasses are those of Android 11", async () => {
  const names = readFileSync(join(ROOT, "src/platform/tables/framework-superclasses.tsv"), "utf8").match(
    /^android\S+/gm,
  );
  const classes = await classesOf("org.robolectric:android-all:11-robolectric-6757853", (name) =>
    names.includes(name),
  );
  expect(classes).toHaveLength(names.length);
  for (const { name, superName } of classes) expect(frameworkSuperclassesOf(name)[0]).toBe(superName);
});
