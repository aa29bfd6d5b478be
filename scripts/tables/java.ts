// Writes the tables of java.* and javax.*: what Android has from which API level, and what D8 rewrites.
// R8 has the levels. It knows no supertypes or modifiers, so those come from the JDK in JAVA_HOME, which should be the newest.
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { execa } from "execa";
import glob from "fast-glob";
import { unzipSync } from "fflate";
import { Access, is } from "../../src/code/access.js";
import {
  type ClassCode,
  emptyClass,
  isMethod,
  type Member,
  type MemberReference,
} from "../../src/code/model.js";
import { classesIn } from "../../src/code/names.js";
import { compareText, distinct, getOrAdd, groupBy, memoised } from "../../src/collections.js";

import { ClassFileReader } from "../../src/readers/class-file/index.js";
import { readDesugaredApis } from "../../src/readers/desugaring.js";
import { mavenArtifacts } from "../maven.js";
import { type Api, readApiDatabase } from "./api-database.js";

const R8 = "com.android.tools.build:builder:8.13.0";
const DESUGARING = "com.android.tools:desugar_jdk_libs_configuration:2.1.5";
const WITH_NIO = "com.android.tools:desugar_jdk_libs_configuration_nio:2.1.5";
/** Older levels count as this one. */
const FIRST_LEVEL = 9;
const OBJECT = "java.lang.Object";
const OF_XML_TABLE = /^javax\.xml\.\w+\./;

const [r8 = "", desugaring = "", withNio = ""] = await mavenArtifacts([R8, DESUGARING, WITH_NIO]);
const javaHome = process.env.JAVA_HOME ?? "";
const scratch = mkdtempSync(join(tmpdir(), "java-tables-"));

function entriesOf(jar: string, pattern: RegExp): Buffer[] {
  const entries = unzipSync(readFileSync(jar), { filter: ({ name }) => pattern.test(name) });
  return Object.values(entries).map((it) => Buffer.from(it));
}

function write(name: string, comments: readonly string[], rows: readonly unknown[][]): void {
  const lines = [...comments.map((it) => `# ${it}`), ...rows.map((it) => it.join("\t").trimEnd())];
  writeFileSync(`src/platform/tables/${name}.tsv`, `${lines.join("\n")}\n`);
}

async function classesOfJdk(): Promise<Map<string, ClassCode>> {
  const extract = ["extract", "--dir", scratch, "--include", "regex:/[^/]+/javax?/.*"];
  await execa(join(javaHome, "bin/jimage"), [...extract, join(javaHome, "lib/modules")]);
  const files = glob.sync("**/*.class", { cwd: scratch, absolute: true });
  const classes = files.map((it) => new ClassFileReader(readFileSync(it)).decode());
  return new Map(classes.map((it) => [it.name, it]));
}

const jdk = await classesOfJdk();
const apis = entriesOf(r8, /new_api_database\.ser$/)
  .flatMap(readApiDatabase)
  .filter(({ owner }) => /^javax?\./.test(owner) && !OF_XML_TABLE.test(owner));
const byClass = groupBy(apis, (it) => it.owner);
const lastLevel = Math.max(...apis.map((it) => it.level));

const keyOf = ({ name, descriptor }: Pick<Member, "name" | "descriptor">): string => `${name}\t${descriptor}`;
const codeOf = (name: string): ClassCode => jdk.get(name) ?? { ...emptyClass(name), superName: OBJECT };
const membersOf = ({ fields, methods }: ClassCode): Member[] => [...fields, ...methods];
const isVisible = (it: Member): boolean => is(it, Access.public | Access.protected);
const isInSdk = (name: string): boolean => name === OBJECT || byClass.has(name);
const levelOf = (name: string): number =>
  Math.max(FIRST_LEVEL, byClass.get(name)?.find((it) => it.name === "")?.level ?? 0);

/** In the order in which the scan resolves a member, with the types that the SDK lacks. */
const ancestryOf = memoised((name: string): string[] => {
  const found = new Set([name]);
  for (const it of found) found.add(codeOf(it).superName ?? OBJECT);
  for (const it of found) for (const implemented of codeOf(it).interfaces) found.add(implemented);
  return [...found];
});

/** A type that the SDK lacks gives way to its own supertypes. */
function supertypesOf(name: string): { superName: string; interfaces: string[] } {
  const { superName = "", interfaces } = codeOf(name);
  const above =
    superName === "" || isInSdk(superName) ? { superName, interfaces: [] } : supertypesOf(superName);
  const own = interfaces.flatMap((it) => (isInSdk(it) ? it : supertypesOf(it).interfaces));
  return { superName: above.superName, interfaces: distinct([...own, ...above.interfaces]) };
}

/** The database lacks Object's members, and those that a class has from a superclass that is not public. */
function unlistedIn(name: string): Api[] {
  const hidden = ancestryOf(name).filter((it) => !is(codeOf(it), Access.public) && jdk.has(it));
  const oldest = new Set(hidden.flatMap((it) => membersOf(codeOf(it))).map((it) => it.name));
  const listedNames = new Set(byClass.get(name)?.map((it) => it.name));
  const isUnlisted = (it: Member): boolean =>
    isVisible(it) &&
    classesIn(it.descriptor).every(isInSdk) &&
    (name === OBJECT || (oldest.has(it.name) && !listedNames.has(it.name)));
  const members = (name === OBJECT ? [name] : hidden).flatMap((it) => membersOf(codeOf(it)));
  return members
    .filter(isUnlisted)
    .map((it) => ({ owner: name, name: it.name, descriptor: it.descriptor, level: 1 }));
}

/** The database repeats what a class inherits. A row is needed only where that would give another level. */
const rowsOf = memoised((name: string): Map<string, Api> => {
  const inherited = ancestryOf(name).slice(1).filter(isInSdk);
  const effective = ({ level }: Api): number => Math.max(level, levelOf(name));
  const isNeeded = (api: Api): boolean => {
    const above = api.name === "<init>" ? undefined : inherited.find((it) => rowsOf(it).has(keyOf(api)));
    const row = above === undefined ? undefined : rowsOf(above).get(keyOf(api));
    return !row || effective(row) !== effective(api) || modifiersOf(row).join() !== modifiersOf(api).join();
  };
  const members = [...unlistedIn(name), ...(byClass.get(name) ?? []).filter((it) => it.name !== "")];
  return new Map(members.filter(isNeeded).map((it) => [keyOf(it), it]));
});

function modifiersOf(api: Api): string[] {
  const declared = ancestryOf(api.owner).flatMap((it) => membersOf(codeOf(it)));
  const member = declared.find((it) => keyOf(it) === keyOf(api)) ?? { flags: 0 };
  const words = isMethod(api) ? (["static", "abstract"] as const) : (["static"] as const);
  return [
    is(member, Access.protected) ? "protected" : "public",
    ...words.filter((it) => is(member, Access[it])),
  ];
}

const since = (level: number): number[] => (level > FIRST_LEVEL ? [level] : []);
const names = distinct([OBJECT, ...byClass.keys()]).sort(compareText);
const source = `Printed by scripts/tables/java.ts from ${R8}, for API ${FIRST_LEVEL} to ${lastLevel}.`;
write(
  "java-classes",
  [source, "As apache-classes.tsv. A row ends with the API level on which the class came, if that is later."],
  names.map((name) => {
    const { superName, interfaces } = supertypesOf(name);
    const kinds = (["interface", "abstract", "final"] as const).filter((it) => is(codeOf(name), Access[it]));
    return [
      name,
      "framework",
      "no",
      superName,
      interfaces.join(),
      ...kinds.slice(0, 1),
      ...since(levelOf(name)),
    ];
  }),
);
write(
  "java-members",
  [source, "As json-members.tsv."],
  names.flatMap((name) => [
    [name],
    ...[...rowsOf(name)]
      .sort(([a], [b]) => compareText(a, b))
      .map(([key, api]) => ["", key, ...modifiersOf(api), ...since(api.level)]),
  ]),
);

/** What the class got later than it came itself. */
function laterIn(name: string): Api[] {
  return [...rowsOf(name).values()].filter((it) => it.name !== "<init>" && it.level > levelOf(name));
}

/** What a subclass inherits from the class on a JDK, and on no Android. */
function onlyInJdk(name: string): MemberReference[] {
  const isOnAndroid = (it: Member): boolean =>
    ancestryOf(name).some((type) => isInSdk(type) && rowsOf(type).has(keyOf(it)));
  return membersOf(codeOf(name))
    .filter((it) => it.name !== "<init>" && isVisible(it) && !isOnAndroid(it))
    .map((it) => ({ ...it, owner: name }));
}

const extensible = names.filter((it) => !is(codeOf(it), Access.final));
const ofJdkAlone = groupBy(extensible.flatMap(onlyInJdk), keyOf);
const lateKeys = distinct([...extensible.flatMap(laterIn).map(keyOf), ...ofJdkAlone.keys()]);
write(
  "java-late-members",
  [
    source,
    "A member that a class which is not final got late or never, and the classes that have it only on a JDK.",
  ],
  lateKeys.sort(compareText).map((key) => [key, ...(ofJdkAlone.get(key) ?? []).map((it) => it.owner)]),
);

const minSdksOf = new Map<string, number[]>();
for (let minSdk = FIRST_LEVEL; minSdk <= lastLevel; minSdk++) {
  const tool = ["-cp", r8, "com.android.tools.r8.BackportedMethodList", "--min-api", String(minSdk)];
  const { stdout } = await execa(join(javaHome, "bin/java"), tool, { lines: true });
  for (const it of stdout.filter((line) => line.startsWith("java")))
    getOrAdd(minSdksOf, it, () => []).push(minSdk);
}
write(
  "backports",
  [source, "A member that D8 rewrites, and the lowest and the highest minSdk at which it does."],
  [...minSdksOf].sort(([a], [b]) => compareText(a, b)).map(([it, levels]) => [it, levels[0], levels.at(-1)]),
);

const byDefault = readDesugaredApis(desugaring);
const onlyWithNio = readDesugaredApis(withNio).filter((it) => !byDefault.includes(it));
write(
  "desugared",
  [
    `Printed by scripts/tables/java.ts from ${DESUGARING}, and its variant for NIO.`,
    "A class or a member that core library desugaring supplies, and whether that takes the variant.",
  ],
  [...byDefault.map((it) => [it]), ...onlyWithNio.map((it) => [it, "nio"])],
);
rmSync(scratch, { recursive: true });
