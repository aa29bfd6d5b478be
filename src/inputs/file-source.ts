import { closeSync, fstatSync, openSync, readSync } from "node:fs";
import type { ByteSource } from "../readers/zip/directory.js";
import { onDisk } from "./file-names.js";

const SPACE_SIZE = 16 * 1024 * 1024;

/** Memory for one job's reads that the next job uses again. Fresh memory costs more than reading into it. */
export class ReadSpace {
  private readonly bytes = Buffer.allocUnsafe(SPACE_SIZE);
  private used = 0;

  take(size: number): Buffer {
    return this.used + size > SPACE_SIZE
      ? Buffer.allocUnsafe(size)
      : this.bytes.subarray(this.used, (this.used += size));
  }

  clear(): void {
    this.used = 0;
  }
}

export function withFile<T>(path: string, use: (source: ByteSource) => T, space?: ReadSpace): T {
  const file = openSync(onDisk(path), "r");
  try {
    const { size } = fstatSync(file);
    return use({
      size,
      read(offset, length) {
        const wanted = Math.max(0, Math.min(length, size - offset));
        const bytes = space?.take(wanted) ?? Buffer.allocUnsafe(wanted);
        let filled = 0;
        for (let count = 1; count > 0 && filled < bytes.length; filled += count) {
          count = readSync(file, bytes, filled, bytes.length - filled, offset + filled);
        }
        return bytes.subarray(0, filled);
      },
    });
  } finally {
    closeSync(file);
  }
}
