import { isAdded, type Loading, platformCopy } from "../app/loading.js";
import { overridableNames } from "../platform/classes.js";
import { Flag } from "../readers/calls/call-facts.js";
import type { Definition, Method, Signature, Type } from "./call-graph.js";

export interface Lineage {
  /** The class, its superclasses and then its interfaces, as far as they load from the app. */
  packaged: Type[];
  /** The supertypes that the device supplies, or that nothing does. */
  outside: Type[];
  /** Whether it depends on which copies of the watched classes load. */
  isWatched: boolean;
}

/** Serialisation calls these, although they override nothing. */
const SERIAL_HOOKS = ["readObject", "readObjectNoData", "readResolve", "writeObject", "writeReplace"];

/** Supertypes and the lookup of methods. Without a loading, it is right for unwatched lineages only. */
export class Hierarchy {
  private readonly lineages = new Map<Type, Lineage>();

  constructor(private readonly loading?: Loading) {}

  /** Undefined if the class does not load from the app. */
  definitionOf(type: Type): Definition | undefined {
    if (!type.isWatched || !this.loading) return type.definitions[0];
    const { excluded } = this.loading;
    return this.isFromPlatform(type)
      ? undefined
      : type.definitions.find(({ part }) => !excluded?.includes(part.artifact));
  }

  isAbsent(type: Type): boolean {
    if (!type.isWatched || isAdded(type.name, this.loading ?? {})) return false;
    return !this.isFromPlatform(type) && !this.definitionOf(type);
  }

  lineageOf(type: Type): Lineage {
    const shared = (type.lineage ??= (this.loading ? new Hierarchy() : this).trace(type));
    if (!shared.isWatched || !this.loading) return shared;
    let lineage = this.lineages.get(type);
    if (!lineage) this.lineages.set(type, (lineage = this.trace(type)));
    return lineage;
  }

  /** The method that an instruction names. */
  resolve(type: Type, signature: Signature): Method | undefined {
    for (const owner of this.lineageOf(type).packaged) {
      const method = owner.methods.get(signature);
      if (method) return method;
    }
    return undefined;
  }

  /** Visits what a virtual call can run on an object of this class: a class's method, or else any default. */
  dispatch(type: Type, signature: Signature, visit: (method: Method) => void): void {
    for (const owner of this.lineageOf(type).packaged) {
      const method = owner.methods.get(signature);
      if (!method || (method.flags & (Flag.static | Flag.private | Flag.abstract) && !method.twin)) continue;
      visit(method);
      // A method without a modifier overrides nothing in another package, so the one above it may still run.
      const isInClass = (method.definition.flags & Flag.interface) === 0;
      if (isInClass && method.flags & (Flag.public | Flag.protected)) return;
      if (isInClass && !this.mayHideOther(type, method)) return;
    }
  }

  /** Visits the methods of an object that code outside the app can call. */
  forEachCallback(type: Type, visit: (method: Method) => void): void {
    const { packaged, outside } = this.lineageOf(type);
    const known = outside.map((it) => overridableNames(it.name));
    const isOpen = known.includes(undefined);
    for (const owner of packaged) {
      for (const [signature, method] of owner.methods) {
        const { name } = signature;
        const isHook = SERIAL_HOOKS.includes(name);
        if (isHook && method.flags & Flag.private) visit(method);
        if (method.flags & (Flag.static | Flag.private | Flag.abstract) || name === "<init>") continue;
        const mayOverride = isOpen
          ? method.flags & (Flag.public | Flag.protected)
          : known.some((it) => it?.has(name));
        if (!mayOverride && !isHook) continue;
        if (owner === type) visit(method);
        else this.dispatch(type, signature, visit);
      }
    }
  }

  private mayHideOther(type: Type, method: Method): boolean {
    const folderOf = ({ name }: Type): string => name.slice(0, name.lastIndexOf(".") + 1);
    const folder = folderOf(method.definition.type);
    return this.lineageOf(type).packaged.some(
      (it) => it.methods.has(method.signature) && folderOf(it) !== folder,
    );
  }

  private isFromPlatform(type: Type): boolean {
    return this.loading !== undefined && platformCopy(type.name, this.loading) !== undefined;
  }

  private trace(start: Type): Lineage {
    const types = new Set<Type>();
    for (let it: Type | undefined = start; it && !types.has(it); it = this.definitionOf(it)?.superclass)
      types.add(it);
    const lineage: Lineage = { packaged: [], outside: [], isWatched: false };
    for (const type of types) {
      lineage.isWatched ||= type.isWatched;
      const isPackaged = this.definitionOf(type) !== undefined;
      (isPackaged ? lineage.packaged : lineage.outside).push(type);
      for (const definition of isPackaged ? type.definitions : [])
        for (const supertype of definition.supertypes) types.add(supertype);
    }
    return lineage;
  }
}
