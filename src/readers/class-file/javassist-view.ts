import {
  type AttributeInfo,
  type CodeAttributeInfo,
  ConstantType,
  type LineNumberTableAttributeInfo,
  type MethodInfo,
} from "java-class-tools";
import { classesIn, elementClass, sourceTypeName } from "../../code/names.js";
import type { JavassistView } from "../../code/sites.js";
import { distinct } from "../../collections.js";
import type { Libraries } from "../../platform/libraries.js";
import type { ClassStructure } from "./structure.js";

// The package's typings do not match what it gives for annotations.
interface Annotated extends AttributeInfo {
  annotations?: Annotation[];
  parameter_annotations?: { annotations: Annotation[] }[];
}

interface Annotation {
  type_index: number;
  element_value_pairs: { element_value: ElementValue }[];
}

interface ElementValue {
  value: {
    enum_const_value?: { type_name_index: number };
    class_info_index?: number;
    annotation?: Annotation;
    array_value?: { values: ElementValue[] };
  };
}

/**
 * What Javassist 3.27 gives as `CtClass.getRefClasses()`, and as the `MethodCall`s of declared methods.
 * It counts constants that no code uses, and overlooks signatures and annotation defaults.
 */
export function javassistView(structure: ClassStructure, libraries: Libraries): JavassistView | undefined {
  const { constant_pool: pool, fields, methods } = structure.file;
  const descriptors = [
    ...[...fields, ...methods].map((it) => it.descriptor_index),
    ...structure.allAttributes().flatMap(annotationsIn).flatMap(descriptorsInAnnotation),
  ];
  const classes = [
    ...pool.flatMap((_, index) => classesOfConstant(structure, index)),
    ...descriptors.flatMap((it) => classesIn(structure.text(it))),
  ].filter((it) => libraries.includes(it));
  if (classes.length === 0) return undefined;
  const calls = methods.flatMap((it) => callsIn(it, structure)).filter((it) => libraries.includes(it.owner));
  return { classes: distinct(classes), calls };
}

function classesOfConstant(structure: ClassStructure, index: number): string[] {
  const constant = structure.file.constant_pool[index];
  if (constant?.tag === ConstantType.CLASS) return [elementClass(structure.className(index)) ?? ""];
  // A name and type has one, and so has a method type.
  const hasDescriptor = constant && "descriptor_index" in constant;
  return hasDescriptor ? classesIn(structure.text(Number(constant.descriptor_index))) : [];
}

function annotationsIn({
  annotations = [],
  parameter_annotations: ofParameters = [],
}: Annotated): Annotation[] {
  return [...annotations, ...ofParameters.flatMap((it) => it.annotations)];
}

/** As indexes into the constant pool. */
function descriptorsInAnnotation({ type_index: type, element_value_pairs: pairs }: Annotation): number[] {
  return [type, ...pairs.flatMap((it) => descriptorsInValue(it.element_value))];
}

function descriptorsInValue({ value }: ElementValue): number[] {
  if (value.annotation) return descriptorsInAnnotation(value.annotation);
  if (value.array_value) return value.array_value.values.flatMap(descriptorsInValue);
  const descriptor = value.enum_const_value?.type_name_index ?? value.class_info_index;
  return descriptor === undefined ? [] : [descriptor];
}

function callsIn(method: MethodInfo, structure: ClassStructure): JavassistView["calls"] {
  const code = structure.codeOf(method);
  if (!code || structure.text(method.name_index).startsWith("<")) return [];
  return structure
    .memberUsesIn(code)
    .filter((it) => it.isCall && it.name !== "<init>")
    .map((it) => ({ ...it, owner: it.owner.startsWith("[") ? sourceTypeName(it.owner) : it.owner }))
    .map(({ owner, name, descriptor, pc }) => ({ owner, method: name + descriptor, line: lineAt(code, pc) }));
}

/** Javassist takes the table as sorted, which it need not be. */
function lineAt({ attributes }: CodeAttributeInfo, pc: number): number {
  const rows = attributes
    .filter((it): it is LineNumberTableAttributeInfo => "line_number_table" in it)
    .flatMap((it) => it.line_number_table);
  const next = rows.findIndex((it) => pc < it.start_pc);
  const row = next < 0 ? rows.at(-1) : rows[Math.max(0, next - 1)];
  return row?.line_number ?? -1;
}
