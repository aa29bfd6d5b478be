// Reads R8's database of the API level of every class and member of the Android SDK. Its format is internal to R8.
import type { MemberReference } from "../../src/code/model.js";
import { sourceTypeName } from "../../src/code/names.js";

const PAIR_SIZE = 6;
const STRING_BUCKETS = 2 ** 17;
const API_BUCKETS = 2 ** 18;
const METHOD_TAG = 2;

/** A class has an empty name and descriptor. */
export interface Api extends MemberReference {
  level: number;
}

export function readApiDatabase(bytes: Buffer): Api[] {
  const stringCount = bytes.readUInt32BE(0);
  const apiTable = 4 + PAIR_SIZE * (stringCount + STRING_BUCKETS);
  const payload = apiTable + PAIR_SIZE * API_BUCKETS;
  const runAt = (pair: number): Buffer => {
    const start = payload + bytes.readInt32BE(pair);
    return bytes.subarray(start, start + bytes.readUInt16BE(pair + 4));
  };
  const strings = Array.from({ length: stringCount }, (_, index) =>
    runAt(4 + PAIR_SIZE * index)
      .subarray(0, -1)
      .toString(),
  );

  const apis: Api[] = [];
  for (let bucket = 0; bucket < API_BUCKETS; bucket++) {
    const run = runAt(apiTable + PAIR_SIZE * bucket);
    for (let at = 0; at < run.length;) {
      const end = at + 2 + run.readUInt16BE(at);
      apis.push({ ...referenceIn(run.subarray(at + 2, end), strings), level: run.readUInt8(end) });
      at = end + 1;
    }
  }
  return apis;
}

/** A key is a tag, and then the numbers of the owner, the name, the parameters and the type. */
function referenceIn(key: Buffer, strings: readonly string[]): MemberReference {
  const words = Array.from(
    { length: (key.length - 1) / 2 },
    (_, it) => strings[key.readUInt16BE(1 + 2 * it)],
  );
  const [owner = "", name = "", ...types] = words;
  const type = types.pop() ?? "";
  const descriptor = key[0] === METHOD_TAG ? `(${types.join("")})${type}` : type;
  return { owner: sourceTypeName(owner), name, descriptor };
}
