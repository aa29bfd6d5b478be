import { type Body, type Instruction, isMethod } from "../code/model.js";
import { canThrow, type CodeSite, codeSite } from "../code/sites.js";
import { getOrAdd } from "../collections.js";
import type { Levels } from "../platform/levels.js";
import { type AppClass, type Site, siteIn } from "../program/app-class.js";
import type { Hierarchy, Signature } from "../program/hierarchy.js";
import type { Program } from "../program/program.js";
import type { PlacedRule, ReferenceKind } from "../report-types.js";
import type { Device } from "./device.js";

/** Each with what it is that fails. */
export const FAULTS = {
  "absent-class": "class",
  /** Absent from the tables, in a package to which Android still adds. */
  "unknown-class": "class",
  "failed-lookup": "class",
  "broken-provider": "class",
  "unkept-proxy": "class",
  "renamed-finder": "member",
  "returns-absent": "class",
  "field-of-absent": "class",
  "absent-member": "member",
  inaccessible: "member",
  "static-mismatch": "member",
  "final-method": "member",
  "abstract-method": "member",
  "relocated-type": "member",
  "relocated-for-native": "member",
  "renamed-type": "member",
  "renamed-member": "member",
  "lost-interface": "supertype",
  "lost-superclass": "supertype",
  "lost-jdk-interface": "supertype",
  "final-class": "supertype",
  "missing-api": "api",
} as const;
export type Fault = keyof typeof FAULTS;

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
  /** For a missing Java API: the first API level that has it. */
  since?: number;
  /** For a fault of a type: the class of the object that the code takes for the site's target. */
  object?: string;
  /** When set, it fails only if one of these sites runs too. */
  origins?: readonly Site[];
  /** The keep rules without which it would not fail. */
  harmfulRules?: PlacedRule[];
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

export function madeUpSite(owner: AppClass, place: CodeSite, used?: Signature): Site {
  const site = { ...place, member: used?.name, descriptor: used?.descriptor };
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

export function siteAt(at: InMethod, kind: ReferenceKind, target: string, used?: Signature): Site {
  const { name, descriptor } = at.method;
  const { pc } = at.it;
  return madeUpSite(at.owner, codeSite(kind, target, { name, descriptor }, pc, at.body.lineAt(pc)), used);
}

/** A supertype fails when its subtype is first used, a field's constant when that is initialised, and a declared type under reflection. */
export function triggerOf(site: Site): Trigger {
  const { kind, from } = site;
  if (!canThrow(site)) return kind === "field-type" || kind === "method-type" ? "reflected" : "never";
  if (!from) return "loaded";
  return isMethod(from) ? "executed" : "initialised";
}

export function errorAt(site: Site, fault: Fault, exception: string, more?: Partial<LinkError>): LinkError {
  return { site, fault, exception, when: triggerOf(site), ...more };
}
