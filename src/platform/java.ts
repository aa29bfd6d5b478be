// What Android has of java.* and javax.*, and from which API level.
import type { MemberReference } from "../code/model.js";
import { packageOf } from "../code/names.js";
import { closureOf, groupBy, lazy } from "../collections.js";
import { type AndroidClass, classesFrom, rowsOf } from "./android-class.js";
import classTable from "./tables/java-classes.tsv?raw";
import lateTable from "./tables/java-late-members.tsv?raw";
import memberTable from "./tables/java-members.tsv?raw";
import { XML } from "./xml.js";

/** The newest API level that the tables know. What they lack may come later. */
export const LAST_KNOWN_LEVEL = 36;
/** The level of what none of them has. */
export const NEVER = LAST_KNOWN_LEVEL + 1;

const classes = classesFrom(classTable, memberTable);
const packages = lazy(() => new Set(Array.from(classes().keys(), packageOf)));

/** Whether it is for these tables to say if Android has the class. JAXP has tables of its own. */
export function isJavaName(className: string): boolean {
  if (!className.startsWith("java")) return false;
  return className[4] === "." || (className.startsWith("javax.") && !isOfJaxp(className));
}

function isOfJaxp(className: string): boolean {
  return className.startsWith("javax.xml.") && XML.packages.some((it) => className.startsWith(`${it}.`));
}

export function javaClass(name: string): AndroidClass | undefined {
  return name.startsWith("java") ? classes().get(name) : undefined;
}

/** For a member as a log names it. Without a descriptor, the newest of that name. Undefined if it was always there. */
export function levelOfJavaMember(
  owner: string,
  name: string,
  descriptor: string | undefined,
): number | undefined {
  const supertypesOf = (it: string): string[] => {
    const { superName = "", interfaces = [] } = javaClass(it)?.code ?? {};
    return [superName, ...interfaces];
  };
  for (const type of closureOf([owner], supertypesOf)) {
    const { fields = [], methods = [] } = javaClass(type)?.code ?? {};
    const members = [...fields, ...methods].filter(
      (it) => it.name === name && it.descriptor === (descriptor ?? it.descriptor),
    );
    if (members.length > 0) return Math.max(...members.map((it) => it.since ?? 0)) || undefined;
  }
  return NEVER;
}

/** The tables are the public SDK. In its packages, a device has private classes too. */
export function mayBePrivate(className: string): boolean {
  return !javaClass(className) && packages().has(packageOf(className));
}

/** By their names: the members that a class of Java's got late, or never. A subclass can use one as its own. */
export const lateMembers = lazy(() => {
  const members = rowsOf(lateTable).map(([name = "", descriptor, ...jdkOwners]) => ({
    name,
    descriptor,
    jdkOwners,
  }));
  return groupBy(members, (it) => it.name);
});

export function isLateMember(reference: MemberReference): boolean {
  return lateMemberLike(reference) !== undefined;
}

/** Whether the class has the member on a JDK, and on no Android. */
export function isOnlyInJdk(reference: MemberReference): boolean {
  return lateMemberLike(reference)?.jdkOwners.includes(reference.owner) === true;
}

function lateMemberLike({ name, descriptor }: MemberReference): { jdkOwners: string[] } | undefined {
  const named = lateMembers().get(name);
  return named?.find((it) => it.descriptor === descriptor);
}

/** The Maven modules that supply what no Android has. test/real holds each pattern to its jar. */
export const JAVA_MODULES: [RegExp, string][] = [
  [/^javax\.xml\.stream\./, "javax.xml.stream:stax-api:1.0-2"],
  [/^javax\.xml\.bind\./, "javax.xml.bind:jaxb-api:2.3.1"],
  [/^javax\.inject\./, "javax.inject:javax.inject:1"],
];

/** What System.getProperty gives on every device. Libraries tell Android from a JVM by these. */
export const SYSTEM_PROPERTIES = new Map([
  ["java.vm.name", "Dalvik"],
  ["java.runtime.name", "Android Runtime"],
  ["java.vendor", "The Android Project"],
  ["java.vm.vendor", "The Android Project"],
]);
