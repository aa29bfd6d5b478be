import { type ClassDef } from "../code/model.js";
import { sourceLineOf } from "../code/source-map.js";
import { distinct, lazy, memoised, type NonEmpty } from "../collections.js";
import type { ReadClass } from "../inputs/artifacts.js";
import type { Mappings } from "../inputs/mappings.js";
import type { Texts } from "../inputs/pieces.js";
import type { LooseTexts } from "../inputs/texts.js";
import { ALL_LIBRARIES, type Libraries } from "../platform/libraries.js";
import type { Dexing } from "../platform/rewrites.js";
import { type KeepRules, parseKeepRules } from "../readers/keep-rules/index.js";
import type { Place } from "../readers/mapping.js";
import type { Unreadable } from "../report-types.js";
import type { AppClass, Position, Site } from "./app-class.js";
import type { Build } from "./build.js";
import { ClassIndex } from "./class-index.js";
import { Hierarchy } from "./hierarchy.js";
import { ownCodeTest } from "./own-code.js";
import type { Process } from "./processes.js";
import { sitesOf } from "./program-sites.js";

export interface ProgramSettings {
  libraries: Libraries;
  /** Known only for the class files of an Android variant. */
  build: Build | undefined;
  dexing: Dexing;
  mappings: Mappings;
  readClass: ReadClass;
  /** The resources and keep rules that are in no input of code. */
  looseTexts: () => LooseTexts;
  /** Whether the app's layouts are all among those. */
  hasAllResources: boolean;
  assumeReachable: boolean;
  /** Whether the index has all that each class mentions, which a call graph needs. A built app's always has. */
  hasMentions: boolean;
  /** Whether every input could be read. Only then can a rule conclude that something is not there. */
  isComplete: boolean;
  /** The unreadable inputs that may have held classes. */
  holes: readonly Unreadable[];
}

/** Code that runs in one process, with all that the later steps ask about it. */
export interface Program extends Process, ProgramSettings {
  index: ClassIndex;
  /** The classes that are a library's, extend one's or have a site. Stubs have no sites here. */
  sites: ReadonlyMap<AppClass, readonly Site[]>;
  /** The copies of the libraries' classes that the app packages, relocated ones too. */
  bundled: ReadonlySet<AppClass>;
  /** The Android SDK's stubs of those, which supply nothing. */
  stubs: ReadonlySet<AppClass>;
  /** The classes that the sites name. */
  targets: () => string[];
  /** The members that code uses on a type or its subtypes, each as its name and descriptor. */
  membersUsedOn: (type: string) => ReadonlySet<string>;
  /** What the keep rules that its SDKs carry say. */
  keepRules: () => KeepRules[];
  /** The classes as the app was compiled against them, where its own copies win. */
  asBuilt: Hierarchy;
  isOwn: (it: AppClass) => boolean;
  /** The names of the classes that have more supertypes than the limit. Each hierarchy adds to it. */
  tooDeep: Set<string>;
}

export function openProgram(process: Process, settings: ProgramSettings): Program {
  const { libraries, mappings, readClass } = settings;
  const index = new ClassIndex(process.artifacts, readClass);
  const summarised = index.classes.filter((it) => it.summary);
  const copies = summarised.filter((it) => libraries.includes(it.name));
  const stubs = stubsAmong(
    copies.filter((it) => libraries.isDetachable(it.name)),
    libraries,
  );
  const bundled = new Set(copies.filter((it) => !stubs.has(it)));
  const isInOwnCode = ownCodeTest(process, index, mappings);
  const real = summarised.filter((it) => !stubs.has(it));
  const tooDeep = new Set<string>();
  const asBuilt = hierarchyAsBuilt({ index, stubs, tooDeep });
  const hasMentions = settings.hasMentions || process.built !== undefined;
  const program = { ...process, ...settings, index, bundled, stubs, tooDeep, asBuilt, hasMentions };
  const sites = sitesOf(real, program);
  return {
    ...program,
    sites,
    targets: lazy(() => distinct([...sites.values()].flatMap((own) => distinct(own.map((it) => it.target))))),
    keepRules: lazy(() => distinct(textsOf(program).flatMap((it) => it.keepRules)).map(parseKeepRules)),
    membersUsedOn: memoised((type: string) => membersUsedOn(type, index)),
    isOwn: (it) => isInOwnCode(it) && !bundled.has(it),
  };
}

function membersUsedOn(type: string, index: ClassIndex): Set<string> {
  const owners = new Set([type, ...Array.from(index.subtypesOf([type]), (it) => it.name)]);
  const users = distinct([...owners].flatMap((it) => index.mentioning(it)));
  const used = users.flatMap((it) => index.membersNamedBy(it)).filter((it) => owners.has(it.owner));
  return new Set(used.map((it) => it.name + it.descriptor));
}

export function hierarchyAsBuilt(program: Pick<Program, "index" | "stubs" | "tooDeep">): Hierarchy {
  const definitionsOf = (name: string): ClassDef[] => {
    const own = program.index.definitionsOf(name).filter((it) => !program.stubs.has(it));
    const android = own.length === 0 && ALL_LIBRARIES.androidClass(name);
    return android ? [android] : own;
  };
  return new Hierarchy({ definitionsOf, mustDefine: () => false }, program.tooDeep);
}

/** An interface has no body to give it away, so among stubs of its package it is taken for one. */
function stubsAmong(copies: readonly AppClass[], libraries: Libraries): Set<AppClass> {
  const groupOf = ({ artifact, name }: AppClass): string =>
    `${artifact.name} ${libraries.packageOf(name) ?? ""}`;
  const isStub = (it: AppClass): boolean => it.summary?.bodies === "stub";
  const stubbed = new Set(copies.filter(isStub).map(groupOf));
  const isAmongStubs = (it: AppClass): boolean =>
    it.summary?.bodies === "none" &&
    stubbed.has(groupOf(it)) &&
    libraries.androidClass(it.name) !== undefined;
  return new Set(stubbed.size === 0 ? [] : copies.filter((it) => isStub(it) || isAmongStubs(it)));
}

export function textsOf({ artifacts, built, looseTexts }: Process & ProgramSettings): Texts[] {
  return built ? artifacts : [...artifacts, looseTexts()];
}

export function allSitesIn({ sites }: Program, isWanted: (site: Site) => boolean): Site[] {
  return [...sites.values()].flatMap((ofClass) => ofClass.filter(isWanted));
}

/** Where the code at a position was written. For code that R8 has inlined, the method that it came from and then its callers. */
export function placesAt({ owner, from, pc, line }: Position, { mappings }: Program): NonEmpty<Place> {
  const { sourceFile, sourceMap } = owner.source;
  const asBuilt = { className: owner.name, member: from?.name, file: sourceFile, line };
  const mapping = mappings.get(owner.artifact);
  if (mapping) return mapping.restore(asBuilt, from?.descriptor, pc);
  return [sourceMap && line ? { ...asBuilt, ...sourceLineOf(sourceMap, line) } : asBuilt];
}

/** The method that holds a position, under its original name, whatever R8 has inlined there. */
export function outerPlaceAt(position: Position, program: Program): Place {
  const places = placesAt(position, program);
  return places.at(-1) ?? places[0];
}

/** A class's name before R8 renamed it. */
export function originalName({ artifact, name }: AppClass, { mappings }: Pick<Program, "mappings">): string {
  return mappings.className(artifact, name);
}
