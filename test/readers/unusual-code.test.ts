// Valid class files that javac does not write.
import { expect, it } from "vitest";
import { sourceLineOf } from "../../src/code/source-map.js";
import { ofRule, scanFiles } from "../support/workspace.js";

const u2 = (value) => [(value >> 8) & 0xff, value & 0xff];
const u4 = (value) => [...u2(value >> 16), ...u2(value)];
const TEXTS = ["A", "java/lang/Object", "org/apache/http/HttpHost", "go", "()V", "Code"];
const NAMES = ["LineNumberTable", "SourceDebugExtension"];
const indexOf = (text) => 4 + [...TEXTS, ...NAMES].indexOf(text);
const attribute = (name, bytes) => [...u2(indexOf(name)), ...u4(bytes.length), ...bytes];

const NEW_HOST = [0xbb, ...u2(3)];
const POP = 0x57;
const GOTO = 0xa7;
const RETURN = 0xb1;

/** A class A with one static method, all of whose code is on one line. */
function classWith(code, line = 1, sourceMap = "") {
  const classes = [4, 5, 6].flatMap((name) => [7, ...u2(name)]);
  const texts = [...TEXTS, ...NAMES].flatMap((it) => [1, ...u2(it.length), ...Buffer.from(it)]);
  const lines = attribute("LineNumberTable", [1, 0, line].flatMap(u2));
  const body = [...u2(2), ...u2(0), ...u4(code.length), ...code, ...u2(0), ...u2(1), ...lines];
  return Buffer.from([
    ...u4(0xcafebabe),
    ...[0, 49, 4 + TEXTS.length + NAMES.length].flatMap(u2),
    ...classes,
    ...texts,
    ...[0x21, 1, 2, 0, 0, 1, 0x09, indexOf("go"), indexOf("()V"), 1].flatMap(u2),
    ...attribute("Code", body),
    ...u2(1),
    ...attribute("SourceDebugExtension", [...Buffer.from(sourceMap)]),
  ]);
}

const referencesIn = async (bytes) => {
  const report = await scanFiles({ "A.class": bytes });
  expect(report.unreadable).toEqual([]);
  return ofRule(report, "legacy-reference").flatMap((it) => it.references);
};

it.each([8, 5000])("a value can cross %i backward jumps", async (count) => {
  const toLast = [GOTO, ...u2(5 + 3 * (count - 1))];
  const jumps = Array.from({ length: count }, (_, n) => [GOTO, ...u2(n === 0 ? -2 : -3)]);
  const bytes = classWith([...NEW_HOST, ...toLast, POP, RETURN, ...jumps.flat()]);
  expect(await referencesIn(bytes)).toMatchObject([{ kind: "new" }]);
});

/** What Kotlin 2.2 writes for a file of ten lines, whose line 7 calls an inline function of another. */
const SOURCE_MAP = [
  "SMAP\nMain.kt\nKotlin",
  "*S Kotlin\n*F\n+ 1 Main.kt\nshop/Main\n+ 2 Util.kt\nsdk/UtilKt\n*L\n1#1,10:1\n3#2,2:11",
  "*S KotlinDebug\n*F\n+ 1 Main.kt\nshop/Main\n*L\n7#1:11,2",
  "*E\n",
].join("\n");

it.each([
  [5, 5],
  [11, 7],
  [12, 7],
])("line %i of a class with inlined code is reported as line %i", async (inClass, line) => {
  const bytes = classWith([...NEW_HOST, POP, RETURN], inClass, SOURCE_MAP);
  expect(await referencesIn(bytes)).toMatchObject([{ file: "Main.kt", line }]);
});

it("code that was copied without a call keeps its own file and line", () => {
  const withoutCalls = SOURCE_MAP.replace(/\*S KotlinDebug.*/s, "*E\n");
  expect(sourceLineOf(withoutCalls, 12)).toEqual({ file: "Util.kt", line: 4 });
  expect(sourceLineOf(withoutCalls, 13)).toBeUndefined();
});
