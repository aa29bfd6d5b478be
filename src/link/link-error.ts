import { type Body, type Instruction, isMethod } from "../code/model.js";
import { canThrow, type CodeSite, codeSite } from "../code/sites.js";
import { getOrAdd } from "../collections.js";
import type { Levels } from "../platform/levels.js";
import { type AppClass, type Site, siteIn } from "../program/app-class.js";
import type { Hierarchy, Signature } from "../program/hierarchy.js";
import type { Program } from "../program/program.js";
import type { ReferenceKind } from "../report-types.js";
import type { Device } from "./device.js";

/** In the order in which a report numbers findings that are otherwise alike. */
export const FAULTS = [
  "absent-class",
  /** Absent from the tables, in a package to which Android still adds. */
  "unknown-class",
  "broken-provider",
  "unkept-proxy",
  "absent-member",
  "relocated-type",
  "renamed-type",
  "inaccessible",
  "static-mismatch",
  "lost-interface",
  "returns-absent",
  "field-of-absent",
  "lost-superclass",
  "lost-jdk-interface",
  "final-class",
  "final-method",
  "abstract-method",
  "failed-lookup",
] as const;
export type Fault = (typeof FAULTS)[number];

/** What sets an error off: its instruction, a step in its class's life, a lookup of the name, or nothing. */
export type Trigger =
  "executed" | "loaded" | "initialised" | "instantiated" | "reflected" | "looked up" | "never";

/** A site, and what has to happen for it to matter. */
export interface Occasion {
  site: Site;
  when: Trigger;
}

/** A site that throws on one device. */
export interface LinkError extends Occasion {
  fault: Fault;
  exception: string;
  /** When set, it fails only on these API levels. */
  levels?: Levels;
  /** For a fault of a type: the class of the object that the code takes for the site's target. */
  object?: string;
  /** When set, it fails only if one of these sites runs too. */
  origins?: readonly Site[];
  /** Set where the scan cannot be sure that it fails at all. */
  isDoubtful?: boolean;
  /** In a bundled library: the classes that lead to the site's, and that one. */
  chain?: readonly AppClass[];
}

/** What the checks of one class loader on one device share. */
export interface Linking {
  program: Program;
  device: Device;
  hierarchy: Hierarchy;
  /** Whether a class is Android's or descends from one of those, which takes no decoding to tell. */
  involvesAndroid: (className: string) => boolean;
}

/** A plan knows a failure by its site, so one that a check makes up must be the same object on each device. */
const madeUpSites = new WeakMap<AppClass, Map<string, Site>>();

export function madeUpSite(owner: AppClass, site: CodeSite): Site {
  const known = getOrAdd(madeUpSites, owner, () => new Map<string, Site>());
  return getOrAdd(known, JSON.stringify(site), () => siteIn(owner, site));
}

/** One instruction of a method. */
export interface InMethod {
  owner: AppClass;
  method: Signature;
  body: Body;
  it: Instruction;
}

export function siteAt(
  { owner, method, body, it }: InMethod,
  kind: ReferenceKind,
  target: string,
  used?: Signature,
): Site {
  const site = codeSite(
    kind,
    target,
    { name: method.name, descriptor: method.descriptor },
    it.pc,
    body.lineAt(it.pc),
  );
  return madeUpSite(owner, { ...site, member: used?.name, descriptor: used?.descriptor });
}

/** A supertype fails when its subtype is first used, a field's constant when that is initialised, and a declared type under reflection. */
export function triggerOf(site: Site): Trigger {
  const { kind, from } = site;
  if (!canThrow(site)) return kind === "field-type" || kind === "method-type" ? "reflected" : "never";
  return !from ? "loaded" : isMethod(from) ? "executed" : "initialised";
}

export function errorAt(site: Site, fault: Fault, exception: string, more?: Partial<LinkError>): LinkError {
  return { site, fault, exception, when: triggerOf(site), ...more };
}

/** The faults of a class that is not there, as opposed to one that is not as the code expects. */
export function isOfAbsentClass({ fault }: LinkError): boolean {
  return [
    "absent-class",
    "unknown-class",
    "broken-provider",
    "unkept-proxy",
    "returns-absent",
    "field-of-absent",
    "failed-lookup",
  ].includes(fault);
}
