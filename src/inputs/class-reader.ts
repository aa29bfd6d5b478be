import { readFileSync } from "node:fs";
import type { ClassCode } from "../code/model.js";
import { getOrAdd } from "../collections.js";
import { parsing } from "../errors.js";
import { ClassFileReader } from "../readers/class-file/index.js";
import { dexDecoder } from "../readers/dex/index.js";
import { sniffFormat } from "../readers/magic.js";
import { bufferSource, type ByteSource, listEntries, type ZipEntry } from "../readers/zip/directory.js";
import { readEntry } from "../readers/zip/inflate.js";
import type { IndexedPart, ReadClass } from "./artifacts.js";
import { expected } from "./embedded.js";
import { onDisk } from "./file-names.js";
import { withFile } from "./file-source.js";
import { positionOf } from "./layouts.js";

type Decode = (position: number, ordinal: number) => ClassCode;

/** A larger file is not held in memory, since most of an APK is no code. */
const MAX_SIZE_HELD = 16 * 1024 * 1024;

/** Decodes single classes of the inputs, from where the index has found them. */
export function classReader(): ReadClass {
  const opened = new Map<string, Decode>();
  return ({ path, chain, files }: IndexedPart, position, ordinal) => {
    if (files) return decoderOf(readFileSync(onDisk(expected(files[position]).path)))(0, 0);
    return getOrAdd(opened, [path, ...chain].join("\0"), () => open(path, chain))(position, ordinal);
  };
}

function open(path: string, chain: readonly string[]): Decode {
  const { size } = withFile(path, (file) => file);
  const file: ByteSource =
    size <= MAX_SIZE_HELD
      ? bufferSource(readFileSync(onDisk(path)))
      : { size, read: (offset, length) => withFile(path, (it) => it.read(offset, length)) };
  const source = chain.reduce(
    (outer, name) =>
      bufferSource(readEntry(outer, expected(listEntries(outer).find((it) => it.name === name)))),
    file,
  );
  const format = sniffFormat(source.read(0, 4));
  if (format === "class" || format === "dex") return decoderOf(source.read(0, source.size));

  const entries = new Map<number, ZipEntry>(listEntries(source).map((entry) => [positionOf(entry), entry]));
  const dexFiles = new Map<number, Decode>();
  return (position, ordinal) => {
    const known = dexFiles.get(position);
    if (known) return known(position, ordinal);
    const bytes = readEntry(source, expected(entries.get(position)));
    const decode = decoderOf(bytes);
    if (sniffFormat(bytes) === "dex") dexFiles.set(position, decode);
    return decode(position, ordinal);
  };
}

function decoderOf(bytes: Buffer): Decode {
  if (sniffFormat(bytes) !== "dex")
    return () => parsing("class file", () => new ClassFileReader(bytes).decode());
  const decode = parsing("dex file", () => dexDecoder(bytes));
  return (_, ordinal) => parsing("dex file", () => decode(ordinal));
}
