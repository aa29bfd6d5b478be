// Translates a class file into the model.
import { Access } from "../../code/access.js";
import type { Annotation, ClassCode, Declaration, Field, Method } from "../../code/model.js";
import { classesIn, parameterSizes } from "../../code/names.js";
import type { ConstantPool } from "./constant-pool.js";
import { loadConstant } from "./constants.js";
import { translate } from "./instructions.js";
import type { Annotation as Parsed, Attribute, ClassFile, ElementValue, Member } from "./structure.js";

const RETENTIONS = new Map<string, Annotation["retention"]>([
  ["RuntimeVisibleAnnotations", "runtime"],
  ["RuntimeInvisibleAnnotations", "class"],
]);

export function decodeClassFile(file: ClassFile, pool: ConstantPool): ClassCode {
  const sourceFile = file.attributes.find((it) => it.sourcefile_index)?.sourcefile_index;
  const { annotations, signature } = declarationOf(file.attributes, pool);
  return {
    name: pool.className(file.this_class),
    superName: file.super_class === 0 ? undefined : pool.className(file.super_class),
    interfaces: file.interfaces.map((index) => pool.className(index)),
    sourceFile: sourceFile === undefined ? undefined : pool.text(sourceFile),
    flags: file.access_flags,
    annotations,
    signature,
    fields: file.fields.map((field) => fieldOf(field, file, pool)),
    methods: file.methods.map((method) => methodOf(method, file, pool)),
  };
}

function fieldOf(field: Member, file: ClassFile, pool: ConstantPool): Field {
  const { access_flags: flags, attributes } = field;
  const constant = attributes.find((it) => it.constantvalue_index)?.constantvalue_index;
  const { annotations, signature } = declarationOf(attributes, pool);
  return {
    name: pool.text(field.name_index),
    descriptor: pool.text(field.descriptor_index),
    flags,
    annotations,
    signature,
    initialValue: constant && flags & Access.static ? loadConstant(file, pool, constant, 0)[0] : undefined,
  };
}

function methodOf(method: Member, file: ClassFile, pool: ConstantPool): Method {
  const { access_flags: flags, attributes } = method;
  const descriptor = pool.text(method.descriptor_index);
  const code = attributes.find((it) => it.code)?.code;
  const thrown = attributes.find((it) => it.exception_index_table)?.exception_index_table ?? [];
  const { annotations, signature } = declarationOf(
    code?.attributes.length ? [...attributes, ...code.attributes] : attributes,
    pool,
  );
  return {
    name: pool.text(method.name_index),
    descriptor,
    flags,
    annotations,
    signature,
    throws: thrown.map((index) => pool.className(index)),
    decodeBody: code && (() => translate(code, parametersOf(descriptor, flags), file, pool)),
  };
}

function parametersOf(descriptor: string, flags: number): number[] {
  let next = 0;
  return [...(flags & Access.static ? [] : [1]), ...parameterSizes(descriptor)].map(
    (size) => (next += size) - size,
  );
}

function declarationOf(attributes: readonly Attribute[], pool: ConstantPool): Omit<Declaration, "flags"> {
  const annotations: Annotation[] = [];
  let signature: string | undefined;
  for (const attribute of attributes) {
    if (attribute.code) continue;
    if (attribute.signature_index !== undefined) signature ??= pool.text(attribute.signature_index);
    if (attribute.default_value)
      annotations.push({
        type: undefined,
        classes: classesOf(attribute.default_value, pool),
        retention: "part",
      });
    const parsed =
      attribute.annotations ?? attribute.parameter_annotations?.flatMap((it) => it.annotations) ?? [];
    for (const annotation of parsed) {
      const [type, ...classes] = namedBy(annotation, pool);
      const retention = RETENTIONS.get(pool.text(attribute.attribute_name_index ?? 0)) ?? "part";
      annotations.push({ type, classes, retention });
    }
  }
  return { annotations, signature };
}

/** Its own type comes first. */
function namedBy({ type_index, element_value_pairs: pairs }: Parsed, pool: ConstantPool): string[] {
  return [
    classesIn(pool.text(type_index))[0] ?? "",
    ...pairs.flatMap((it) => classesOf(it.element_value, pool)),
  ];
}

function classesOf({ value }: ElementValue, pool: ConstantPool): string[] {
  if (value.annotation) return namedBy(value.annotation, pool);
  if (value.array_value) return value.array_value.values.flatMap((it) => classesOf(it, pool));
  const index = value.enum_const_value?.type_name_index ?? value.class_info_index;
  return index === undefined ? [] : classesIn(pool.text(index));
}
