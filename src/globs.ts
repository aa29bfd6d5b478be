import { distinct, groupBy } from "./collections.js";

/** In a pattern, `*` stands for any text. */
export function matchesGlob(pattern: string, text: string): boolean {
  const [first = "", ...rest] = pattern.replaceAll("\\", "/").split("*");
  const last = rest.pop();
  if (last === undefined) return text === first;
  if (!text.startsWith(first)) return false;
  let at = first.length;
  for (const piece of rest) {
    const found = text.indexOf(piece, at);
    if (found < 0) return false;
    at = found + piece.length;
  }
  return text.length - last.length >= at && text.endsWith(last);
}

/** A class stands for its nested classes too. */
export function matchesClass(pattern: string, className: string): boolean {
  return matchesGlob(pattern, className) || matchesGlob(`${pattern}$*`, className);
}

/** A text is held only to the patterns whose first piece it starts with, so many patterns cost little more than one. */
export function anyOfGlobs(patterns: readonly string[]): (text: string) => boolean {
  const byStart = groupBy(patterns, (it) => it.split(/[*\\]/, 1).join());
  const lengths = distinct(Array.from(byStart.keys(), (it) => it.length));
  return (text) =>
    lengths.some((length) => byStart.get(text.slice(0, length))?.some((it) => matchesGlob(it, text)));
}

export function anyOfClasses(patterns: readonly string[]): (className: string) => boolean {
  return anyOfGlobs(patterns.flatMap((it) => [it, `${it}$*`]));
}
