import { parsing, UnreadableError } from "../../errors.js";
import { LAST_WITHOUT_LIBRARY } from "../../platform/levels.js";
import { LIBRARY_NAME } from "../../platform/packages.js";
import type { ManifestFacts, UsesLibrary } from "./facts.js";
import { describeImpostor } from "../magic.js";
import { isBinaryXml, parseBinaryXml } from "./binary-xml.js";
import { classNamesIn, mainClassesIn } from "./class-names.js";
import type { Element } from "./element.js";
import { parseProtoXml } from "./proto-xml.js";
import { resolved, type Resources } from "./resources.js";
import { parseTextXml } from "./text-xml.js";

const MAPS_KEYS = ["com.google.android.geo.API_KEY", "com.google.android.maps.v2.API_KEY"];
/** What Android makes of a preview's code name. */
const PREVIEW_LEVEL = 10000;

/** Reads an attribute as a device on the given level does, or else the newest. */
type Lookup = (element: Element | undefined, name: string, level?: number) => string | undefined;

/** Reads a source manifest, or the binary one of an APK. */
export function readManifest(bytes: Buffer, resources?: Resources): ManifestFacts {
  const impostor = describeImpostor(bytes);
  if (impostor) throw new UnreadableError(impostor);
  if (!isBinaryXml(bytes)) return factsOf(parseTextXml(bytes), false);
  return factsOf(
    parsing("binary XML", () => parseBinaryXml(bytes)),
    true,
    resources,
  );
}

/** Reads the protobuf manifest of a module in an AAB. */
export function readBundleManifest(bytes: Buffer, resources?: Resources): ManifestFacts {
  return factsOf(
    parsing("protobuf manifest", () => parseProtoXml(bytes)),
    true,
    resources,
  );
}

function factsOf(root: Element, isBuilt: boolean, resources?: Resources): ManifestFacts {
  if (root.name !== "manifest") {
    throw new UnreadableError(
      `not an Android manifest: its root is <${root.name}>, at line ${root.line ?? 1}`,
    );
  }
  const references: string[] = [];
  const lookUp: Lookup = (element, name, level = Infinity) => {
    const value = element?.attributes.get(name);
    if (!isBuilt || !value?.startsWith("@")) return value;
    references.push(value);
    return resources ? resolved(value, level, resources) : value;
  };
  // Android's parser lets each <uses-sdk> overwrite both levels, and skips a second <application>.
  const sdk = childrenOf(root, "uses-sdk").at(-1);
  const [application] = childrenOf(root, "application");
  // Android's defaults hold only once the app is built. A source manifest leaves the levels to Gradle.
  const minSdk = lookUp(sdk, "android:minSdkVersion") ?? (isBuilt ? "1" : undefined);
  const targetSdk = lookUp(sdk, "android:targetSdkVersion") ?? (isBuilt ? minSdk : undefined);
  const packageName = root.attributes.get("package");
  return {
    isBuilt,
    packageName,
    isSplit: Boolean(root.attributes.get("split")),
    isOnDemand: childrenOf(root, "module").some(canBeAbsent),
    testedPackage: childrenOf(root, "instrumentation")
      .map((it) => it.attributes.get("android:targetPackage"))
      .find((name) => name !== packageName),
    minSdk: levelOf(minSdk),
    targetSdk: levelOf(targetSdk),
    maxSdk: levelOf(lookUp(sdk, "android:maxSdkVersion")),
    usesLibraries: declarationsBelow(root, [], lookUp)
      .filter(
        ({ element, facts }) => facts.parent !== "application" || application?.children.includes(element),
      )
      // Android takes no library's name from a resource.
      .flatMap(({ facts }) => (isBuilt && facts.name === undefined ? [] : facts)),
    applicationNode: application && (application.attributes.get("tools:node") ?? ""),
    applicationLine: application?.line,
    inlinesNothing: ["android:debuggable", "android:vmSafeMode"].some(
      (it) => lookUp(application, it) === "true",
    ),
    hasMapsKey: application?.children.some((it) => MAPS_KEYS.includes(nameOf(it) ?? "")) ?? false,
    classNames: classNamesIn(root),
    mainClasses: mainClassesIn(root),
    needsResources: references.length > 0,
  };
}

function childrenOf(parent: Element, name: string): Element[] {
  return parent.children.filter((child) => child.name === name);
}

/** Of a `<dist:module>`: whether a device can have the app without it. */
function canBeAbsent(module: Element): boolean {
  const modes = childrenOf(module, "delivery").flatMap((delivery) => delivery.children);
  if (modes.length === 0) return module.attributes.get("dist:onDemand") === "true";
  return !modes.some((mode) => mode.name === "install-time" && childrenOf(mode, "conditions").length === 0);
}

/** A placeholder or an unknown resource is no known level. */
function levelOf(value = ""): number | undefined {
  return /^\d{1,5}$/.test(value) ? Number(value) : /^[A-Z][\w.]*$/.test(value) ? PREVIEW_LEVEL : undefined;
}

function nameOf(element: Element): string | undefined {
  return element.attributes.get("android:name");
}

function isUnresolved(value: string): boolean {
  return value.includes("${") || value.startsWith("@");
}

/** The `<uses-library>` elements that are, or may be, about the legacy library. */
function declarationsBelow(
  parent: Element,
  path: string[],
  lookUp: Lookup,
): { element: Element; facts: UsesLibrary }[] {
  return parent.children.flatMap((element) => {
    if (element.name !== "uses-library") return declarationsBelow(element, [...path, element.name], lookUp);
    const { attributes, line } = element;
    const name = nameOf(element) ?? "";
    const node = attributes.get("tools:node");
    if (name !== LIBRARY_NAME && !isUnresolved(name) && node !== "removeAll") return [];
    const required = lookUp(element, "android:required", LAST_WITHOUT_LIBRARY) ?? "true";
    const listOf = (marker: string): string[] | undefined =>
      attributes
        .get(marker)
        ?.split(",")
        .map((it) => it.trim());
    const facts: UsesLibrary = {
      name: name === LIBRARY_NAME ? name : undefined,
      required: isUnresolved(required) ? "unknown" : !/^(false|0)$/i.test(required),
      parent: path.join("/"),
      isFirst: childrenOf(parent, "uses-library")[0] === element,
      line,
      node,
      replacesRequired: listOf("tools:replace")?.some((it) => /^([\w.-]+:)?required$/.test(it)) ?? false,
      selector: listOf("tools:selector"),
    };
    return { element, facts };
  });
}
