import { parsing, UnreadableError } from "../../errors.js";
import { MAPS_PACKAGES } from "../../platform/packages.js";
import type { ReadContext } from "../read-context.js";
import type { CodeFacts } from "../facts.js";
import { describeImpostor, sniffFormat } from "../magic.js";
import { hashName, internalName } from "../names.js";
import { CallsBuilder } from "../calls/calls-builder.js";
import { extractCalls } from "./calls.js";
import { readClassDefinition } from "./class-definition.js";
import { extractFacts } from "./class-facts.js";
import { DexFile } from "./dex-file.js";
import { findHeaders } from "./headers.js";
import { Screen, stringsOfInterest } from "./screen.js";

export function readDex(bytes: Buffer, context: ReadContext, code: CodeFacts | CallsBuilder): void {
  if (sniffFormat(bytes) !== "dex") throw new UnreadableError(describeImpostor(bytes) ?? "not a dex file");
  parsing("dex file", () => {
    for (const header of findHeaders(bytes)) {
      const dex = new DexFile(bytes, header);
      if (code instanceof CallsBuilder) {
        for (let index = 0; index < dex.classes.count; index++)
          extractCalls(dex, readClassDefinition(dex, index), code);
        continue;
      }
      noteMentions(dex, context);
      code.usesMaps ||= MAPS_PACKAGES.some(
        (name) => dex.stringsStartingWith(`L${internalName(name)}/`).length > 0,
      );
      readClasses(dex, context, code);
      code.classCount += dex.classes.count;
    }
  });
}

function noteMentions(dex: DexFile, context: ReadContext): void {
  for (let index = 0; index < dex.types.count; index++) {
    const [start, end] = dex.stringRange(dex.typeStringIndex(index));
    context.mentions.add(hashName(dex.view, start + 1, end - 1));
  }
}

function readClasses(dex: DexFile, context: ReadContext, code: CodeFacts): void {
  const strings = stringsOfInterest(dex, context.options.follow);
  if (strings.length === 0) return;
  const screen = new Screen(dex, strings);
  for (let index = 0; index < dex.classes.count; index++) {
    const definition = readClassDefinition(dex, index);
    if (!screen.passes(definition)) continue;
    const { facts, matters } = extractFacts(dex, definition, context);
    if (matters) code.classes.push(facts);
  }
}
