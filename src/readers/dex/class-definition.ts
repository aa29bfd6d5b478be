import { type AnnotationDirectory, readAnnotationDirectory } from "./annotations.js";
import type { DexFile } from "./dex-file.js";
import { readArray, type Value } from "./values.js";

export interface MemberDefinition {
  /** Into the field or the method table. */
  index: number;
  accessFlags: number;
  /** The offset of a method's code, or 0. */
  code: number;
}

/** A class by its indexes, with no name decoded yet. */
export interface ClassDefinition {
  type: number;
  accessFlags: number;
  /** This and `sourceFile` can be NO_INDEX. */
  superclass: number;
  interfaces: number[];
  sourceFile: number;
  annotations: AnnotationDirectory;
  /** The static ones first, in the order of `staticValues`. */
  fields: MemberDefinition[];
  methods: MemberDefinition[];
  staticValues: Value[];
}

export function readClassDefinition(dex: DexFile, classIndex: number): ClassDefinition {
  const start = dex.classes.offsetOf(classIndex);
  const word = (index: number): number => dex.u32(start + 4 * index);
  const definition: ClassDefinition = {
    type: word(0),
    accessFlags: word(1),
    superclass: word(2),
    interfaces: dex.typeList(word(3)),
    sourceFile: word(4),
    annotations: readAnnotationDirectory(dex, word(5)),
    fields: [],
    methods: [],
    staticValues: word(7) === 0 ? [] : readArray(dex, dex.cursor(word(7))),
  };
  if (word(6) === 0) return definition;

  // Two lists of fields and two of methods. Each holds the differences between indexes.
  const cursor = dex.cursor(word(6));
  [cursor.unsigned(), cursor.unsigned(), cursor.unsigned(), cursor.unsigned()].forEach((count, list) => {
    dex.spend(count);
    const isOfMethods = list >= 2;
    for (let index = 0, left = count; left > 0; left--) {
      index += cursor.unsigned();
      const member = { index, accessFlags: cursor.unsigned(), code: isOfMethods ? cursor.unsigned() : 0 };
      (isOfMethods ? definition.methods : definition.fields).push(member);
    }
  });
  return definition;
}
