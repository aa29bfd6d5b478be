// What Android has of java.* and javax.*, and from which API level.
import type { Member, MemberReference } from "../code/model.js";
import { packageOf } from "../code/names.js";
import { closureOf, groupBy, lazy } from "../collections.js";
import { type AndroidClass, classesFrom, rowsOf } from "./android-class.js";
import classTable from "./tables/java-classes.tsv?raw";
import jdkOnlyTable from "./tables/java-jdk-only.tsv?raw";
import memberTable from "./tables/java-members.tsv?raw";
import { XML } from "./xml.js";

/** The newest API level that the tables know. What they lack may come later. */
export const LAST_KNOWN_LEVEL = 36;
/** The level of what none of them has. */
export const NEVER = LAST_KNOWN_LEVEL + 1;

type LateMember = MemberReference & Pick<Member, "since">;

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

/** Whether a subclass inherits the member from this class on a JDK, and on no Android. */
export function isOnlyInJdk(reference: MemberReference): boolean {
  return membersLike(reference).some((it) => it.owner === reference.owner && it.since === NEVER);
}

/** Whether a class of Java's got such a member late, or never. A subclass can use that as its own. */
export function isLateMember(member: MemberReference): boolean {
  return membersLike(member).length > 0;
}

function membersLike({ name, descriptor }: MemberReference): LateMember[] {
  const named = lateMembers().get(name) ?? [];
  return named.filter((it) => it.descriptor === descriptor);
}

/** By their names. */
export const lateMembers = lazy(() => {
  const later = [...classes().values()].flatMap(laterMembersOf);
  const never = rowsOf(jdkOnlyTable).map(([owner = "", name = "", descriptor = ""]) => ({
    owner,
    name,
    descriptor,
    since: NEVER,
  }));
  return groupBy([...later, ...never], (it) => it.name);
});

function laterMembersOf({ code, since: ofClass = 0 }: AndroidClass): LateMember[] {
  return [...code.fields, ...code.methods]
    .filter((it) => it.name !== "<init>" && (it.since ?? 0) > ofClass)
    .map(({ name, descriptor, since }) => ({ owner: code.name, name, descriptor, since }));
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
