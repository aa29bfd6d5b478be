// What an APK or AAB holds that most scans do not need, and that is therefore not read with its code.
import { reasonOf, UnreadableError } from "../errors.js";
import { readBundleManifest, readManifest } from "../readers/manifest/index.js";
import { apkResources, bundleResources } from "../readers/manifest/resources.js";
import { bufferSource, type ByteSource, listEntries } from "../readers/zip/directory.js";
import { readEntry } from "../readers/zip/inflate.js";
import type { Unreadable } from "../report-types.js";
import type { Artifact } from "./artifacts.js";
import { withFile } from "./file-source.js";
import { checkSize, ExpansionBudget, MAX_ENTRY_SIZE } from "./limits.js";

/** Undefined if the archive has no such entry. */
export function readEmbedded({ path, chain }: Artifact, entryName: string): Buffer | undefined {
  return withFile(path, (file) => {
    const budget = new ExpansionBudget(file.size);
    const open = (source: ByteSource, name: string): Buffer | undefined => {
      const entry = listEntries(source).find((it) => it.name === name);
      if (!entry) return undefined;
      checkSize(entry.size, MAX_ENTRY_SIZE);
      budget.spend(entry.size);
      return readEntry(source, entry);
    };
    const archive = chain.reduce((source, name) => bufferSource(expected(open(source, name))), file);
    return open(archive, entryName);
  });
}

/** For what an earlier reading has seen. */
export function expected<T>(found: T | undefined): T {
  if (found === undefined) throw new UnreadableError("the file changed during the scan");
  return found;
}

/** Reads the manifests that point into the app's resources again, with those at hand. */
export function lookUpResources(artifacts: readonly Artifact[], unreadable: Unreadable[]): void {
  for (const artifact of artifacts) {
    for (const manifest of artifact.manifests.filter(({ facts }) => facts.needsResources)) {
      const isBundle = artifact.kind === "aab";
      const tableName = isBundle ? "base/resources.pb" : "resources.arsc";
      try {
        const table = readEmbedded(artifact, tableName);
        if (!table) continue;
        const bytes = expected(readEmbedded(artifact, manifest.entry));
        manifest.facts = isBundle
          ? readBundleManifest(bytes, bundleResources(table))
          : readManifest(bytes, apkResources(table));
      } catch (error) {
        unreadable.push({ path: `${artifact.name}!/${tableName}`, reason: reasonOf(error) });
      }
    }
  }
}
