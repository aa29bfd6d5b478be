import { simpleName } from "../code/names.js";
import type { Assumption, Doubt, PlainAssumption } from "../reach/reasons.js";

const ASSUMPTIONS: Record<PlainAssumption, string> = {
  lambda: "a lambda or method reference",
  callback: "called back by Android or the JDK",
  "library-callback": "called back by a library",
  held: "a callback that the caller holds",
  "created-by-reflection": "created by reflection",
  "service-provider": "a service provider",
  patch: "part of the patch",
  plugin: "part of a plugin",
  "in-manifest": "named in the manifest",
  "unmentioned-sdk": "the app never mentions this SDK, so all of it may run",
  kept: "kept by an SDK's rules",
  inflated: "a layout can inflate it",
  "class-literal": "named by a class literal",
  "loaded-by-name": "loaded by name",
  "maybe-loaded-by-name": "may be loaded by name",
  native: "native code can call it",
  "maybe-native": "native code may call it",
  annotated: "has an annotation that the app reads",
  "in-annotation": "named by an annotation",
  "maybe-reflected": "reflection may get to it",
};

export function describeAssumption(it: Assumption): string {
  if (typeof it === "string") return ASSUMPTIONS[it];
  if (it.kind === "in-resource") return `named in ${it.file}`;
  return `its object comes from an assumed step: ${describeAssumption(it.assumption)}`;
}

export function describeDoubt(it: Doubt): string {
  switch (it.kind) {
    case "unlikely-value":
      return `${it.method} gets there only if a field or a parameter holds a value that no code in sight gives it.`;
    case "unknown-lookup":
      return `${it.method} loads a class by a name that the scan cannot work out.`;
    case "named":
    case "created":
      return `Running code ${it.kind === "named" ? "names" : "creates"} ${simpleName(it.className)}, so reflection may get to any of its methods.`;
    case "native-code":
      return `${simpleName(it.className)} has native code, which can call any method of its SDK.`;
    case "chosen-by-name":
      return `${it.method} chooses by name among several classes, and may choose ${simpleName(it.className)}.`;
    case "optional-back-end":
      return `${it.file} names ${simpleName(it.className)} beside ${simpleName(it.needed)}, which the app does not bundle, so it may be an optional back end.`;
  }
}
