import type { Cursor } from "./cursor.js";
import type { DexFile } from "./dex-file.js";

export const ValueType = {
  Byte: 0x00,
  Short: 0x02,
  Char: 0x03,
  Int: 0x04,
  MethodType: 0x15,
  MethodHandle: 0x16,
  String: 0x17,
  Type: 0x18,
  Enum: 0x1b,
  Array: 0x1c,
  Annotation: 0x1d,
  Null: 0x1e,
  Boolean: 0x1f,
} as const;

/** An encoded value. A number's `index` is the number. An annotation's is its type, and its children have the `name` of an element. */
export interface Value {
  type: number;
  index: number;
  children: readonly Value[];
  name: number;
  /** Set on an annotation that is visible at run time. */
  isRuntime?: boolean;
}

const MAX_DEPTH = 32;
const NO_CHILDREN: readonly Value[] = [];

export function readArray(dex: DexFile, cursor: Cursor, withStrings = true, depth = 0): Value[] {
  const values: Value[] = [];
  for (let left = cursor.unsigned(); left > 0; left--) {
    const value = readValue(dex, cursor, withStrings, depth);
    if (value) values.push(value);
  }
  return values;
}

export function readAnnotation(dex: DexFile, cursor: Cursor, withStrings: boolean, depth = 0): Value {
  const index = cursor.unsigned();
  const children: Value[] = [];
  for (let left = cursor.unsigned(); left > 0; left--) {
    const name = cursor.unsigned();
    const element = readValue(dex, cursor, withStrings, depth);
    if (!element) continue;
    element.name = name;
    children.push(element);
  }
  return { type: ValueType.Annotation, index, children, name: 0 };
}

/** A value and everything inside it. */
export function flatten(value: Value): Value[] {
  return [value, ...value.children.flatMap(flatten)];
}

/** Undefined for a string that is not wanted. */
function readValue(dex: DexFile, cursor: Cursor, withStrings: boolean, depth: number): Value | undefined {
  if (depth > MAX_DEPTH) throw new Error("annotations nest too deeply");
  dex.spend(1);
  const header = cursor.byte();
  const type = header & 0x1f;
  if (type === ValueType.Annotation) return readAnnotation(dex, cursor, withStrings, depth + 1);
  if (type === ValueType.Array)
    return { type, index: 0, children: readArray(dex, cursor, withStrings, depth + 1), name: 0 };
  const isInHeader = type === ValueType.Null || type === ValueType.Boolean;
  const size = (header >> 5) + 1;
  let index = isInHeader ? header >> 5 : cursor.fixed(size);
  if (type === ValueType.String && !withStrings) return undefined;
  if (type <= ValueType.Int && type !== ValueType.Char) index = (index << (32 - 8 * size)) >> (32 - 8 * size);
  return { type, index, children: NO_CHILDREN, name: 0 };
}
