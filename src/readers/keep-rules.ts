import { Access } from "../platform/access.js";

export interface Modifiers {
  /** Of several access modifiers, any one will do. */
  anyAccess: number;
  required: number;
  forbidden: number;
  annotation: string | undefined;
}

export interface MemberPattern extends Modifiers {
  /** As "name(type,type)", with wildcards. Undefined for a pattern that is not about methods. */
  method: string | undefined;
  field: string | undefined;
}

export interface ClassPattern extends Modifiers {
  /** The first that matches decides. */
  names: { pattern: string; isNegated: boolean }[];
  supertype: string | undefined;
  members: MemberPattern[];
}

/** A ProGuard rule that stops a shrinker from removing code. */
export interface KeepRule {
  kind: "keep" | "keepclassmembers" | "keepclasseswithmembers";
  subject: ClassPattern;
  /** From an `-if` before it. */
  condition: ClassPattern | undefined;
}

const FLAGS = new Map<string, number>([
  ...(["public", "private", "protected", "static", "final", "volatile", "native", "abstract"] as const).map(
    (name) => [name, Access[name]] as const,
  ),
  ...["synchronized", "transient", "strictfp", "synthetic", "bridge", "varargs"].map(
    (name) => [name, 0] as const,
  ),
]);
const KINDS = new Map([
  ["class", 0],
  ["interface", Access.interface],
  ["enum", Access.enum],
  ["@interface", Access.annotation],
]);
const VISIBILITY = Access.public | Access.private | Access.protected;
/** No rule has a word that starts with a dash, other than its option. */
const OPTION_START = /(?<![^\s}])-(?=[a-z])/;
const OPTION = /^([a-z]+)((?:,[a-z]+)*)([^{]*)(?:\{([^}]*))?/;

/** What it does not understand it skips, since the shrinker is the judge of these files. */
export function parseKeepRules(text: string): KeepRule[] {
  const rules: KeepRule[] = [];
  let condition: ClassPattern | undefined;
  const tidy = text.replace(/#.*/g, "").replace(/\s+/g, " ").replace(/ ?, ?/g, ",");
  for (const option of tidy.split(OPTION_START)) {
    const [, kind, options = "", head = "", body = ""] = OPTION.exec(option) ?? [];
    const isKeep = kind === "keep" || kind === "keepclassmembers" || kind === "keepclasseswithmembers";
    const subject = isKeep || kind === "if" ? classPattern(head, body) : undefined;
    if (isKeep && subject && !options.includes("allowshrinking")) rules.push({ kind, subject, condition });
    condition = kind === "if" ? subject : undefined;
  }
  return rules;
}

function classPattern(head: string, body: string): ClassPattern | undefined {
  const words = head
    .replace(/["']/g, "")
    .replace(/([!@]) /g, "$1")
    .trim()
    .split(" ");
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
  const words = head.trim().split(" ");
  const name = words.pop() ?? "";
  const modifiers = modifiersIn(words);
  const hasType = words.some((word) => !word.startsWith("@") && !FLAGS.has(word.replace("!", "")));
  if (rest === undefined) {
    const isOfMethods = name === "<methods>" || (name === "*" && !hasType);
    const field = name === "<methods>" ? undefined : name === "<fields>" ? "*" : name;
    return { ...modifiers, method: isOfMethods ? "**" : undefined, field };
  }
  const types = (rest.split(")")[0] ?? "").replaceAll(" ", "");
  // A constructor can also be written with its class's name.
  const method = name === "<clinit>" ? name : !hasType && !name.includes("*") ? "<init>" : name;
  return {
    ...modifiers,
    method: `${method}(${/\.\.\.|[*%?<]/.test(types) ? "**" : types})`,
    field: undefined,
  };
}

function modifiersIn(words: readonly string[]): Modifiers {
  const modifiers: Modifiers = { anyAccess: 0, required: 0, forbidden: 0, annotation: undefined };
  for (const word of words) {
    const name = word.replace("!", "");
    const flag = FLAGS.get(name) ?? KINDS.get(name);
    if (flag === undefined)
      modifiers.annotation ??= word.startsWith("@") ? classNamePattern(word.slice(1)) : undefined;
    else modifiers[word.startsWith("!") ? "forbidden" : flag & VISIBILITY ? "anyAccess" : "required"] |= flag;
  }
  return modifiers;
}

function classNamePattern(name: string): string {
  return name === "*" ? "**" : name;
}
