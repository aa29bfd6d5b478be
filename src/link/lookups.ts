// Strings that name a library's class.
import type { ClassDef, Instruction } from "../code/model.js";
import type { Providers } from "../platform/library.js";
import { AppClass, type Site } from "../program/app-class.js";
import type { Program } from "../program/program.js";
import { errorAt, type LinkError, type Linking } from "./link-error.js";

/** The class that the code ends up with, which for a provider can be another than the one named. */
export function classLoadedAt(site: Site, { program, hierarchy }: Linking): ClassDef | undefined {
  const provider = program.libraries.providerNamed(site.target);
  if (!provider) return hierarchy.classNamed(site.target);
  const { providers, root, name } = provider;
  return (isInChooser(site, providers, root, program) ? (providers.needs[name] ?? []) : [])
    .map((it) => hierarchy.classNamed(root + it))
    .find((it) => it && !it.isAndroids && it.code.methods.some((method) => method.name === "<init>"));
}

export function lookupErrorAt(site: Site, linking: Linking): LinkError | undefined {
  const { program, device, hierarchy } = linking;
  const provider = program.libraries.providerNamed(site.target);
  if (!provider)
    return hierarchy.isAbsent(site.target)
      ? errorAt(site, "failed-lookup", "ClassNotFoundException", { when: "looked up" })
      : undefined;

  const { providers, root, name } = provider;
  if (device.isAdded(site.target) || !isInChooser(site, providers, root, program)) return undefined;
  const isBroken = providers.needs[name]?.length
    ? !classLoadedAt(site, linking)
    : alwaysThrows(hierarchy.classNamed(site.target), program);
  if (!isBroken) return undefined;
  // The app may be set up to use a factory of its own.
  const factories = program.index.subtypesOf([providers.package + providers.factory]);
  return errorAt(site, "broken-provider", providers.exception, {
    isDoubtful: [...factories].some((it) => !program.bundled.has(it)),
  });
}

/** As opposed to code that only configures the library. */
function isInChooser(
  { owner }: Site,
  { choosers, choosersText }: Providers,
  root: string,
  { index }: Program,
): boolean {
  const isTelling = ({ op, subject }: Instruction): boolean =>
    op === "constant" && choosersText.test(String(subject));
  return choosers.some((it) => owner.name === root + it) || index.instructionsOf(owner).some(isTelling);
}

/** R8 leaves nothing but a throw of an initialiser that needs a class which the app lacks. */
function alwaysThrows(loaded: ClassDef | undefined, { index }: Program): boolean {
  const initialiser = loaded?.code.methods.find((it) => it.name === "<clinit>");
  const body = loaded instanceof AppClass && initialiser && index.bodyOf(loaded, initialiser);
  return body ? body.instructions.every(({ op }) => op !== "return") : false;
}
