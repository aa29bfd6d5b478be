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
