import { parsing, UnreadableError } from "../../errors.js";
import { LIBRARY_NAME } from "../../platform/packages.js";
import type { ManifestFacts, UsesLibrary } from "../facts.js";
import { describeImpostor } from "../magic.js";
import { isBinaryXml, parseBinaryXml } from "./binary-xml.js";
import { classNamesIn, mainClassesIn } from "./class-names.js";
import type { Element } from "./element.js";
import { parseProtoXml } from "./proto-xml.js";
import { parseTextXml } from "./text-xml.js";

const MAPS_KEYS = ["com.google.android.geo.API_KEY", "com.google.android.maps.v2.API_KEY"];

/** Reads a source manifest, or the binary one of an APK. */
export function readManifest(bytes: Buffer): ManifestFacts {
  const impostor = describeImpostor(bytes);
  if (impostor) throw new UnreadableError(impostor);
  if (!isBinaryXml(bytes)) return factsOf(parseTextXml(bytes), false);
  const root = parsing("binary XML", () => parseBinaryXml(bytes));
  return factsOf(root, true);
}

/** Reads the protobuf manifest of a module in an AAB. */
export function readBundleManifest(bytes: Buffer): ManifestFacts {
  const root = parsing("protobuf manifest", () => parseProtoXml(bytes));
  return factsOf(root, true);
}

function factsOf(root: Element, isBuilt: boolean): ManifestFacts {
  if (root.name !== "manifest") {
    throw new UnreadableError(
      `not an Android manifest: its root is <${root.name}>, at line ${root.line ?? 1}`,
    );
  }
  const sdk = root.children.find((child) => child.name === "uses-sdk")?.attributes;
  const application = root.children.find((child) => child.name === "application");
  // Android's defaults hold only once the app is built. A source manifest leaves the levels to Gradle.
  const minSdk = sdk?.get("android:minSdkVersion") ?? (isBuilt ? "1" : undefined);
  const targetSdk = sdk?.get("android:targetSdkVersion") ?? (isBuilt ? minSdk : undefined);
  return {
    isBuilt,
    packageName: root.attributes.get("package"),
    isSplit: Boolean(root.attributes.get("split")),
    minSdk: levelOf(minSdk),
    targetSdk: levelOf(targetSdk),
    maxSdk: levelOf(sdk?.get("android:maxSdkVersion")),
    usesLibraries: declarationsBelow(root, []),
    applicationNode: application?.attributes.get("tools:node"),
    applicationLine: application?.line,
    hasMapsKey: application?.children.some((it) => MAPS_KEYS.includes(nameOf(it) ?? "")) ?? false,
    classNames: classNamesIn(root),
    mainClasses: mainClassesIn(root),
  };
}

/** A placeholder, a resource or a preview's code name is no known level. */
function levelOf(value: string | undefined): number | undefined {
  return value !== undefined && /^\d{1,5}$/.test(value) ? Number(value) : undefined;
}

function nameOf(element: Element): string | undefined {
  return element.attributes.get("android:name");
}

function isUnresolved(value: string): boolean {
  return value.includes("${") || value.startsWith("@");
}

/** The `<uses-library>` elements that are, or may be, about the legacy library. */
function declarationsBelow(parent: Element, path: string[]): UsesLibrary[] {
  return parent.children.flatMap((element) => {
    if (element.name !== "uses-library") return declarationsBelow(element, [...path, element.name]);
    const { attributes, line } = element;
    const name = nameOf(element) ?? "";
    const node = attributes.get("tools:node");
    if (name !== LIBRARY_NAME && !isUnresolved(name) && node !== "removeAll") return [];
    const required = attributes.get("android:required") ?? "true";
    const marksRequired = (marker: string): boolean =>
      (attributes.get(marker) ?? "").split(",").some((it) => /^([\w.-]+:)?required$/.test(it.trim()));
    return {
      name: name === LIBRARY_NAME ? name : undefined,
      required: isUnresolved(required) ? "unknown" : !/^(false|0)$/i.test(required),
      parent: path.join("/"),
      line,
      node,
      replacesRequired: marksRequired("tools:replace"),
      removesRequired: marksRequired("tools:remove"),
      selector: attributes.get("tools:selector"),
    };
  });
}
