import { getOrAdd, lazy } from "../collections.js";
import { Access } from "./access.js";
import classTable from "./tables/apache-classes.tsv?raw";
import frameworkTable from "./tables/framework-superclasses.tsv?raw";
import jdkMemberTable from "./tables/jdk-members.tsv?raw";
import memberTable from "./tables/apache-members.tsv?raw";

export interface PlatformClass {
  name: string;
  /** A framework class is on every device. A library class is there only with the library. */
  location: "library" | "framework";
  in2018Stub: boolean;
  superName: string;
  interfaces: string[];
  flags: number;
}

export interface PlatformMember {
  name: string;
  descriptor: string;
  flags: number;
}

function rowsOf(table: string): string[][] {
  return table
    .split("\n")
    .filter((line) => line !== "" && !line.startsWith("#"))
    .map((line) => line.split("\t"));
}

function flagsOf(modifiers: readonly string[]): number {
  const flags: Record<string, number | undefined> = Access;
  return modifiers.reduce((all, name) => all | (flags[name] ?? 0), 0);
}

const classes = lazy(() => {
  const byName = new Map<string, PlatformClass>();
  for (const [name = "", location, inStub, superName = "", interfaces, ...modifiers] of rowsOf(classTable)) {
    byName.set(name, {
      name,
      location: location === "library" ? "library" : "framework",
      in2018Stub: inStub === "yes",
      superName,
      interfaces: interfaces ? interfaces.split(",") : [],
      flags: flagsOf(modifiers),
    });
  }
  return byName;
});

/** Each class's rows, which are parsed only for the classes that a scan asks about. */
const memberRows = lazy(
  () => new Map(memberTable.split(/\n(?!\t)/).map((block) => [block.split("\n", 1)[0], block])),
);
const members = new Map<string, PlatformMember[]>();

const jdkMembers = lazy(() => new Map(rowsOf(jdkMemberTable).map(([type, ...names]) => [type, names])));

const frameworkSuperclasses = lazy(
  () => new Map(rowsOf(frameworkTable).map(([name, above]) => [name, above])),
);

/** For one of Android's classes that apps extend: those above it, other than Object. */
export function frameworkSuperclassesOf(name: string): string[] {
  const above = frameworkSuperclasses().get(name);
  return above === undefined ? [] : [above, ...frameworkSuperclassesOf(above)];
}

export function platformClass(name: string): PlatformClass | undefined {
  return classes().get(name);
}

export function isLibraryClass(name: string): boolean {
  return platformClass(name)?.location === "library";
}

/** The members that a platform class declares, or undefined where they are unknown. */
export function platformMembers(className: string): PlatformMember[] | undefined {
  const block = memberRows().get(className);
  if (block === undefined) return undefined;
  return getOrAdd(members, className, () =>
    rowsOf(block)
      .slice(1)
      .map(([, name = "", descriptor = "", ...modifiers]) => ({
        name,
        descriptor,
        flags: flagsOf(modifiers),
      })),
  );
}

/** Whether it is a JDK class other than Object that one of Android's Apache classes can descend from. */
export function isJdkSuperclass(name: string): boolean {
  return /^java\..*(Throwable|Exception|Error|Stream|Thread|Reference)$/.test(name);
}

/** False only when `type` is a JDK type that is known to pass on nothing of this name. */
export function mayInheritFrom(type: string, memberName: string): boolean {
  return jdkMembers().get(type)?.includes(memberName) ?? true;
}

const overridable = new Map<string, ReadonlySet<string> | undefined>();

/** The names that a subtype of a JDK or watched class can override. Undefined where they are unknown. */
export function overridableNames(type: string): ReadonlySet<string> | undefined {
  if (!overridable.has(type)) overridable.set(type, findOverridable(type));
  return overridable.get(type);
}

function findOverridable(type: string): ReadonlySet<string> | undefined {
  const [header, members] = [platformClass(type), platformMembers(type)];
  if (!header || !members) return jdkMembers().has(type) ? new Set(jdkMembers().get(type)) : undefined;
  const inherited = [header.superName || "java.lang.Object", ...header.interfaces]
    .filter(Boolean)
    .map(overridableNames);
  if (inherited.includes(undefined)) return undefined;
  return new Set([...members.map((it) => it.name), ...inherited.flatMap((names) => [...(names ?? [])])]);
}
