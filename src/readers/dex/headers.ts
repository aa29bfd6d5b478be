const HEADER_SIZE = 0x70;
const OLDEST_VERSION = 35;
const CONTAINER_VERSION = 41;
const LITTLE_ENDIAN = 0x12345678;
const CHECKSUM_START = 12;

/** Checks a dex file's headers and returns their offsets. From version 041, one file can hold several. */
export function findHeaders(bytes: Buffer, verifiesChecksum: boolean): number[] {
  const headers: number[] = [];
  let containerSize = 0;
  let at = 0;
  do {
    const size = bytes.readUInt32LE(at + 0x20);
    const version = Number(/^dex\n(\d{3})\0/.exec(bytes.toString("latin1", at, at + 8))?.[1]);
    if (!(version >= OLDEST_VERSION && version <= CONTAINER_VERSION)) {
      throw new Error("its version is not one of 035 to 041");
    }
    if (bytes.readUInt32LE(at + 0x28) !== LITTLE_ENDIAN) throw new Error("its byte order mark is wrong");
    if (size < HEADER_SIZE || at + size > bytes.length) throw new RangeError();
    if (
      verifiesChecksum &&
      adler32(bytes.subarray(at + CHECKSUM_START, at + size)) !== bytes.readUInt32LE(at + 8)
    ) {
      throw new Error("its checksum is wrong");
    }
    if (at === 0 && version === CONTAINER_VERSION) containerSize = bytes.readUInt32LE(HEADER_SIZE);
    headers.push(at);
    at += size;
  } while (at < containerSize);
  return headers;
}

const ADLER_MODULUS = 65521;
/** The most bytes that can be summed before a sum could pass 31 bits. */
const ADLER_RUN = 3800;

function adler32(bytes: Uint8Array): number {
  let low = 1;
  let high = 0;
  for (let at = 0; at < bytes.length;) {
    for (const end = Math.min(at + ADLER_RUN, bytes.length); at < end; at++) {
      low = (low + (bytes[at] ?? 0)) | 0;
      high = (high + low) | 0;
    }
    low %= ADLER_MODULUS;
    high %= ADLER_MODULUS;
  }
  return high * 0x10000 + low;
}
