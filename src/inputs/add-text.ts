import { quietly } from "../errors.js";
import { readResource } from "../readers/resources.js";
import { decodeText } from "../readers/text.js";
import type { TextRole } from "./layouts.js";
import { SIZE_LIMITS } from "./limits.js";
import type { Texts } from "./pieces.js";

/** Bytes that cannot be had are an error. A resource that makes no sense names nothing, for the app as for us. */
export function addText(texts: Texts, role: TextRole, name: string, size: number, read: () => Buffer): void {
  if (size > SIZE_LIMITS[role]) return;
  const bytes = read();
  if (role === "keep-rules") {
    texts.keepRules.push(decodeText(bytes));
    return;
  }
  const resource = quietly(() => readResource(name, bytes));
  if (resource) texts.resources.push(resource);
}
