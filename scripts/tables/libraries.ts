// Writes the tables of the libraries that are on every device, from Robolectric's builds of Android's own classes.
import { writeFileSync } from "node:fs";
import { Access, is } from "../../src/code/access.js";
import { type ClassCode, isMethod, type Member } from "../../src/code/model.js";
import { withFile } from "../../src/inputs/file-source.js";
import { ClassFileReader } from "../../src/readers/class-file/index.js";
import { listEntries } from "../../src/readers/zip/directory.js";
import { readEntry } from "../../src/readers/zip/inflate.js";
import { mavenArtifacts } from "../maven.js";

/** By API level. There is none for 20, which only watches had. */
const BUILDS: [number, string][] = [
  [16, "4.1.2_r1-robolectric-r1"],
  [17, "4.2.2_r1.2-robolectric-r1"],
  [18, "4.3_r2-robolectric-r1"],
  [19, "4.4_r1-robolectric-r2"],
  [21, "5.0.2_r3-robolectric-r0"],
  [22, "5.1.1_r9-robolectric-r2"],
  [23, "6.0.1_r3-robolectric-r1"],
  [24, "7.0.0_r1-robolectric-r1"],
  [25, "7.1.0_r7-robolectric-r1"],
  [26, "8.0.0_r4-robolectric-r1"],
  [27, "8.1.0-robolectric-4611349"],
  [28, "9-robolectric-4913185-2"],
  [29, "10-robolectric-5803371"],
  [30, "11-robolectric-6757853"],
  [31, "12-robolectric-7732740"],
  [32, "12.1-robolectric-8229987"],
  [33, "13-robolectric-9030017"],
  [34, "14-robolectric-10818077"],
  [35, "15-robolectric-12650502"],
  [36, "16-robolectric-13921718"],
];

const LIBRARIES = {
  json: /^org\/json\/.*\.class$/,
  xml: /^(org\/(xmlpull|xml\/sax|w3c\/dom)|javax\/xml\/\w+)\/.*\.class$/,
};

/** Public in these builds, and on ART's lists of what is hidden from apps. */
const HIDDEN: Record<string, string[] | undefined> = {
  "org.w3c.dom.ls.LSSerializer": ["getFilter", "setFilter"],
  "org.w3c.dom.traversal.NodeIterator": [
    "getRoot",
    "getWhatToShow",
    "getFilter",
    "getExpandEntityReferences",
    "previousNode",
  ],
};

const SOURCE = "# Printed by scripts/tables/libraries.ts from org.robolectric:android-all, for API 16 to 36.";

function classesIn(jar: string, pattern: RegExp): Map<string, ClassCode> {
  const classes = withFile(jar, (file) =>
    listEntries(file)
      .filter((it) => pattern.test(it.name))
      .map((it) => new ClassFileReader(readEntry(file, it)).decode()),
  );
  return new Map(classes.map((it) => [it.name, it]));
}

function callableIn({ name, fields, methods }: ClassCode): Member[] {
  const visible = [...fields, ...methods].filter((it) => is(it, Access.public) || is(it, Access.protected));
  return visible.filter((it) => !HIDDEN[name]?.includes(it.name));
}

/** A member that a class once inherited was there before the class declared it. */
function has(build: Map<string, ClassCode>, className: string, member: Member): boolean {
  const code = build.get(className);
  if (!code) return ["equals", "hashCode", "toString"].includes(member.name);
  const supertypes = member.name === "<init>" ? [] : [code.superName ?? "", ...code.interfaces];
  return (
    callableIn(code).some((it) => it.name === member.name && it.descriptor === member.descriptor) ||
    supertypes.some((it) => has(build, it, member))
  );
}

function wordsFor(flagged: { flags: number }, names: readonly (keyof typeof Access)[]): string[] {
  return names.filter((it) => is(flagged, Access[it]));
}

const jars = await mavenArtifacts(BUILDS.map(([, version]) => `org.robolectric:android-all:${version}`));
for (const [id, pattern] of Object.entries(LIBRARIES)) {
  const builds = jars.map((it) => classesIn(it, pattern));
  const classes = [...(builds.at(-1)?.values() ?? [])].sort((a, b) => (a.name < b.name ? -1 : 1));
  const classRows = classes.map((it) => [
    it.name,
    "framework",
    "no",
    it.superName,
    it.interfaces.join(),
    ...(is(it, Access.interface) ? ["interface"] : wordsFor(it, ["abstract", "final"])),
    ...(is(it, Access.public) ? [] : ["package"]),
  ]);
  const memberRows = classes.flatMap((code) => [
    [code.name],
    ...callableIn(code).map((member) => {
      const lastWithout = builds.findLastIndex((it) => it.has(code.name) && !has(it, code.name, member));
      const isOverridable = isMethod(member) && !is(member, Access.static);
      return [
        "",
        member.name,
        member.descriptor,
        ...wordsFor(member, ["public", "protected", "static"]),
        ...(isOverridable ? wordsFor(member, ["abstract", "final"]) : []),
        ...(lastWithout < 0 ? [] : [BUILDS[lastWithout + 1]?.[0]]),
      ];
    }),
  ]);
  const write = (kind: string, columns: string, rows: unknown[][]): void => {
    const lines = [SOURCE, `# ${columns}`, ...rows.map((it) => it.join("\t").trimEnd())];
    writeFileSync(`src/platform/tables/${id}-${kind}.tsv`, `${lines.join("\n")}\n`);
  };
  write("classes", "The columns are those of apache-classes.tsv.", classRows);
  write(
    "members",
    "As apache-members.tsv, with only what an app may call. A row ends with the API level on which it came, if after 16.",
    memberRows,
  );
}
