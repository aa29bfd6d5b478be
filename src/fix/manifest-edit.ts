// Changes the library's <uses-library> in a source manifest, and no other byte.
import { readFileSync } from "node:fs";
import { reasonOf, UsageError } from "../errors.js";
import { writeAtomically } from "../files.js";
import { isForManifest } from "../plan/steps.js";
import { LEGACY_LIBRARY } from "../platform/apache.js";
import { readManifest } from "../readers/manifest/index.js";
import { detectUtf16 } from "../readers/text.js";
import type { PlanStep } from "../report-types.js";

const NOT_MARKUP = /<!--[^]*?-->|<!\[CDATA\[[^]*?\]\]>/g;
const ATTRIBUTES = `(?:"[^"]*"|'[^']*'|[^>"'])*?`;
const NAMESPACES = {
  android: "http://schemas.android.com/apk/res/android",
  tools: "http://schemas.android.com/tools",
};

/** Takes those steps of a plan that are about the manifest. Returns a sentence for each that changed it. */
export function fixManifest(path: string, name: string, plan: readonly PlanStep[]): string[] {
  return plan.filter(isForManifest).flatMap(({ text }) => {
    const element = /<uses-library .*\/>/.exec(text)?.[0] ?? "";
    try {
      const before = readFileSync(path);
      if (readManifest(before).isBuilt)
        throw new Error("it is compiled, and only a text manifest can be fixed");
      const after = edited(before, (source) => withElement(source, element));
      if (after.equals(before)) return [];
      writeAtomically(path, after);
    } catch (error) {
      throw new UsageError(`cannot fix ${name}: ${reasonOf(error)}`);
    }
    return `Changed ${name}, which now has ${element}`;
  });
}

/** All that is looked for and added is ASCII, so an encoding of single bytes need not be known. */
function edited(bytes: Buffer, edit: (text: string) => string): Buffer {
  const utf16 = detectUtf16(bytes);
  const encoding = utf16 ? "utf16le" : "latin1";
  const inOrder = (it: Buffer): Buffer => (utf16 === "utf-16be" ? Buffer.from(it).swap16() : it);
  return inOrder(Buffer.from(edit(inOrder(bytes).toString(encoding)), encoding));
}

/** `element` takes the place of the one that is there, and any that is misplaced goes. */
function withElement(source: string, element: string): string {
  let text = source;
  let written = element;
  for (const [prefix, uri] of Object.entries(NAMESPACES).filter(([it]) => element.includes(`${it}:`))) {
    const own = find(text, `xmlns:([\\w.-]+)\\s*=\\s*["']${uri}["']`)[0]?.[1];
    if (own) written = written.replaceAll(`${prefix}:`, `${own}:`);
    else text = replaced(text, find(text, "(?<=<manifest)")[0], ` xmlns:${prefix}="${uri}"`);
  }
  const existing = find(text, `<uses-library\\s${ATTRIBUTES}(?:/>|>\\s*</uses-library\\s*>)`).filter(([it]) =>
    it.includes(LEGACY_LIBRARY),
  );
  const { usesLibraries } = readManifest(Buffer.from(text.replace(/^.*?(?=<[^?])/s, "")));
  const placed = usesLibraries.filter((it) => it.name).findIndex((it) => it.parent === "application");
  text = existing.reduceRight(
    (result, it, index) => replaced(result, it, index === placed ? written : ""),
    text,
  );
  return placed >= 0 ? text : insertedInApplication(text, written);
}

function insertedInApplication(text: string, element: string): string {
  const [empty] = find(text, `(?<=<application(?:\\s${ATTRIBUTES})?)/>`);
  if (empty) return replaced(text, empty, `>${element}</application>`);
  const [end = find(text, "</manifest\\s*>")[0]] = find(text, "</application\\s*>");
  if (!end) throw new Error("<manifest> is empty");
  const added = end[0].startsWith("</application") ? element : `<application>${element}</application>`;
  const [, lineEnd, indent] = /(\r?\n|\r)([ \t]*)$/.exec(text.slice(0, end.index)) ?? [];
  // The end tag is one step in, so its indent is also the size of a step.
  return replaced(
    text,
    end,
    indent === undefined ? added + end[0] : `${indent || "    "}${added}${lineEnd ?? ""}${indent}${end[0]}`,
  );
}

/** The matches outside comments. */
function find(text: string, pattern: string): RegExpExecArray[] {
  return [...text.replace(NOT_MARKUP, (it) => " ".repeat(it.length)).matchAll(new RegExp(pattern, "g"))];
}

function replaced(text: string, match: RegExpExecArray | undefined, replacement: string): string {
  return match ? text.slice(0, match.index) + replacement + text.slice(match.index + match[0].length) : text;
}
