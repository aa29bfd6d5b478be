import { byFrequency, distinct } from "../collections.js";
import { parseCoordinates } from "../coordinates.js";
import { parameterTypes } from "../readers/names.js";
import type { Reference } from "../report-types.js";
import type { Artifact } from "../inputs/artifacts.js";
import { listed, printable, simpleName } from "../wording.js";

/** "Hex.encodeHexString", or "new Base64(int)": a constructor is only told apart by its parameters. */
function nameTarget({ target, member, descriptor = "" }: Reference): string {
  if (member !== "<init>") return simpleName(target) + (member === undefined ? "" : `.${member}`);
  return `new ${simpleName(target)}(${parameterTypes(descriptor).map(simpleName).join(", ")})`;
}

/** The first reference's target leads, here and in `listMembers`. */
export function listTargets(references: readonly Reference[]): string {
  const names = references.map((reference) => simpleName(reference.target));
  return listed(distinct([...names.slice(0, 1), ...byFrequency(names)]));
}

export function listMembers(references: readonly Reference[]): string {
  return listed(distinct([...references.slice(0, 1), ...byDirectness(references)].map(nameTarget)));
}

function describeChain(reference: Reference): string {
  return [...(reference.chain ?? [reference.from]).map(simpleName), nameTarget(reference)].join(" → ");
}

/** A sentence on how the app gets into bundled code, with a space in front. Empty for direct references. */
export function chainSentence(references: readonly Reference[]): string {
  const shortest = byDirectness(references).find((reference) => reference.chain);
  return shortest ? ` The app gets there through ${describeChain(shortest)}.` : "";
}

function byDirectness(references: readonly Reference[]): Reference[] {
  return references.toSorted((a, b) => (a.chain?.length ?? 0) - (b.chain?.length ?? 0));
}

/** The step that takes a Gradle dependency out of the app, or nothing for any other artifact. */
export function exclusionStep({ name, dependencyPath = [] }: Artifact): string[] {
  const coordinates = parseCoordinates(name);
  if (!coordinates || dependencyPath.length === 0) return [];
  const { group, module } = coordinates;
  if (dependencyPath.length <= 2) return [`Remove the dependency on ${group}:${module}.`];
  const step = [
    `Exclude ${group}:${module}, which ${printable(dependencyPath[1] ?? "")} pulls in (Groovy, then Kotlin):`,
    `  configurations.implementation.exclude(group: "${group}", module: "${module}")`,
    `  configurations.named("implementation") { exclude(group = "${group}", module = "${module}") }`,
  ];
  return [step.join("\n")];
}

const REPLACEMENTS: [RegExp, string][] = [
  [/^org\.apache\.commons\.codec\.binary\.Base64/, "android.util.Base64 for Base64"],
  [/^org\.apache\.commons\.codec\.digest\./, "java.security.MessageDigest for digests"],
  [/^org\.apache\.commons\.codec\.binary\.Hex$/, "Okio's ByteString.hex() for Hex"],
  [/^org\.apache\.commons\.codec\.net\.URLCodec$/, "java.net.URLEncoder for URLCodec"],
  [/^org\.apache\.commons\.logging\./, "android.util.Log for logging"],
  [/^android\.net\.compatibility\./, "android.net.Uri for WebAddress"],
  [/^(org\.apache|android\.net|com\.android\.internal)\.http\./, "HttpURLConnection or OkHttp for HTTP"],
];

/** A step for each kind of thing that the references use the library for. */
export function replacementSteps(references: readonly Reference[]): string[] {
  const targets = distinct(references.map((reference) => reference.target));
  return REPLACEMENTS.filter(([pattern]) => targets.some((target) => pattern.test(target))).map(
    ([, replacement]) => `In code that you own, use ${replacement}.`,
  );
}
