import { distinct } from "../../collections.js";
import type { Element } from "./element.js";

const COMPONENT = /^(activity(-alias)?|service|receiver|provider)$/;
const PLACEHOLDER = /\$\{[^}]*\}/g;
const DOTTED_WORD = /[\p{L}\d_$]*(?:\.[\p{L}\d_$]+)+/gu;

/** SDKs name classes in any attribute, and Firebase inside a longer value. */
export function classNamesIn(root: Element): string[] {
  const wordsOf = (element: Element): string[] => [
    ...[...element.attributes.values()].flatMap(
      (value) => value.replace(PLACEHOLDER, "").match(DOTTED_WORD) ?? [],
    ),
    ...(element.name === "meta-data" ? [] : componentName(element, root)),
    ...element.children.flatMap(wordsOf),
  ];
  return distinct(wordsOf(root));
}

export function mainClassesIn(root: Element): string[] {
  const applications = root.children.filter((child) => child.name === "application");
  const isLauncher = (element: Element): boolean =>
    /^android\.intent\.category\.(LEANBACK_)?LAUNCHER$/.test(element.attributes.get("android:name") ?? "") ||
    element.children.some(isLauncher);
  const components = applications.flatMap(({ children }) =>
    children.filter(({ name }) => COMPONENT.test(name)),
  );
  const namesOf = (elements: Element[]): string[] => elements.flatMap((it) => componentName(it, root));
  const mains = namesOf([...applications, ...components.filter(isLauncher)]);
  const isInPackage = (name: string): boolean => name.startsWith(`${root.attributes.get("package") ?? ""}.`);
  // Where a library has brought them all, the app's own code shows in its other components.
  return mains.length === 0 || mains.some(isInPackage)
    ? mains
    : [...mains, ...namesOf(components).filter(isInPackage)];
}

/** A name without a package is in the manifest's, which a source manifest can leave to Gradle. */
function componentName({ attributes }: Element, root: Element): string[] {
  const name = attributes.get("android:targetActivity") ?? attributes.get("android:name");
  if (!name) return [];
  if (name.includes("${")) return [name.replace(PLACEHOLDER, "")].filter((rest) => rest.startsWith("."));
  if (name.indexOf(".") > 0) return [name];
  return [`${root.attributes.get("package") ?? ""}${name.startsWith(".") ? "" : "."}${name}`];
}
