// How a job's result crosses threads and rests in the cache. Most of its bulk is a few names, over and over. So
// the sites become a table of strings and a run of numbers, which is several times smaller than their JSON.
import type { IndexRows } from "../code/index-rows.js";
import type { ClassSummary, CodeSite } from "../code/sites.js";
import { getOrAdd, sumOf } from "../collections.js";
import type { JobResult, Piece } from "../inputs/pieces.js";
import type { ReferenceKind } from "../report-types.js";

/** A list that is among the numbers has its length in its place. */
interface Head extends Omit<JobResult, "pieces"> {
  pieces: (Omit<Piece, "summaries" | "index"> & {
    summaries: (Omit<ClassSummary, "sites"> & { sites: number })[];
    index: Omit<IndexRows, "keys" | "rows"> & { keys: number; rows: number };
  })[];
  strings: string[];
}

const WORD = Int32Array.BYTES_PER_ELEMENT;
const ABSENT = -1;

/** How many numbers there are, then those, then the rest as JSON. The indexes come last among the numbers. */
export function pack({ pieces, ...rest }: JobResult): Uint8Array {
  const numbers: number[] = [];
  const strings = new Map<string, number>();
  const packSite = ({
    kind,
    target,
    member,
    descriptor,
    from,
    isStatic,
    line = ABSENT,
    pc = ABSENT,
  }: CodeSite): void => {
    for (const text of [from?.name, from?.descriptor, kind, target, member, descriptor])
      numbers.push(text === undefined ? ABSENT : getOrAdd(strings, text, () => strings.size));
    numbers.push(Number(isStatic), line, pc);
  };
  const heads = pieces.map(({ index, summaries, ...piece }) => {
    for (const { sites } of summaries) sites.forEach(packSite);
    return {
      ...piece,
      summaries: summaries.map((it) => ({ ...it, sites: it.sites.length })),
      index: { ...index, keys: index.keys.length, rows: index.rows.length },
    };
  });
  const head: Head = { ...rest, pieces: heads, strings: [...strings.keys()] };
  const runs = [Int32Array.from(numbers), ...pieces.flatMap(({ index }) => [index.keys, index.rows])];
  const words = [Int32Array.of(sumOf(runs, (run) => run.length)), ...runs];
  return Buffer.concat([
    ...words.map((it) => Buffer.from(it.buffer, it.byteOffset, it.byteLength)),
    Buffer.from(JSON.stringify(head)),
  ]);
}

export function unpack(packed: Uint8Array): JobResult {
  const bytes = Buffer.from(packed.buffer, packed.byteOffset, packed.length);
  const jsonStart = WORD * (1 + bytes.readInt32LE());
  // A copy, so that the words are aligned and keep nothing else alive.
  const numbers = new Int32Array(new Uint8Array(packed.subarray(WORD, jsonStart)).buffer);
  const { pieces, strings, problems, opaqueAssets } = JSON.parse(
    bytes.subarray(jsonStart).toString(),
  ) as Head;

  let at = 0;
  const number = (): number | undefined => (numbers[at++] === ABSENT ? undefined : numbers[at - 1]);
  const text = (): string | undefined =>
    numbers[at++] === ABSENT ? undefined : strings[numbers[at - 1] ?? 0];
  let from: CodeSite["from"];
  const site = (): CodeSite => {
    const name = text();
    const descriptor = text() ?? "";
    if (name !== from?.name || descriptor !== from?.descriptor)
      from = name === undefined ? undefined : { name, descriptor };
    const kind = text() as ReferenceKind;
    return {
      kind,
      target: text() ?? "",
      member: text(),
      descriptor: text(),
      isStatic: number() === 1,
      from,
      line: number(),
      pc: number(),
    };
  };
  const withSites = pieces.map((piece) => ({
    ...piece,
    summaries: piece.summaries.map((it) => ({ ...it, sites: Array.from({ length: it.sites }, site) })),
  }));
  const words = (count: number): Int32Array => numbers.subarray(at, (at += count));
  return {
    pieces: withSites.map(({ index, ...piece }) => ({
      ...piece,
      index: { ...index, keys: words(index.keys), rows: words(index.rows) },
    })),
    problems,
    opaqueAssets,
  };
}
