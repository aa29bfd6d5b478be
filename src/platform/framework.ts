// What is known of the JDK and of the rest of Android, whose classes the scan does not have.
import { lazy } from "../collections.js";
import { rowsOf } from "./android-class.js";
import frameworkTable from "./tables/framework-superclasses.tsv?raw";
import jdkMemberTable from "./tables/jdk-members.tsv?raw";

export const MAPS_PACKAGES = ["com.google.android.gms.maps", "com.google.android.libraries.maps"];

const jdkMembers = lazy(
  () => new Map(rowsOf(jdkMemberTable).map(([type, ...names]) => [type, new Set(names)])),
);
const superclasses = lazy(
  () => new Map(rowsOf(frameworkTable).map(([name = "", superName]) => [name, superName])),
);

/** For one of Android's components, views, preferences, fragments and dialogs: its superclasses, other than Object. */
export function frameworkSuperclassesOf(name: string): string[] {
  const superName = superclasses().get(name);
  return superName === undefined ? [] : [superName, ...frameworkSuperclassesOf(superName)];
}

/** Whether it is a JDK class other than Object that one of a library's classes can descend from. */
export function isJdkSuperclass(name: string): boolean {
  return /^java\..*(Throwable|Exception|Error|Stream|Thread|Reference)$/.test(name);
}

/** Whether a JDK type passes on a member of this name. Undefined where that is not known. */
export function passesOn(type: string, memberName: string): boolean | undefined {
  return jdkMembers().get(type)?.has(memberName);
}
