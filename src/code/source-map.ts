// Kotlin numbers the lines that it inlines on from the end of the file, and says in a source map (JSR 45) what they are.

export interface SourceLine {
  file: string;
  line: number;
}

const FILE = /^(?:\+ )?(\d+) (.+)$/gm;
const LINES = /^(\d+)(?:#(\d+))?(?:,(\d+))?:(\d+)(?:,(\d+))?$/gm;

/** For an inlined line, the call that it stands for. For any other, the line itself, in the file that has it. */
export function sourceLineOf(sourceMap: string, line: number): SourceLine | undefined {
  const ofCall = rangeOf(sourceMap, "KotlinDebug", line);
  if (ofCall) return { file: ofCall.file, line: ofCall.first };
  const ofCode = rangeOf(sourceMap, "Kotlin", line);
  return ofCode && { file: ofCode.file, line: ofCode.first + ofCode.offset };
}

/** The source lines that a stratum maps to a line of the class, and how far into them that is. */
function rangeOf(
  sourceMap: string,
  stratum: string,
  line: number,
): { file: string; first: number; offset: number } | undefined {
  const section = sourceMap.split("\n*S ").find((it) => it.startsWith(`${stratum}\n`)) ?? "";
  const [files = "", lines = ""] = section.split("\n*L\n");
  let fileId = "0";
  for (const [, first, id = fileId, count = 1, start, step = 1] of lines.matchAll(LINES)) {
    fileId = id;
    const offset = Math.floor((line - Number(start)) / Number(step));
    if (!(offset >= 0 && offset < Number(count))) continue;
    const file = [...files.matchAll(FILE)].find((it) => it[1] === id)?.[2];
    return file === undefined ? undefined : { file, first: Number(first), offset };
  }
  return undefined;
}
