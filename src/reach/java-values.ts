// The few members of Java's through which a probe's answer passes.
import type { MemberReference } from "../code/model.js";
import { SYSTEM_PROPERTIES } from "../platform/java.js";
import { FALSE, mapped, PROPERTY_VALUES, TRUE, union, type Value } from "./constants.js";

type Operand = (which: number) => Value;

const MEMBERS = new Map<string, (operand: Operand) => Value>([
  ["java.lang.Boolean.TRUE", () => [TRUE]],
  ["java.lang.Boolean.FALSE", () => [FALSE]],
  [
    "java.lang.Boolean.valueOf",
    (operand) => mapped(operand(0), (it) => (typeof it === "number" ? [FALSE, TRUE][it] : undefined)),
  ],
  ["java.lang.Boolean.booleanValue", unboxed],
  [
    "java.lang.System.getProperty",
    (operand) => mapped(operand(0), (it) => (typeof it === "string" ? SYSTEM_PROPERTIES.get(it) : undefined)),
  ],
  ["java.lang.Object.equals", ofStrings((a, b) => a === b)],
  ["java.lang.String.equals", ofStrings((a, b) => a === b)],
  ["java.lang.String.equalsIgnoreCase", ofStrings((a, b) => a.toLowerCase() === b.toLowerCase())],
  ["java.lang.String.contains", ofStrings((a, b) => a.includes(b))],
]);

/** What a field holds or a method returns. Undefined for any other member. */
export function ofJavaMember({ owner, name }: MemberReference, operand: Operand): Value {
  return owner.startsWith("java.lang.") ? MEMBERS.get(`${owner}.${name}`)?.(operand) : undefined;
}

/** On null it throws, and gives nothing. */
function unboxed(operand: Operand): Value {
  const objects = operand(0)?.filter((it) => it !== 0);
  return mapped(objects, (it) => (typeof it === "object" ? it.boxed : undefined));
}

/** Only where one side is a property's value, which spares following every string that is compared. */
function ofStrings(test: (a: string, b: string) => boolean): (operand: Operand) => Value {
  return (operand) =>
    union(operand(0), (a) =>
      typeof a === "string" && PROPERTY_VALUES.has(a)
        ? mapped(operand(1), (b) => (typeof b === "string" ? Number(test(a, b)) : undefined))
        : undefined,
    );
}
