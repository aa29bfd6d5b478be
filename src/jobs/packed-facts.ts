// How facts cross threads and rest in the cache. Most of their bulk is a few names, over and over. So the
// classes become a table of strings and a run of numbers, which is several times smaller than their JSON.
import { getOrAdd } from "../collections.js";
import type { CallFacts } from "../readers/calls/call-facts.js";
import type { ClassFacts, MemberFacts, Use } from "../readers/facts.js";
import type { JobFacts, Piece } from "./job.js";

type ClassHead = Omit<ClassFacts, "uses" | "fields" | "methods">;

interface Head extends Omit<JobFacts, "pieces" | "mentions"> {
  pieces: (Omit<Piece, "classes" | "calls"> & {
    classes: ClassHead[];
    calls?: Omit<CallFacts, "words"> & { words: number };
  })[];
  strings: string[];
}

const WORD = Int32Array.BYTES_PER_ELEMENT;
const ABSENT = -1;

/** The number of mentions and of further numbers, then those, then the rest as JSON. Calls' words come last among the numbers. */
export function pack({ pieces, mentions, ...rest }: JobFacts): Uint8Array {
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
    for (const { name, descriptor, isStatic, uses } of members) {
      numbers.push(indexOf(name), indexOf(descriptor), isStatic ? 1 : 0);
      packUses(uses);
    }
  };
  const packClass = ({ uses, fields, methods, ...head }: ClassFacts): ClassHead => {
    packUses(uses);
    packMembers(fields);
    packMembers(methods);
    return head;
  };
  const heads = pieces.map(({ calls, ...piece }) => ({
    ...piece,
    classes: piece.classes.map(packClass),
    calls: calls && { ...calls, words: calls.words.length },
  }));
  const head: Head = { ...rest, pieces: heads, strings: [...strings.keys()] };
  const runs = [Int32Array.from(numbers), ...pieces.flatMap((piece) => piece.calls?.words ?? [])];
  const numberCount = runs.reduce((sum, run) => sum + run.length, 0);
  const words = [Int32Array.of(mentions.length, numberCount), mentions, ...runs];
  return Buffer.concat([
    ...words.map((it) => Buffer.from(it.buffer, it.byteOffset, it.byteLength)),
    Buffer.from(JSON.stringify(head)),
  ]);
}

export function unpack(packed: Uint8Array): JobFacts {
  // Copies, so that the words are aligned and the mentions keep nothing else alive.
  const wordsAt = (start: number, count: number): Int32Array =>
    new Int32Array(new Uint8Array(packed.subarray(WORD * start, WORD * (start + count))).buffer);
  const [mentionCount = 0, numberCount = 0] = wordsAt(0, 2);
  const numbers = wordsAt(2 + mentionCount, numberCount);
  const json = Buffer.from(packed.buffer, packed.byteOffset, packed.length).subarray(
    WORD * (2 + mentionCount + numberCount),
  );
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
    isStatic: next() === 1,
    uses: list(use),
  });
  const unpackClass = (head: ClassHead): ClassFacts =>
    Object.assign(head, { uses: list(use), fields: list(member), methods: list(member) });
  const withClasses = pieces.map((piece) => ({ ...piece, classes: piece.classes.map(unpackClass) }));
  return {
    pieces: withClasses.map(({ calls, ...piece }) =>
      calls ? { ...piece, calls: { ...calls, words: numbers.subarray(at, (at += calls.words)) } } : piece,
    ),
    mentions: wordsAt(2, mentionCount),
    problems,
    opaqueAssets,
  };
}
