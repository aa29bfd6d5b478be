// Reads what a version of core library desugaring supplies, from the lists that its jars carry for Lint.
import { readFileSync } from "node:fs";
import { reasonOf, UsageError } from "../errors.js";
import { bufferSource, listEntries } from "./zip/directory.js";
import { readEntry } from "./zip/inflate.js";

/** There is one list for minSdk 21 and up. The other lacks only parallel streams. */
const LIST = /^META-INF\/desugar\/d8\/lint\/.*desugared_apis_\d+_21\.txt$/;

/** Empty for a jar that has no list. */
export function readDesugaredApis(jar: string): string[] {
  try {
    const source = bufferSource(readFileSync(jar));
    const lists = listEntries(source).filter((it) => LIST.test(it.name));
    return lists.flatMap((it) => readEntry(source, it).toString().trim().split("\n"));
  } catch (error) {
    throw new UsageError(`${jar}: ${reasonOf(error)}`);
  }
}
