// The sites that name a Java API which some of the app's API levels lack.
import { classesIn } from "../code/names.js";
import { canThrow } from "../code/sites.js";
import type { AppClass, Site } from "../program/app-class.js";
import type { Program } from "../program/program.js";
import { absenceOf } from "./access.js";
import type { Device } from "./device.js";
import { ALWAYS, type JavaApis, levelsBelow } from "./java-apis.js";
import { errorAt, type LinkError } from "./link-error.js";

export function missingApisIn(owner: AppClass, program: Program, device: Device): LinkError[] {
  const sites = device.isPackaged(owner) ? (program.sites.get(owner) ?? []) : [];
  return sites
    .filter((it) => canThrow(it) && it.kind !== "by-name")
    .flatMap((it) => missingApiAt(it, device.java, device.levels) ?? []);
}

function missingApiAt(site: Site, apis: JavaApis, supported: number): LinkError | undefined {
  const { owner: user, target, member: name, descriptor = "" } = site;
  const ofClass = apis.levelOfClass(target, user);
  const ofMember =
    name === undefined ? ALWAYS : apis.levelOfMember({ owner: target, name, descriptor }, user);
  const isBackported =
    name !== undefined && site.isStatic && apis.isBackported({ owner: target, name, descriptor }, user);
  const since = isBackported ? ALWAYS : Math.max(ofClass, ofMember);

  // No value of an absent class exists. So the crash is where one would be made, and not at each use of it.
  const ofOperands = Math.max(ALWAYS, ...operandClassesOf(site).map((it) => apis.levelOfClass(it, user)));
  const levels = levelsBelow(since) & ~levelsBelow(ofOperands);
  if ((levels & supported) === 0) return undefined;
  const lacksClass = (levelsBelow(ofClass) & levels & supported) !== 0;
  return errorAt(site, "missing-api", lacksClass ? "NoClassDefFoundError" : absenceOf(descriptor), {
    levels,
    since,
  });
}

function operandClassesOf({ kind, target, member, descriptor = "", isStatic }: Site): string[] {
  if (kind === "cast") return [target];
  if (member === undefined || kind === "method-reference") return [];
  const parameters = classesIn(descriptor.slice(0, descriptor.lastIndexOf(")") + 1));
  return isStatic || member === "<init>" ? parameters : [target, ...parameters];
}
