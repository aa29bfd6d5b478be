// What is known of the rest of Android, whose classes the scan does not have.
import { lazy } from "../collections.js";
import { rowsOf } from "./android-class.js";
import frameworkTable from "./tables/framework-superclasses.tsv?raw";

const superclasses = lazy(
  () => new Map(rowsOf(frameworkTable).map(([name = "", superName]) => [name, superName])),
);

/** For one of Android's components, views, preferences, fragments and dialogs: its superclasses, other than Object. */
export function frameworkSuperclassesOf(name: string): string[] {
  const superName = superclasses().get(name);
  return superName === undefined ? [] : [superName, ...frameworkSuperclassesOf(superName)];
}
