// A bundled factory that looks for its service file by a literal name. It runs only once R8 has renamed it, since
// Android's copy hides it otherwise. R8 then renames the file too, and leaves the literal.
import { internalName } from "../code/names.js";
import type { Finder } from "../platform/library.js";
import type { AppClass } from "../program/app-class.js";
import { type Program, textsOf } from "../program/program.js";
import { SERVICES, wordOfServiceFile } from "../readers/resources.js";
import { errorAt, type LinkError, type Linking, siteAt } from "./link-error.js";

export function finderErrors(classes: readonly AppClass[], linking: Linking): LinkError[] {
  const { program, device } = linking;
  return program.libraries.all.flatMap(({ finder }) => {
    if (!finder) return [];
    return device.isRenamed(finder.className) ? foreseen(finder, classes, program) : asBuilt(finder, program);
  });
}

function foreseen(finder: Finder, classes: readonly AppClass[], { bundled, sites }: Program): LinkError[] {
  return classes
    .filter((it) => !bundled.has(it))
    .flatMap((it) => sites.get(it) ?? [])
    .filter(({ target, member }) => target === finder.className && member === finder.method)
    .map((site) => errorAt(site, "renamed-finder", finder.exception));
}

/** The literal shows where the factory's code is, even after R8 has copied that into its caller. */
function asBuilt(finder: Finder, program: Program): LinkError[] {
  const { className, method: name, exception } = finder;
  const descriptor = `()L${internalName(className)};`;
  const file = SERVICES + className;
  const holders = program.index
    .mentioning(wordOfServiceFile(className))
    .filter((it) => it.artifact.hasDex && it.name !== className);
  if (holders.length === 0 || listsProvider(file, program)) return [];
  return holders.flatMap((owner) =>
    owner.code.methods.flatMap((method) => {
      const body = program.index.bodyOf(owner, method);
      const it = body?.instructions.find(({ op, subject }) => op === "constant" && subject === `/${file}`);
      if (!body || !it) return [];
      const site = siteAt({ owner, method, body, it }, "call", className, { name, descriptor });
      return errorAt(site, "renamed-finder", exception);
    }),
  );
}

function listsProvider(file: string, program: Program): boolean {
  const lists = textsOf(program).flatMap((it) => it.resources.filter(({ name }) => name.endsWith(file)));
  return lists.some(({ words }) => words.split(" ").some((it) => program.index.definitionsOf(it).length > 0));
}
