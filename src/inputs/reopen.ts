// Goes back to an input for what was not kept when it was read: a class's code, a mapping or a resource table.
import { readFileSync } from "node:fs";
import type { ClassCode } from "../code/model.js";
import { memoised } from "../collections.js";
import { noting, parsing, UnreadableError } from "../errors.js";
import { ClassFileReader } from "../readers/class-file/index.js";
import { dexDecoder } from "../readers/dex/index.js";
import { sniffFormat } from "../readers/magic.js";
import { readBundleManifest, readManifest } from "../readers/manifest/index.js";
import { apkResources, bundleResources } from "../readers/manifest/resources.js";
import { bufferSource, type ByteSource, listEntries } from "../readers/zip/directory.js";
import { readEntry } from "../readers/zip/inflate.js";
import type { Unreadable } from "../report-types.js";
import type { Artifact, IndexedPart, ReadClass } from "./artifacts.js";
import { onDisk } from "./file-names.js";
import { withFile } from "./file-source.js";
import { positionOf } from "./layouts.js";
import { checkSize, ExpansionBudget, SIZE_LIMITS } from "./limits.js";

type Decode = (position: number, ordinal: number) => ClassCode;
type WithSource = <T>(use: (source: ByteSource) => T) => T;

/** Decodes single classes of the inputs, from where the index has found them. */
export function classReader(): ReadClass {
  const open = memoised(
    ({ source, chain }: IndexedPart) => decoderFor(reopen(source.path, chain)),
    ({ source, chain }) => [source.path, ...chain].join("\0"),
  );
  return (part, position, ordinal) =>
    part.source.files
      ? decoderOf(readFileSync(onDisk(expected(part.source.files[position]).path)))(0, 0)
      : open(part)(position, ordinal);
}

/** Undefined if the archive has no such entry. */
export function readEmbedded(artifact: Artifact, entryName: string): Buffer | undefined {
  const withSource = reopen(artifact.path, artifact.chain);
  return withSource((it) => entryOf(it, entryName));
}

/** Reads the manifests that point into the app's resources again, with those at hand. */
export function lookUpResources(artifacts: readonly Artifact[], unreadable: Unreadable[]): void {
  for (const artifact of artifacts) {
    for (const manifest of artifact.manifests.filter(({ facts }) => facts.needsResources)) {
      const isBundle = artifact.kind === "aab";
      const tableName = isBundle ? "base/resources.pb" : "resources.arsc";
      noting(unreadable, `${artifact.name}!/${tableName}`, () => {
        const table = readEmbedded(artifact, tableName);
        if (!table) return;
        const bytes = expected(readEmbedded(artifact, manifest.entry));
        manifest.facts = isBundle
          ? readBundleManifest(bytes, bundleResources(table))
          : readManifest(bytes, apkResources(table));
      });
    }
  }
}

/** For what an earlier reading has seen. */
export function expected<T>(found: T | undefined): T {
  if (found === undefined) throw new UnreadableError("the file changed during the scan");
  return found;
}

/** A nested archive is kept in memory. A file is opened for each use, since a scan can have more than may be open. */
function reopen(path: string, chain: readonly string[]): WithSource {
  if (chain.length === 0) return (use) => withFile(path, use);
  const nested = withFile(path, (file) =>
    chain.reduce((outer, name) => bufferSource(expected(entryOf(outer, name))), file),
  );
  return (use) => use(nested);
}

function entryOf(archive: ByteSource, name: string): Buffer | undefined {
  const entry = listEntries(archive).find((it) => it.name === name);
  if (!entry) return undefined;
  checkSize(entry.size, SIZE_LIMITS.archive);
  new ExpansionBudget(archive.size).spend([{ entry, role: "archive" }]);
  return readEntry(archive, entry);
}

function decoderFor(withSource: WithSource): Decode {
  const format = withSource((it) => sniffFormat(it.read(0, 4)));
  if (format === "class" || format === "dex") return decoderOf(withSource((it) => it.read(0, it.size)));
  const entries = new Map(withSource(listEntries).map((entry) => [positionOf(entry), entry]));
  // A dex file holds many classes, so it is inflated only once.
  const fileAt = memoised((position: number) =>
    decoderOf(withSource((it) => readEntry(it, expected(entries.get(position))))),
  );
  return (position, ordinal) => fileAt(position)(position, ordinal);
}

function decoderOf(bytes: Buffer): Decode {
  if (sniffFormat(bytes) !== "dex")
    return () => parsing("class file", () => new ClassFileReader(bytes).decode());
  const decode = parsing("dex file", () => dexDecoder(bytes));
  return (_, ordinal) => parsing("dex file", () => decode(ordinal));
}
