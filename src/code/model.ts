// One model of code. The decoders translate class files and dex into it, and everything else reads only this.
// Code is a register machine, as in dex. A class file's operand stack becomes the registers after its locals.
// Class names are binary names with dots. Where a type can be an array, an array is its descriptor.

/** One class, of the app or of Android. */
export interface ClassDef {
  readonly name: string;
  readonly isAndroids: boolean;
  /** Decoded when first asked for. */
  readonly code: ClassCode;
}

export interface ClassCode extends Declaration {
  name: string;
  superName?: string;
  interfaces: string[];
  sourceFile?: string;
  /** As source-map.ts reads it. */
  sourceMap?: string;
  fields: Field[];
  methods: Method[];
  search: CodeSearch;
}

/** What a class's code names, without a decoded body. Each answer may hold more than was asked for, and never less. */
export interface CodeSearch {
  members(): MemberReference[];
  methodsUsingMember(name: string): readonly Method[];
  /** With an instruction that names the class, or a member through it. */
  methodsUsingClass(name: string): readonly Method[];
  /** With a string or a class literal that has this text in it. */
  methodsLoading(part: string): readonly Method[];
}

export interface Declaration {
  /** Bits of `Access`. */
  flags: number;
  annotations: Annotation[];
  /** The generic signature. */
  signature?: string;
}

export interface Annotation {
  /** Undefined for the default value of an annotation's element. */
  type: string | undefined;
  /** The classes that its values name. */
  classes: string[];
  /** Of a parameter or a use of a type, it is "part". */
  retention: "runtime" | "class" | "part";
}

export interface Member {
  name: string;
  descriptor: string;
  flags: number;
  /** For a member of Android's that older versions lack: the API level on which it came. */
  since?: number;
}

export interface Field extends Member, Declaration {
  /** What a static field starts with, where no code stores that. */
  initialValue?: Instruction;
}

export interface Method extends Member, Declaration {
  throws: string[];
  /** Decodes the body anew, since most are needed once or never. Undefined for a method without one. */
  decodeBody?: () => Body;
}

export interface Body {
  /** In the order of `pc`, which several can share. */
  instructions: Instruction[];
  /** Of two that cover an instruction, the earlier is tried first. */
  handlers: Handler[];
  /** The register of each parameter, the receiver first. */
  parameters: number[];
  /** In the unit of `pc`: bytes for a class file, and 16 bits for dex. */
  size: number;
  lineAt(pc: number): number | undefined;
}

export interface Handler {
  start: number;
  end: number;
  target: number;
  /** Undefined for one that catches everything. */
  type: string | undefined;
}

export interface MemberReference {
  owner: string;
  name: string;
  descriptor: string;
}

/** In the order of both formats' opcodes. */
export const COMPARISONS = ["eq", "ne", "lt", "ge", "gt", "le"] as const;
export type Comparison = (typeof COMPARISONS)[number];

export interface Jump {
  /** One for each key, or one for a comparison that holds. The last is where the code goes otherwise. */
  targets: number[];
  /** With one operand, it is compared to 0. */
  comparison?: Comparison;
  keys?: number[];
}

export interface MethodHandle {
  op: MemberOp;
  member: MemberReference;
}

export type InvokeOp = "invoke-static" | "invoke-direct" | "invoke-super" | "invoke-virtual";
export type MemberOp = InvokeOp | "get" | "put" | "get-static" | "put-static";
export type TypeOp = "class-literal" | "new" | "array" | "cast" | "instanceof";

/** What each kind of instruction is about. */
type Subjects = Record<MemberOp, MemberReference> &
  Record<TypeOp, string> &
  Record<"move" | "caught" | "lock" | "return" | "throw", undefined> &
  // Of an array of objects, which is the first operand.
  Record<"get-element" | "put-element", undefined> &
  // The second operand, where that is a literal.
  Record<"and" | "or" | "xor", number | undefined> & {
    /** An int or a string. Null is 0. */
    constant: number | string;
    jump: Jump;
    "method-handle": MethodHandle;
    /** A descriptor. */
    "method-type": string;
    /** A lambda or a concatenation, with its descriptor. Its constants follow it, without results. */
    dynamic: string;
    /** Any other work. It can throw, and nothing is known about its result. */
    compute: undefined;
  };

export type Op = keyof Subjects;

export type Instruction<O extends Op = Op> = {
  [K in O]: {
    op: K;
    subject: Subjects[K];
    pc: number;
    /** The register that it writes, or NONE. */
    result: number;
    /** The registers that it reads: a receiver first, then one for each argument or stored value. */
    operands: readonly number[];
  };
}[O];

const NO_CODE: CodeSearch = {
  members: () => [],
  methodsUsingMember: () => [],
  methodsUsingClass: () => [],
  methodsLoading: () => [],
};

export function emptyClass(name: string): ClassCode {
  return { name, flags: 0, interfaces: [], annotations: [], fields: [], methods: [], search: NO_CODE };
}

export const NONE = -1;
export const NO_OPERANDS: readonly number[] = [];

/** Its `pc` is set by whoever puts it in a body. */
export function instruction<O extends Op>(
  op: O,
  subject: Subjects[O],
  result = NONE,
  operands = NO_OPERANDS,
): Instruction {
  return { op, subject, pc: 0, result, operands } as Instruction;
}

export function isInvoke(it: Instruction): it is Instruction<InvokeOp> {
  return (
    it.op === "invoke-virtual" ||
    it.op === "invoke-static" ||
    it.op === "invoke-direct" ||
    it.op === "invoke-super"
  );
}

export function isFieldAccess(it: Instruction): it is Instruction<Exclude<MemberOp, InvokeOp>> {
  return it.op === "get" || it.op === "put" || it.op === "get-static" || it.op === "put-static";
}

export function isTypeUse(it: Instruction): it is Instruction<TypeOp> {
  return (
    it.op === "new" ||
    it.op === "cast" ||
    it.op === "class-literal" ||
    it.op === "instanceof" ||
    it.op === "array"
  );
}

/** Whether it is Class.forName, or a class loader's loadClass. */
export function isLookup(it: Instruction): boolean {
  if (!isInvoke(it)) return false;
  const { owner, name, descriptor } = it.subject;
  if (name === "forName") return owner === "java.lang.Class";
  return name === "loadClass" && it.op !== "invoke-static" && descriptor.startsWith("(Ljava/lang/String;");
}

/** Of such a lookup. */
export function nameOperandOf({ op }: Instruction): number {
  return op === "invoke-static" ? 0 : 1;
}

export function isMethod({ descriptor }: { descriptor: string }): boolean {
  return descriptor.startsWith("(");
}

export function isStaticOp(op: Op): boolean {
  return op === "invoke-static" || op === "get-static" || op === "put-static";
}

/** The index of the first instruction at or after `pc`. */
export function indexAt({ instructions }: Body, pc: number): number {
  return countWhile(instructions.length, (at) => (instructions[at]?.pc ?? pc) < pc);
}

/** `rows` are pairs of a pc and the line that starts there, in the order of pcs. */
export function lineIn(rows: readonly number[], pc: number): number | undefined {
  const line = rows[2 * countWhile(rows.length / 2, (row) => (rows[2 * row] ?? pc) <= pc) - 1] ?? 0;
  return line > 0 ? line : undefined;
}

/** By binary search: for how many indexes a test holds that holds only for the first ones. */
function countWhile(length: number, holds: (index: number) => boolean): number {
  let low = 0;
  for (let high = length; low < high;) {
    const middle = (low + high) >>> 1;
    if (holds(middle)) low = middle + 1;
    else high = middle;
  }
  return low;
}
