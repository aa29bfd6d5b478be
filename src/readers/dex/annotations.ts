import { getOrAdd } from "../../collections.js";
import type { ClassBuilder } from "../class-builder.js";
import type { DexFile } from "./dex-file.js";
import { flatten, readAnnotation, type Value, ValueType } from "./values.js";

const RUNTIME_VISIBILITY = 1;

/** A class's annotations, with the members' keyed by field or method index. */
export interface AnnotationDirectory {
  ofClass: Value[];
  ofFields: Map<number, Value[]>;
  ofMethods: Map<number, Value[]>;
}

export function readAnnotationDirectory(dex: DexFile, start: number): AnnotationDirectory {
  const directory: AnnotationDirectory = { ofClass: [], ofFields: new Map(), ofMethods: new Map() };
  if (start === 0) return directory;
  const readSet = (at: number): Value[] =>
    dex.list(at, 4).map((item) => {
      const cursor = dex.cursor(dex.u32(item));
      const isRuntime = cursor.byte() === RUNTIME_VISIBILITY;
      return Object.assign(readAnnotation(dex, cursor), { isRuntime });
    });
  const readParameterSets = (at: number): Value[] =>
    dex
      .list(at, 4)
      .flatMap((item) => readSet(dex.u32(item)))
      // A parameter's annotation is none of its method's.
      .map((annotation) => ({ ...annotation, isRuntime: undefined }));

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

/** Dex keeps throws clauses, signatures and the nesting of classes as annotations of its own. */
export function recordAnnotations(dex: DexFile, builder: ClassBuilder, annotations: readonly Value[]): void {
  let signature: string | undefined;
  for (const annotation of annotations) {
    const type = dex.descriptor(annotation.index);
    if (type === "Ldalvik/annotation/Signature;") {
      const parts = flatten(annotation).filter((value) => value.type === ValueType.String);
      const texts = parts.map((value) => dex.string(value.index));
      dex.spend(texts.reduce((length, text) => length + text.length, 0));
      signature = texts.join("");
    } else if (type === "Ldalvik/annotation/Throws;") {
      for (const thrown of typesIn(dex, annotation)) builder.types("throws", thrown);
    } else if (!type.startsWith("Ldalvik/annotation/")) {
      recordValue(dex, builder, annotation);
    }
  }
  if (signature !== undefined) builder.signature(signature);
}

/** The default values of an annotation type's elements, by name. */
export function elementDefaults(dex: DexFile, ofClass: readonly Value[]): Map<string, Value> {
  const holder = ofClass.find((it) => dex.descriptor(it.index) === "Ldalvik/annotation/AnnotationDefault;");
  return new Map(holder?.children[0]?.children.map((value) => [dex.string(value.name), value]));
}

export function recordValue(dex: DexFile, builder: ClassBuilder, value: Value): void {
  for (const type of typesIn(dex, value)) builder.types("annotation", type);
}

export function typesIn(dex: DexFile, value: Value): string[] {
  return flatten(value).flatMap(({ type, index }) => {
    if (type === ValueType.Enum) return [dex.field(index).descriptor];
    return type === ValueType.Type || type === ValueType.Annotation ? [dex.descriptor(index)] : [];
  });
}
