import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import glob from "fast-glob";
import { sniffFormat } from "../readers/magic.js";
import { decodeText } from "../readers/text.js";
import { listEntries } from "../readers/zip/directory.js";
import { readEntry } from "../readers/zip/inflate.js";
import { withFile } from "./file-source.js";
import { isText, roleOfFile, SIZE_LIMITS, type TextRole } from "./layouts.js";
import { checkSize } from "./limits.js";
import { withSlashes } from "./paths.js";

export interface Text {
  role: TextRole;
  text: string;
}

/** The service lists and keep rules in a folder or a jar, or the file itself. An absent path has none. */
export function readTexts(path: string): Text[] {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (!stats) return [];
  if (stats.isDirectory()) {
    const names = glob
      .sync("**", { cwd: path, followSymbolicLinks: false })
      .filter((name) => isText(roleOfFile(name)));
    return names.sort().flatMap((name) => readTexts(join(path, name)));
  }
  const textOf = (name: string, size: number, read: () => Buffer): Text | [] => {
    const role = roleOfFile(name);
    if (!isText(role)) return [];
    checkSize(size, SIZE_LIMITS[role]);
    return { role, text: decodeText(read()) };
  };
  return withFile(path, (file) =>
    sniffFormat(file.read(0, 4)) === "zip"
      ? listEntries(file).flatMap((entry) => textOf(entry.name, entry.size, () => readEntry(file, entry)))
      : [textOf(withSlashes(path), file.size, () => readFileSync(path))].flat(),
  );
}
