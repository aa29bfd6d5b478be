import { readFileSync } from "node:fs";
import { reasonOf, UnreadableError } from "../errors.js";
import { Mapping } from "../readers/mapping.js";
import { bufferSource, type ByteSource, listEntries } from "../readers/zip/directory.js";
import { readEntry } from "../readers/zip/inflate.js";
import type { Unreadable } from "../report-types.js";
import type { Artifact } from "./artifacts.js";
import { withFile } from "./file-source.js";
import { BUNDLE_MAPPING } from "./layouts.js";
import { checkSize, ExpansionBudget, MAX_ENTRY_SIZE } from "./limits.js";

/**
 * The mapping for each dex artifact: the one that the user gave, else an AAB's own. A plugin was built
 * apart from its host, so neither is for it.
 */
export function loadMappings(
  artifacts: readonly Artifact[],
  given: { path: string; name: string } | undefined,
  unreadable: Unreadable[],
): Map<Artifact, Mapping> {
  const attempt = (path: string, read: () => Buffer): Mapping | undefined => {
    try {
      return new Mapping(read());
    } catch (error) {
      unreadable.push({ path, reason: reasonOf(error) });
      return undefined;
    }
  };
  const chosen = given && attempt(given.name, () => readFileSync(given.path));
  const mappings = new Map<Artifact, Mapping>();
  for (const artifact of artifacts.filter((it) => it.hasDex && !it.isPlugin && it.classes.length > 0)) {
    const usesOwn = !given && artifact.hasMapping;
    const mapping = usesOwn
      ? attempt(`${artifact.name}!/${BUNDLE_MAPPING}`, () => readEmbedded(artifact))
      : chosen;
    if (mapping) mappings.set(artifact, mapping);
  }
  return mappings;
}

/** Read here and not with the dex, because a mapping is large and most scans need none of it. */
function readEmbedded({ path, chain }: Artifact): Buffer {
  return withFile(path, (file) => {
    const budget = new ExpansionBudget(file.size);
    const open = (source: ByteSource, name: string): ByteSource => {
      const entry = listEntries(source).find((it) => it.name === name);
      if (!entry) throw new UnreadableError("the file changed during the scan");
      checkSize(entry.size, MAX_ENTRY_SIZE);
      budget.spend(entry.size);
      return bufferSource(readEntry(source, entry));
    };
    const mapping = [...chain, BUNDLE_MAPPING].reduce(open, file);
    return mapping.read(0, mapping.size);
  });
}
