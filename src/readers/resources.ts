// Finds the words of a resource that may name a class, in text, binary XML and protobuf.
import { dottedWordsIn } from "../code/name-parts.js";
import { binaryName } from "../code/names.js";
import { distinct } from "../collections.js";
import { byteSet } from "./byte-search.js";
import { isBinaryXml, pooledStrings } from "./manifest/binary-xml.js";
import { decodeText, markedUtf16 } from "./text.js";

export interface Resource {
  /** Its path in the archive. */
  name: string;
  /** With spaces between them. */
  words: string;
}

/** The folder of the lists of service providers. */
export const SERVICES = "META-INF/services/";

/** Undefined for a resource that is no such list. */
export function serviceOf(path: string): string | undefined {
  return path.split(SERVICES)[1];
}

/** What code mentions that reads a resource: its path or its bare name, or the service that it is for. */
export function wordsNaming(path: string): string[] {
  const service = serviceOf(path);
  if (service === undefined)
    return distinct([path, path.slice(path.lastIndexOf("/") + 1)].flatMap(dottedWordsIn));
  return [service, wordOfServiceFile(service)];
}

/** What a string with the path of a service's file mentions. The hyphen in META-INF ends a word. */
export function wordOfServiceFile(service: string): string {
  return binaryName(SERVICES.slice(SERVICES.indexOf("-") + 1)) + service;
}

const TABLE = /(^|\/)resources\.arsc$/;
const [DOT, SLASH] = Buffer.from("./");
const IN_RUN = byteSet(/[\w$./]/);
const SHORTEST_RUN = 5;
const LINE_COMMENT = /^[ \t]*[#!].*|[ \t]#.*/gm;

/** Undefined if it has no such word. */
export function readResource(name: string, bytes: Buffer): Resource | undefined {
  const words = distinct(textsIn(name, bytes).flatMap(dottedWordsIn));
  return words.length > 0 ? { name, words: words.join(" ") } : undefined;
}

function textsIn(name: string, bytes: Buffer): string[] {
  if (TABLE.test(name) || (bytes[0] === 3 && isBinaryXml(bytes))) return pooledStrings(bytes);
  // eslint-disable-next-line no-control-regex -- text has none of these, and protobuf's tags are among them
  const isBinary = !markedUtf16(bytes) && /[\0-\x08\x0e-\x1a]/.test(bytes.toString("latin1", 0, 512));
  if (isBinary) return lengthPrefixedStrings(bytes);
  const text = decodeText(bytes);
  if (!/\.xml$/i.test(name)) return [/\.(json|js)$/i.test(name) ? text : text.replace(LINE_COMMENT, "")];
  return text.split("<!--").map((part, index) => (index === 0 ? part : part.slice(part.indexOf("-->") + 1)));
}

/** In protobuf a string's length stands before it, and both that and the next field's tag can look like letters. */
function lengthPrefixedStrings(bytes: Buffer): string[] {
  return dottedRunsIn(bytes).flatMap(({ start, run }) => [
    run,
    run.slice(0, bytes[start - 1] ?? 0),
    run.slice(1, 1 + run.charCodeAt(0)),
    run.slice(2, 2 + run.charCodeAt(1)),
  ]);
}

/** Binary data is large and has few of these, so only they are made into strings. */
function dottedRunsIn(bytes: Buffer): { start: number; run: string }[] {
  const runs: { start: number; run: string }[] = [];
  for (let at = 0; at < bytes.length; at++) {
    if (bytes[at] !== DOT && bytes[at] !== SLASH) continue;
    let start = at;
    while (IN_RUN[bytes[start - 1] ?? 0]) start--;
    while (IN_RUN[bytes[at] ?? 0]) at++;
    if (at - start >= SHORTEST_RUN) runs.push({ start, run: bytes.toString("latin1", start, at) });
  }
  return runs;
}
