// What R8 does to a bundled library, and the rules that stop it.
import { Access, is } from "../code/access.js";
import { classesIn, isJdkClass, isMadeUpName, simpleName } from "../code/names.js";
import type { Fault, LinkError } from "../link/link-error.js";
import { HTTP, PROXIED_RESPONSE } from "../platform/apache.js";
import { keepRulesFor, proxyRule } from "../platform/libraries.js";
import type { Program } from "../program/program.js";

const FAULTS_OF_SHRINKER: Fault[] = [
  "broken-provider",
  "unkept-proxy",
  "renamed-type",
  "renamed-member",
  "renamed-finder",
];

/** Whether it is of a kind that nothing but a shrinker causes. */
export function isCuredByRules({ fault }: LinkError): boolean {
  return FAULTS_OF_SHRINKER.includes(fault);
}

/** Whether a site fails because a shrinker has removed, renamed or changed part of a bundled library. */
export function isShrinkersDoing(error: LinkError, program: Program): boolean {
  const { libraries } = program;
  const { owner, target, member = "", descriptor = "" } = error.site;
  if (isCuredByRules(error) || (error.fault === "static-mismatch" && owner.artifact.hasDex)) return true;
  if (isCutDown(error.object ?? target, program) && !callsNewerMethod(error, program)) return true;
  const isRenamed = (name: string): boolean =>
    libraries.includes(name)
      ? isMadeUpName(simpleName(name))
      : !isJdkClass(name) && !name.startsWith("android.");
  return isMadeUpName(member) || isMadeUpName(simpleName(target)) || classesIn(descriptor).some(isRenamed);
}

/**
 * Whether a class in dex code lacks most of the methods that Android's older copy has. R8 has then been through it,
 * whatever its names, and has spread its private parts over the code that uses it.
 */
function isCutDown(className: string, { index, libraries, asBuilt }: Program): boolean {
  if (!index.definitionsOf(className).some((it) => it.artifact.hasDex)) return false;
  const methods = libraries.androidClass(className)?.code.methods.filter((it) => is(it, Access.public)) ?? [];
  const lost = methods.filter(
    ({ name, descriptor }) => !asBuilt.resolve({ owner: className, name, descriptor }),
  );
  return lost.length > methods.length / 2;
}

/** No keep rule helps code outside the library that calls a method of which Android's copy lacks even the name. */
function callsNewerMethod({ site }: LinkError, { libraries, bundled }: Program): boolean {
  const methods = libraries.androidClass(site.target)?.code.methods ?? [];
  return site.kind === "call" && !bundled.has(site.owner) && methods.every((it) => it.name !== site.member);
}

/** The bundled package that a failure is about. A class of the app's own fails through its supertype. */
export function packageAtFault(
  { fault, site: { target }, object = target }: LinkError,
  program: Program,
): string {
  const { libraries } = program;
  if (fault === "renamed-type") return libraries.all.find((it) => it.takenBy)?.packages[0] ?? HTTP;
  const supertypes = (): string[] =>
    [target, object].flatMap((it) => [...program.asBuilt.supertypesOf(it).all]);
  return (
    libraries.providerNamed(target)?.root ??
    libraries.bundledPackagesOf([target])[0] ??
    libraries.bundledPackagesOf(supertypes())[0] ??
    HTTP
  );
}

export function keepRulesAgainst(error: LinkError, program: Program): string[] {
  if (error.fault !== "unkept-proxy") return keepRulesFor([packageAtFault(error, program)]);
  const name = program.mappings.className(error.site.owner.artifact, error.site.target);
  // Its name is lost without a mapping, or once it is merged into a class. This is the one that is known to need the rule.
  const isLost = isMadeUpName(simpleName(name)) || error.exception !== "ClassCastException";
  return [proxyRule(isLost ? `**.${simpleName(PROXIED_RESPONSE)}` : name)];
}
