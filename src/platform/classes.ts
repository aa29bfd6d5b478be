import { getOrAdd, lazy } from "../collections.js";
import classTable from "./classes.tsv?raw";
import jdkMemberTable from "./jdk-members.tsv?raw";
import memberTable from "./members.tsv?raw";

export interface PlatformClass {
  name: string;
  /** A framework class is on every device. A library class is there only with the library. */
  location: "library" | "framework";
  in2018Stub: boolean;
  superName: string;
  interfaces: string[];
}

export interface PlatformMember {
  name: string;
  descriptor: string;
  access: string;
  isStatic: boolean;
}

function rowsOf(table: string): string[][] {
  return table
    .split("\n")
    .filter((line) => line !== "" && !line.startsWith("#"))
    .map((line) => line.split("\t"));
}

const classes = lazy(() => {
  const byName = new Map<string, PlatformClass>();
  for (const [name = "", location, inStub, superName = "", interfaces] of rowsOf(classTable)) {
    byName.set(name, {
      name,
      location: location === "library" ? "library" : "framework",
      in2018Stub: inStub === "yes",
      superName,
      interfaces: interfaces?.split(",") ?? [],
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
      .map(([, name = "", descriptor = "", access = "", modifier]) => ({
        name,
        descriptor,
        access,
        isStatic: modifier === "static",
      })),
  );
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
