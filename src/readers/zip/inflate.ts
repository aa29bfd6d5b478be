import { gunzipSync, inflateRawSync, type Zlib } from "node:zlib";
import { sumOf } from "../../collections.js";
import { errorCode, quietly, reasonOf, UnreadableError } from "../../errors.js";
import { viewOf } from "../view.js";
import type { ByteSource, ZipEntry } from "./directory.js";

/** A run of an archive's bytes, and where in the archive it starts. */
export interface Span {
  bytes: Buffer;
  start: number;
}

const LOCAL_HEADER = 0x04034b50;
const LOCAL_HEADER_SIZE = 30;
const STORED = 0;
const DEFLATED = 8;
const GZIP_HEADER = Uint8Array.of(0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0);
const GZIP_HEADER_SIZE = GZIP_HEADER.length;
const GZIP_TRAILER_SIZE = 8;
const STORED_BLOCK = 0xffff;
const STORED_BLOCK_HEADER_SIZE = 5;

/** Reused for every batch, because fresh memory costs more than the copy into it. */
const frameSpace = Buffer.allocUnsafe(1024 * 1024);

/** An offset that the entry's data cannot pass, whatever its local header holds. */
export function endBound(entry: ZipEntry): number {
  return entry.offset + LOCAL_HEADER_SIZE + 2 * 0xffff + entry.compressedSize;
}

/**
 * Returns the entries' contents back to back, each of exactly its declared size and checksum.
 *
 * A call into zlib costs about as much as inflating a small class. So the entries are framed as the
 * members of one gzip stream, which zlib inflates and checks in a single call.
 */
export function inflateEntries(span: Span, entries: readonly ZipEntry[]): Buffer {
  const total = sumOf(entries, (entry) => entry.size);
  try {
    const stream = frameAsGzip(span, entries);
    const contents = gunzipSync(stream, { chunkSize: total + 64, maxOutputLength: total + 1 });
    if (contents.length !== total) throw new Error("its size is not the declared one");
    return contents;
  } catch (error) {
    const [first, second] = entries;
    const unpadded = first && !second && quietly(() => withoutPadding(span, first));
    if (unpadded) return inflateEntries(span, [unpadded]);
    // The flag alone is no reason to refuse: some APKs set it to deter tools, and Android ignores it.
    if (entries.some((entry) => entry.isEncrypted)) throw new UnreadableError("the entry is encrypted");
    if (error instanceof UnreadableError) throw error;
    const grew = errorCode(error) === "ERR_BUFFER_TOO_LARGE";
    throw new UnreadableError(
      `corrupt zip entry: ${grew ? "it expands past its declared size" : reasonOf(error)}`,
    );
  }
}

export function readEntry(source: ByteSource, entry: ZipEntry): Buffer {
  const header = source.read(entry.offset, LOCAL_HEADER_SIZE);
  const rest = header.length < LOCAL_HEADER_SIZE ? 0 : header.readUInt16LE(26) + header.readUInt16LE(28);
  const bytes = source.read(entry.offset, LOCAL_HEADER_SIZE + rest + entry.compressedSize);
  return inflateEntries({ bytes, start: entry.offset }, [entry]);
}

/** A zip may count bytes past the end of an entry's deflate stream, where gzip expects the checksum. */
function withoutPadding(span: Span, entry: ZipEntry): ZipEntry | undefined {
  const data = dataOf(viewOf(span.bytes), entry.offset - span.start, entry);
  const inflated = inflateRawSync(data, { info: true, maxOutputLength: entry.size + 1 });
  const compressedSize = (inflated as unknown as { engine: Zlib }).engine.bytesWritten;
  return compressedSize < entry.compressedSize ? { ...entry, compressedSize } : undefined;
}

function frameAsGzip(span: Span, entries: readonly ZipEntry[]): Buffer {
  const source = viewOf(span.bytes);
  let stream = frameSpace;
  let frames = viewOf(stream);
  let at = 0;
  for (let index = 0, entry; (entry = entries[index]); index++) {
    const data = dataOf(source, entry.offset - span.start, entry);
    const end = at + framedSizeOf(entry);
    if (end > stream.length) frames = viewOf((stream = Buffer.concat([stream.subarray(0, at)], end + at)));
    stream.set(GZIP_HEADER, at);
    if (entry.method === STORED) writeStoredBlocks(data, stream, at + GZIP_HEADER_SIZE);
    else stream.set(data, at + GZIP_HEADER_SIZE);
    frames.setInt32(end - GZIP_TRAILER_SIZE, entry.crc, true);
    frames.setUint32(end - GZIP_TRAILER_SIZE + 4, entry.size, true);
    at = end;
  }
  return stream.subarray(0, at);
}

function framedSizeOf({ method, compressedSize }: ZipEntry): number {
  const blocks = method === STORED ? Math.max(1, Math.ceil(compressedSize / STORED_BLOCK)) : 0;
  return GZIP_HEADER_SIZE + blocks * STORED_BLOCK_HEADER_SIZE + compressedSize + GZIP_TRAILER_SIZE;
}

function dataOf(view: DataView, at: number, entry: ZipEntry): Uint8Array {
  if (entry.method !== STORED && entry.method !== DEFLATED) {
    throw new UnreadableError(`compression method ${entry.method} is not supported; repack it with deflate`);
  }
  if (at + LOCAL_HEADER_SIZE > view.byteLength || view.getUint32(at, true) !== LOCAL_HEADER) {
    throw new Error("its header is not where the directory says");
  }
  const start = at + LOCAL_HEADER_SIZE + view.getUint16(at + 26, true) + view.getUint16(at + 28, true);
  if (start + entry.compressedSize > view.byteLength) throw new Error("its data is cut off");
  return new Uint8Array(view.buffer, view.byteOffset + start, entry.compressedSize);
}

/** Wraps uncompressed data as deflate, so that its checksum is verified like any other. */
function writeStoredBlocks(data: Uint8Array, stream: Buffer, start: number): void {
  let at = start;
  let from = 0;
  do {
    const block = data.subarray(from, (from += STORED_BLOCK));
    at = stream.writeUInt8(from >= data.length ? 1 : 0, at);
    at = stream.writeUInt16LE(block.length, at);
    at = stream.writeUInt16LE(~block.length & 0xffff, at);
    stream.set(block, at);
    at += block.length;
  } while (from < data.length);
}
