// What a method's strings say about the classes that it may load by name.
import { distinct } from "../collections.js";
import { type Body, type ClassCode, isInvoke, type Method } from "./model.js";
import { binaryName } from "./names.js";

/** Ranges of letters, since a Unicode property makes the search several times slower. */
const IN_WORD = "[\\w$\\xc0-\\u1fff\\u3040-\\ud7ff]";
const DOTTED_WORD = new RegExp(`(?<!${IN_WORD})${IN_WORD}+(?:[./]${IN_WORD}+){1,60}`, "g");
const NAME_PART = /^[\p{L}\d_$./]{1,300}$/u;
/** Where a format string or a concatenation's recipe has its holes. */
// eslint-disable-next-line no-control-regex -- javac marks the holes with it
const HOLE = /\x01|%s/;
const LOOKUPS = ["forName", "loadClass"];
const JOINS_STRINGS = /^(append|concat|format|stringPlus|replace)$/;

/** The words of a text that may be whole names of classes. */
export function dottedWordsIn(text: string): string[] {
  return text.match(DOTTED_WORD)?.map(binaryName) ?? [];
}

/**
 * For a method that loads classes by name: the strings that may be the start or the end of one.
 * If it joins no strings, they are the whole names that lack a package, as obfuscated ones can.
 */
export function namePartsAt({ instructions }: Body): { part: string; at: number }[] {
  if (!instructions.some((it) => isInvoke(it) && LOOKUPS.includes(it.subject.name))) return [];
  const joinsStrings = instructions.some((it) =>
    it.op === "dynamic"
      ? it.subject.endsWith(")Ljava/lang/String;")
      : isInvoke(it) && JOINS_STRINGS.test(it.subject.name),
  );
  return instructions.flatMap(({ op, subject }, at) =>
    (op === "constant" && typeof subject === "string" ? subject.split(HOLE, 5) : [])
      .filter((part) => NAME_PART.test(part) && (joinsStrings || !part.includes(".")))
      .map((part) => ({ part: binaryName(part), at })),
  );
}

/** At least those that load a class by name. */
export function methodsLookingUp({ search, methods }: ClassCode): Method[] {
  const found = new Set(LOOKUPS.flatMap((it) => search.methodsUsingMember(it)));
  return methods.filter((it) => found.has(it));
}

export function namePartsIn(code: ClassCode): string[] {
  const bodies = methodsLookingUp(code).flatMap(({ decodeBody }) => decodeBody?.() ?? []);
  return distinct(bodies.flatMap(namePartsAt).map((it) => it.part));
}
