import { statSync } from "node:fs";
import { basename, join } from "node:path";
import glob from "fast-glob";
import { noting } from "../errors.js";
import { sniffFormat } from "../readers/magic.js";
import { listEntries } from "../readers/zip/directory.js";
import { readEntry } from "../readers/zip/inflate.js";
import type { Unreadable } from "../report-types.js";
import { addText } from "./add-text.js";
import { onDisk } from "./file-names.js";
import { withFile } from "./file-source.js";
import { isText, roleOfEntry } from "./layouts.js";
import { withSlashes } from "./paths.js";
import type { Texts } from "./pieces.js";

export interface LooseTexts extends Texts {
  problems: Unreadable[];
}

/** The resources and keep rules in folders, jars and single files. An absent path has none. */
export function readLooseTexts(paths: readonly string[]): LooseTexts {
  const texts: LooseTexts = { resources: [], keepRules: [], problems: [] };
  for (const path of paths)
    noting(texts.problems, basename(path), () => {
      readTexts(texts, path);
    });
  return texts;
}

function readTexts(texts: Texts, path: string, name = withSlashes(path)): void {
  const stats = statSync(onDisk(path), { throwIfNoEntry: false });
  const add = (entry: string, size: number, read: () => Buffer): void => {
    const role = roleOfEntry("jar", entry);
    // A report must not depend on where the checkout is.
    const shown = /(?:^|\/)((?:META-INF|res|assets)\/.*)/.exec(entry)?.[1] ?? basename(entry);
    if (isText(role)) addText(texts, role, shown, size, read);
  };
  if (stats?.isDirectory()) {
    const names = glob.sync("**", { cwd: path, followSymbolicLinks: false });
    for (const it of names.filter((it) => isText(roleOfEntry("jar", it))).sort())
      readTexts(texts, join(path, it), it);
  } else if (stats) {
    withFile(path, (file) => {
      const isArchive = !isText(roleOfEntry("jar", name)) && sniffFormat(file.read(0, 4)) === "zip";
      if (isArchive)
        for (const entry of listEntries(file)) add(entry.name, entry.size, () => readEntry(file, entry));
      else add(name, file.size, () => file.read(0, file.size));
    });
  }
}
