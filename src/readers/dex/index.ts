import type { ClassCode } from "../../code/model.js";
import { lazy } from "../../collections.js";
import { parsing, UnreadableError } from "../../errors.js";
import type { IndexWriter } from "../index-writer.js";
import { describeImpostor, sniffFormat } from "../magic.js";
import { readClassDefinition } from "./class-definition.js";
import { decodeDexClass } from "./decode.js";
import { DexFile } from "./dex-file.js";
import { findHeaders } from "./headers.js";
import { Mentions } from "./mentions.js";

/** Adds each class to the index. */
export function listDex(bytes: Buffer, index: IndexWriter, position: number): void {
  index.hasDex = true;
  if (sniffFormat(bytes) !== "dex") throw new UnreadableError(describeImpostor(bytes) ?? "not a dex file");
  parsing("dex file", () => {
    let ordinal = 0;
    for (const header of findHeaders(bytes, true)) {
      const dex = new DexFile(bytes, header);
      const mentions = new Mentions(dex, index);
      for (let which = 0; which < dex.classes.count; which++) {
        const definition = readClassDefinition(dex, which);
        const [start, end] = dex.stringRange(dex.typeStringIndex(definition.type));
        index.begin(dex.view, start + 1, end - 1, position, ordinal++);
        const decode = lazy(() => decodeDexClass(dex, definition));
        index.end(dex.descriptor(definition.type).slice(1, -1), mentions.note(definition), decode);
      }
    }
  });
}

/** For a file that has been listed: decodes a class by its ordinal in the index. */
export function dexDecoder(bytes: Buffer): (ordinal: number) => ClassCode {
  const files = findHeaders(bytes, false).map((header) => new DexFile(bytes, header));
  return (ordinal) => {
    let left = ordinal;
    for (const dex of files) {
      dex.renewSteps();
      if (left < dex.classes.count) return decodeDexClass(dex, readClassDefinition(dex, left));
      left -= dex.classes.count;
    }
    throw new RangeError();
  };
}
