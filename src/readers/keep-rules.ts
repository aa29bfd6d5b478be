import { Flag } from "./calls/call-facts.js";

export interface Modifiers {
  /** Of several access modifiers, any one will do. */
  anyAccess: number;
  required: number;
  forbidden: number;
  annotation: RegExp | undefined;
}

export interface MemberPattern extends Modifiers {
  /** Tested against "name(type,type)". Undefined for a pattern that matches fields only. */
  method: RegExp | undefined;
}

export interface ClassPattern extends Modifiers {
  /** The first that matches decides. */
  names: { pattern: RegExp; isNegated: boolean }[];
  supertype: RegExp | undefined;
  members: MemberPattern[];
}

/** A ProGuard rule that stops a shrinker from removing code. */
export interface KeepRule {
  kind: "keep" | "keepclassmembers" | "keepclasseswithmembers";
  subject: ClassPattern;
  /** From an `-if` about the same class. One about another class is taken to hold. */
  condition: ClassPattern | undefined;
}

const FLAGS = new Map<string, number>([
  ...(["public", "private", "protected", "static", "final", "native", "abstract"] as const).map(
    (name) => [name, Flag[name]] as const,
  ),
  ...["synchronized", "volatile", "transient", "strictfp", "synthetic", "bridge", "varargs"].map(
    (name) => [name, 0] as const,
  ),
]);
const KINDS = new Map([
  ["class", 0],
  ["interface", Flag.interface],
  ["enum", Flag.enum],
  ["@interface", Flag.annotation],
]);
const ACCESS = Flag.public | Flag.private | Flag.protected;
const OPTION = /(?<![^\s}])-([a-z]+)((?:\s*,\s*[a-z]+)*)((?:[^{-]|(?<=\S)-)*)(?:\{([^}]*)\})?/g;
/** More would let a rule's regular expression run for ever. */
const MAX_WILDCARDS = 4;

/** What it does not understand it skips, since the shrinker is the judge of these files. */
export function parseKeepRules(text: string): KeepRule[] {
  const rules: KeepRule[] = [];
  let condition: ClassPattern | undefined;
  for (const [, kind, options = "", head = "", body = ""] of text.replace(/#.*/g, "").matchAll(OPTION)) {
    const isKeep = kind === "keep" || kind === "keepclassmembers" || kind === "keepclasseswithmembers";
    const subject = isKeep || kind === "if" ? classPattern(head, body) : undefined;
    if (isKeep && subject && !options.includes("allowshrinking"))
      rules.push({ kind, subject, condition: /\s(<1>\.?|<2>){1,2}\s*$/.test(head) ? condition : undefined });
    condition = kind === "if" ? subject : undefined;
  }
  return rules;
}

function classPattern(head: string, body: string): ClassPattern | undefined {
  const words = head
    .replace(/["']/g, "")
    .replace(/\s*,\s*/g, ",")
    .replace(/([!@])\s+/g, "$1")
    .trim()
    .split(/\s+/);
  const at = words.findIndex((word) => KINDS.has(word.replace("!", "")));
  const [names, relation, ...supertype] = words.slice(at + 1);
  if (at < 0 || !names) return undefined;
  return {
    ...modifiersIn(words.slice(0, at + 1)),
    names: names
      .split(",")
      .map((name) => ({ pattern: classNamePattern(name.replace("!", "")), isNegated: name.startsWith("!") })),
    supertype: relation ? classNamePattern(supertype.at(-1) ?? "*") : undefined,
    members: body.split(";").flatMap((member) => (member.trim() ? memberPattern(member) : [])),
  };
}

function memberPattern(text: string): MemberPattern {
  const [head = "", rest] = text.split("(");
  const words = head.trim().split(/\s+/);
  const name = words.pop() ?? "";
  const modifiers = modifiersIn(words);
  const hasType = words.some((word) => !word.startsWith("@") && !FLAGS.has(word.replace("!", "")));
  if (rest === undefined)
    return { ...modifiers, method: name === "<methods>" || (name === "*" && !hasType) ? /^/ : undefined };
  const types = (rest.split(")")[0] ?? "").replace(/\s/g, "");
  const parameters = /\.\.\.|[*%?<]/.test(types) ? ".*" : escaped(types);
  // A constructor can also be written with its class's name.
  const names = name === "<clinit>" ? name : !hasType && !name.includes("*") ? "<init>" : wildcards(name);
  return { ...modifiers, method: new RegExp(`^${names}\\(${parameters}\\)$`) };
}

function modifiersIn(words: readonly string[]): Modifiers {
  const modifiers: Modifiers = { anyAccess: 0, required: 0, forbidden: 0, annotation: undefined };
  for (const word of words) {
    const name = word.replace("!", "");
    const flag = FLAGS.get(name) ?? KINDS.get(name);
    if (flag === undefined)
      modifiers.annotation ??= word.startsWith("@") ? classNamePattern(word.slice(1)) : undefined;
    else modifiers[word.startsWith("!") ? "forbidden" : flag & ACCESS ? "anyAccess" : "required"] |= flag;
  }
  return modifiers;
}

function classNamePattern(name: string): RegExp {
  return new RegExp(`^${wildcards(name === "*" ? "**" : name)}$`);
}

function wildcards(name: string): string {
  const pieces = name.split(/(\*+|<\d+>|\?)/);
  const isCut = pieces.length > 2 * MAX_WILDCARDS + 1;
  const source = pieces
    .slice(0, 2 * MAX_WILDCARDS + 1)
    .map((piece, index) =>
      index % 2 === 0 ? escaped(piece) : piece === "?" ? "." : piece === "*" ? "[^.]*" : ".*",
    );
  return source.join("") + (isCut ? ".*" : "");
}

function escaped(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
}
