// How a job's result crosses threads and rests in the cache. Most of its bulk is a few names, over and over. So
// the classes become a table of strings and a run of numbers, which is several times smaller than their JSON.
import type { ClassFacts, MemberFacts, Use } from "../code/facts.js";
import type { IndexRows } from "../code/index-rows.js";
import { getOrAdd } from "../collections.js";
import type { JobResult, Piece } from "../inputs/pieces.js";

type ClassHead = Omit<ClassFacts, "uses" | "fields" | "methods">;

interface Head extends Omit<JobResult, "pieces"> {
  pieces: (Omit<Piece, "classes" | "index"> & {
    classes: ClassHead[];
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
  const indexOf = (text: string | undefined): number =>
    text === undefined ? ABSENT : getOrAdd(strings, text, () => strings.size);
  const packUses = (uses: readonly Use[]): void => {
    numbers.push(uses.length);
    for (const { kind, target, member, descriptor, isStatic, line = ABSENT, pc = ABSENT } of uses) {
      numbers.push(
        indexOf(kind),
        indexOf(target),
        indexOf(member),
        indexOf(descriptor),
        isStatic ? 1 : 0,
        line,
        pc,
      );
    }
  };
  const packMembers = (members: readonly MemberFacts[]): void => {
    numbers.push(members.length);
    for (const { name, descriptor, flags, uses } of members) {
      numbers.push(indexOf(name), indexOf(descriptor), flags);
      packUses(uses);
    }
  };
  const packClass = ({ uses, fields, methods, ...head }: ClassFacts): ClassHead => {
    packUses(uses);
    packMembers(fields);
    packMembers(methods);
    return head;
  };
  const heads = pieces.map(({ index, ...piece }) => ({
    ...piece,
    classes: piece.classes.map(packClass),
    index: { ...index, keys: index.keys.length, rows: index.rows.length },
  }));
  const head: Head = { ...rest, pieces: heads, strings: [...strings.keys()] };
  const runs = [Int32Array.from(numbers), ...pieces.flatMap(({ index }) => [index.keys, index.rows])];
  const words = [Int32Array.of(runs.reduce((sum, run) => sum + run.length, 0)), ...runs];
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
  const json = bytes.subarray(jsonStart);
  const { pieces, strings, problems, opaqueAssets } = JSON.parse(json.toString()) as Head;

  let at = 0;
  const next = (): number => numbers[at++] ?? 0;
  const text = (): string => strings[next()] ?? "";
  const optional = (): number | undefined => (next() === ABSENT ? undefined : numbers[at - 1]);
  const optionalText = (): string | undefined =>
    next() === ABSENT ? undefined : strings[numbers[at - 1] ?? 0];
  const list = <T>(read: () => T): T[] => {
    // At its exact size, because the first push reserves room for 17 and most lists hold two.
    const items = new Array<T>(next());
    for (let index = 0; index < items.length; index++) items[index] = read();
    return items;
  };
  const use = (): Use => ({
    kind: text() as Use["kind"],
    target: text(),
    member: optionalText(),
    descriptor: optionalText(),
    isStatic: next() === 1,
    line: optional(),
    pc: optional(),
  });
  const member = (): MemberFacts => ({
    name: text(),
    descriptor: text(),
    flags: next(),
    uses: list(use),
  });
  const unpackClass = (head: ClassHead): ClassFacts =>
    Object.assign(head, { uses: list(use), fields: list(member), methods: list(member) });
  const withClasses = pieces.map((piece) => ({ ...piece, classes: piece.classes.map(unpackClass) }));
  const words = (count: number): Int32Array => numbers.subarray(at, (at += count));
  return {
    pieces: withClasses.map(({ index, ...piece }) => ({
      ...piece,
      index: { ...index, keys: words(index.keys), rows: words(index.rows) },
    })),
    problems,
    opaqueAssets,
  };
}
