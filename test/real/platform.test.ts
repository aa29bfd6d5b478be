// Holds the tables of Android's classes to Google's own builds of the framework.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { unzipSync } from "fflate";
import { expect, it } from "vitest";
import { mavenArtifact } from "../../scripts/maven.js";
import { Access } from "../../src/code/access.js";
import { APACHE } from "../../src/platform/apache.js";
import { frameworkSuperclassesOf } from "../../src/platform/framework.js";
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

it("what is final, abstract or a public class in the tables is so in Android 5", async () => {
  const marks = ({ flags }) => flags & (Access.final | Access.abstract | Access.interface);
  const classes = await classesOf(
    ANDROID_5,
    (name) => name.startsWith("org.apache.") && APACHE.classes().has(name),
  );
  expect(classes.length).toBeGreaterThan(400);
  for (const code of classes) {
    const listed = APACHE.classes().get(code.name).code;
    expect([marks(listed), listed.flags & Access.public], code.name).toEqual([
      marks(code),
      code.flags & Access.public,
    ]);
    for (const member of listed.methods) {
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
