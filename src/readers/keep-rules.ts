// ProGuard's keep rules, as R8 reads them. Names and types keep their wildcards.
import { Access } from "../code/access.js";

export interface Modifiers {
  /** Of several access modifiers, any one will do. */
  anyAccess: number;
  required: number;
  forbidden: number;
  annotations: string[];
}

export interface MemberPattern extends Modifiers {
  of: "methods" | "fields" | "both";
  name: string;
  /** Of a field, or of a method's result. */
  type: string;
  parameters: string[];
}

export interface ClassPattern extends Modifiers {
  /** The first that matches decides. */
  names: { pattern: string; isNegated: boolean }[];
  supertype: { name: string; annotations: string[] } | undefined;
  members: MemberPattern[];
}

/** A rule that stops a shrinker from removing code. */
export interface KeepRule {
  kind: "keep" | "keepclassmembers" | "keepclasseswithmembers";
  subject: ClassPattern;
  /** From an `-if` before it. */
  condition: ClassPattern | undefined;
}

export const ANY_TYPE = "***";
export const ANY_PARAMETERS = "...";

const MODIFIERS = new Map<string, number>(Object.entries(Access));
const KINDS = new Map([
  ["class", 0],
  ["interface", Access.interface],
  ["enum", Access.enum],
  ["@interface", Access.annotation],
]);
const VISIBILITY = Access.public | Access.private | Access.protected;
/** No rule has a word that starts with a dash, other than its option. */
const OPTION_START = /(?<![^\s}])-(?=[a-z])/;
const OPTION = /^([a-z]+)((?:,[a-z]+)*)([^{]*)(?:\{([^}]*)(\}?))?/;

/** `unparsed` has the start of each keep rule that makes no sense. Other options are the shrinker's business. */
export function parseKeepRules(text: string): { rules: KeepRule[]; unparsed: string[] } {
  const [rules, unparsed]: [KeepRule[], string[]] = [[], []];
  let condition: ClassPattern | undefined;
  const tidy = text.replace(/#.*/g, "").replace(/\s+/g, " ").replace(/ ?, ?/g, ",");
  for (const option of tidy.split(OPTION_START)) {
    const [, kind, options = "", head = "", body = "", closing] = OPTION.exec(option) ?? [];
    const isKeep = kind === "keep" || kind === "keepclassmembers" || kind === "keepclasseswithmembers";
    const subject = (isKeep || kind === "if") && closing !== "" ? classPattern(head, body) : undefined;
    if ((isKeep || kind === "if") && !subject) unparsed.push(`-${option.slice(0, 60).trim()}`);
    if (isKeep && subject && !options.includes("allowshrinking")) rules.push({ kind, subject, condition });
    condition = kind === "if" ? subject : undefined;
  }
  return { rules, unparsed };
}

function wordsOf(text: string): string[] {
  return text
    .replace(/["']/g, "")
    .replace(/([!@]) /g, "$1")
    .trim()
    .split(" ");
}

function classPattern(head: string, body: string): ClassPattern | undefined {
  const words = wordsOf(head);
  const at = words.findIndex((word) => KINDS.has(word.replace("!", "")));
  const [names, relation, ...supertype] = words.slice(at + 1);
  if (at < 0 || !names || (relation && !/^(extends|implements)$/.test(relation))) return undefined;
  return {
    ...modifiersIn(words.slice(0, at + 1)),
    names: names
      .split(",")
      .map((name) => ({ pattern: classNamePattern(name.replace("!", "")), isNegated: name.startsWith("!") })),
    supertype: relation
      ? { name: classNamePattern(supertype.at(-1) ?? "*"), annotations: modifiersIn(supertype).annotations }
      : undefined,
    members: body.split(";").flatMap((member) => (member.trim() ? memberPattern(member) : [])),
  };
}

function memberPattern(text: string): MemberPattern {
  const [head = "", list] = text.split(/[()]/);
  const words = wordsOf(head);
  const name = words.pop() ?? "";
  const type = words.find((word) => !word.startsWith("@") && !MODIFIERS.has(word.replace("!", "")));
  const pattern = {
    ...modifiersIn(words),
    name,
    type: classNamePattern(type ?? ANY_TYPE),
    parameters: [ANY_PARAMETERS],
  };
  if (name === "<methods>" || name === "<fields>")
    return { ...pattern, name: "*", of: name === "<fields>" ? "fields" : "methods" };
  if (list === undefined) return { ...pattern, of: type ? "fields" : "both" };
  const parameters = list.replaceAll(" ", "").split(",").filter(Boolean).map(classNamePattern);
  // A constructor can also be written with its class's name.
  const isConstructor = !type && name !== "<clinit>" && !name.includes("*");
  return { ...pattern, of: "methods", name: isConstructor ? "<init>" : name, parameters };
}

function modifiersIn(words: readonly string[]): Modifiers {
  const modifiers: Modifiers = { anyAccess: 0, required: 0, forbidden: 0, annotations: [] };
  for (const word of words) {
    const name = word.replace("!", "");
    const flag = KINDS.get(name) ?? MODIFIERS.get(name);
    if (flag !== undefined)
      modifiers[word.startsWith("!") ? "forbidden" : flag & VISIBILITY ? "anyAccess" : "required"] |= flag;
    else if (word.startsWith("@")) modifiers.annotations.push(classNamePattern(word.slice(1)));
  }
  return modifiers;
}

function classNamePattern(name: string): string {
  return name === "*" ? "**" : name;
}
