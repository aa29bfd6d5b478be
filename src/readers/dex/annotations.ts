import { getOrAdd } from "../../collections.js";
import type { DexFile } from "./dex-file.js";
import { readAnnotation, type Value } from "./values.js";

const Visibility = { runtime: 1, system: 2 } as const;

/** A class's annotations, with the members' keyed by field or method index. */
export interface AnnotationDirectory {
  ofClass: Value[];
  ofFields: Map<number, Value[]>;
  ofMethods: Map<number, Value[]>;
}

export function readAnnotationDirectory(dex: DexFile, start: number): AnnotationDirectory {
  const directory: AnnotationDirectory = { ofClass: [], ofFields: new Map(), ofMethods: new Map() };
  if (start === 0) return directory;
  const readSet = (at: number, isOfParameter = false): Value[] =>
    dex.list(at, 4).map((item) => {
      const cursor = dex.cursor(dex.u32(item));
      const visibility = cursor.byte();
      const isRuntime = visibility === Visibility.runtime;
      // Only the system's annotations have strings that matter, such as a signature. Kotlin's metadata has very many.
      const annotation = readAnnotation(dex, cursor, visibility === Visibility.system);
      // A parameter's annotation is none of its method's.
      annotation.isRuntime = isOfParameter ? undefined : isRuntime;
      return annotation;
    });
  const readParameterSets = (at: number): Value[] =>
    dex.list(at, 4).flatMap((item) => readSet(dex.u32(item), true));

  directory.ofClass = readSet(dex.u32(start));
  let at = start + 16;
  const readRows = (count: number, byMember: Map<number, Value[]>, read: typeof readSet): void => {
    dex.spend(count);
    for (const end = at + 8 * count; at < end; at += 8) {
      const annotations = getOrAdd(byMember, dex.u32(at), () => []);
      for (const annotation of read(dex.u32(at + 4))) annotations.push(annotation);
    }
  };
  readRows(dex.u32(start + 4), directory.ofFields, readSet);
  readRows(dex.u32(start + 8), directory.ofMethods, readSet);
  readRows(dex.u32(start + 12), directory.ofMethods, readParameterSets);
  return directory;
}
