// Translates a class of a dex file into the model.
import { Access } from "../../code/access.js";
import type { Annotation, ClassCode, Declaration, Field, Method } from "../../code/model.js";
import { classesIn } from "../../code/names.js";
import { sumOf } from "../../collections.js";
import type { ClassDefinition } from "./class-definition.js";
import { type DexFile, NO_INDEX } from "./dex-file.js";
import { loadValue, translate } from "./instructions.js";
import { DexSearch, type MethodCode } from "./search.js";
import { flatten, type Value, ValueType } from "./values.js";

/** Dex keeps throws clauses, signatures and the like as annotations in this package. */
const SYSTEM = "dalvik.annotation.";

export function decodeDexClass(dex: DexFile, definition: ClassDefinition): ClassCode {
  const { superclass, sourceFile, staticValues } = definition;
  const { ofClass, ofFields, ofMethods } = definition.annotations;
  const holder = systemAnnotation(dex, ofClass, "AnnotationDefault");
  const defaults = new Map(holder?.children[0]?.children.map((value) => [dex.string(value.name), value]));

  const fields = definition.fields.map(({ index, accessFlags: flags }, position): Field => {
    const { name, descriptor } = dex.field(index);
    const value = staticValues[position];
    const { annotations, signature } = declarationOf(dex, ofFields.get(index));
    return { name, descriptor, flags, annotations, signature, initialValue: value && loadValue(dex, value) };
  });
  const bodies: MethodCode[] = [];
  const methods = definition.methods.map(({ index, accessFlags: flags, code }): Method => {
    const { name, descriptor } = dex.method(index);
    const { annotations, signature } = declarationOf(dex, ofMethods.get(index));
    const thrown = systemAnnotation(dex, ofMethods.get(index), "Throws");
    const fallback = defaults.get(name);
    if (fallback)
      annotations.push({ type: undefined, classes: classesOf(dex, [fallback]), retention: "part" });
    const throws = classesOf(dex, thrown?.children ?? []);
    const decodeBody =
      code === 0 ? undefined : () => translate(dex, code, descriptor, (flags & Access.static) !== 0);
    const method = { name, descriptor, flags, annotations, signature, throws, decodeBody };
    if (code !== 0) bodies.push({ method, code });
    return method;
  });
  const { annotations, signature } = declarationOf(dex, ofClass);
  const [sourceMap] = systemAnnotation(dex, ofClass, "SourceDebugExtension")?.children ?? [];
  return {
    name: dex.className(definition.type),
    superName: dex.optionalClassName(superclass),
    interfaces: definition.interfaces.map((type) => dex.className(type)),
    sourceFile: sourceFile === NO_INDEX ? undefined : dex.string(sourceFile),
    sourceMap: sourceMap?.type === ValueType.String ? dex.string(sourceMap.index) : undefined,
    flags: definition.accessFlags,
    annotations,
    signature,
    fields,
    methods,
    search: new DexSearch(dex, bodies),
  };
}

function declarationOf(dex: DexFile, all: readonly Value[] = []): Omit<Declaration, "flags"> {
  const annotations = all.flatMap(({ index, children, isRuntime }): Annotation | [] => {
    const type = dex.className(index);
    const ofWhole = isRuntime ? "runtime" : "class";
    const retention = isRuntime === undefined ? "part" : ofWhole;
    return type.startsWith(SYSTEM) ? [] : { type, classes: classesOf(dex, children), retention };
  });
  const holder = systemAnnotation(dex, all, "Signature");
  const parts =
    holder &&
    flatten(holder).flatMap(({ type, index }) => (type === ValueType.String ? dex.string(index) : []));
  dex.spend(sumOf(parts ?? [], (text) => text.length));
  return { annotations, signature: parts?.join("") };
}

function systemAnnotation(dex: DexFile, all: readonly Value[] | undefined, name: string): Value | undefined {
  return all?.find(({ index }) => dex.className(index) === SYSTEM + name);
}

function classesOf(dex: DexFile, values: readonly Value[]): string[] {
  return values.flatMap(flatten).flatMap(({ type, index }) => {
    if (type === ValueType.Enum) return classesIn(dex.field(index).descriptor);
    return type === ValueType.Type || type === ValueType.Annotation ? classesIn(dex.descriptor(index)) : [];
  });
}
