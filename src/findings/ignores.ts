import type { Ignore } from "../options.js";
import type { Reference } from "../report-types.js";
import type { Draft } from "../rules/draft.js";

/** Says whether a draft's reference, or a draft without any, is ignored. */
export type IgnoreTest = (reference: Reference | undefined) => boolean;

/** `identity` is the draft's artifact without folder and version. */
export function ignoreTestFor(
  ignores: readonly Ignore[],
  draft: Draft,
  identity: string,
): IgnoreTest | undefined {
  const applying = ignores.filter(
    ({ rule = draft.rule, artifact = "*" }) =>
      rule === draft.rule &&
      [draft.artifact, identity].flatMap(namesOf).some((name) => matches(artifact, name)),
  );
  if (applying.length === 0) return undefined;
  return (reference) =>
    applying.some(({ class: pattern }) => {
      if (pattern === undefined) return true;
      const isMatch = (name: string): boolean => matches(pattern, name) || matches(`${pattern}$*`, name);
      if (reference) return isMatch(reference.from) || isMatch(reference.target);
      return draft.classes?.every(isMatch) ?? false;
    });
}

/** An artifact goes by its own name and by those of the archives around it, each with or without folders. */
function namesOf(artifact: string): string[] {
  const parts = artifact.split("!/");
  const outward = parts.map((_, index) => parts.slice(0, index + 1).join("!/"));
  return [...outward, ...parts.map((part) => part.slice(part.lastIndexOf("/") + 1))];
}

function matches(pattern: string, text: string): boolean {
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
