// The parts of java-class-tools' result that are used here. Its own typings have no discriminants, so
// each use of them would need a cast. Field names are those of the JVM specification, chapter 4.

export interface ElementValue {
  value: {
    enum_const_value?: { type_name_index: number };
    class_info_index?: number;
    array_value?: { values: ElementValue[] };
    annotation?: Annotation;
  };
}

export interface Annotation {
  type_index: number;
  element_value_pairs: { element_value: ElementValue }[];
}

/** A method's body, in a leaner form than the library's. */
export interface Code {
  bytes: Uint8Array;
  maxLocals: number;
  handlers: { start: number; end: number; target: number; type: number }[];
  /** The rows of each LineNumberTable. */
  lineTables: Buffer[];
  attributes: Attribute[];
}

export interface BootstrapMethod {
  bootstrap_method_ref: number;
  bootstrap_arguments: number[];
}

/** Which fields are present tells which attribute it is. */
export interface Attribute {
  attribute_name_index?: number;
  constantvalue_index?: number;
  code?: Code;
  exception_index_table?: number[];
  signature_index?: number;
  sourcefile_index?: number;
  annotations?: Annotation[];
  parameter_annotations?: { annotations: Annotation[] }[];
  default_value?: ElementValue;
  bootstrap_methods?: BootstrapMethod[];
}

export interface Member {
  access_flags: number;
  name_index: number;
  descriptor_index: number;
  attributes: Attribute[];
}

export interface ClassFile {
  access_flags: number;
  this_class: number;
  super_class: number;
  interfaces: number[];
  fields: Member[];
  methods: Member[];
  attributes: Attribute[];
}
