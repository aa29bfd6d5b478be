// A file's name is bytes, and Node spoils those that are not UTF-8, as a zip from Chinese Windows leaves them.
// Here such a byte travels as half a surrogate pair, which no valid name has.
import { isUtf8 } from "node:buffer";
import { type Dirent, readdirSync, realpathSync } from "node:fs";

const ESCAPED = /[\udc80-\udcff]/gu;
const BASE = 0xdc00;

function nameOf(bytes: Buffer): string {
  if (isUtf8(bytes)) return bytes.toString();
  return bytes
    .toString("latin1")
    .replace(/[\x80-\xff]/g, (it) => String.fromCharCode(BASE + it.charCodeAt(0)));
}

/** What to hand to node:fs. */
export function onDisk(path: string): string | Buffer {
  if (path.search(ESCAPED) < 0) return path;
  return Buffer.concat(
    Array.from(path, (it) => (it.search(ESCAPED) < 0 ? Buffer.from(it) : Buffer.of(it.charCodeAt(0) - BASE))),
  );
}

/** With such bytes as in a URL. */
export function shownName(name: string): string {
  return name.replace(ESCAPED, (it) => `%${(it.charCodeAt(0) - BASE).toString(16).toUpperCase()}`);
}

export function listFolder(folder: string): Dirent[] {
  const children = readdirSync(onDisk(folder), { withFileTypes: true, encoding: "buffer" });
  return children.map((it) => Object.assign(it, { name: nameOf(it.name) }) as unknown as Dirent);
}

export function realPathOf(path: string): string {
  return nameOf(realpathSync.native(onDisk(path), "buffer"));
}
