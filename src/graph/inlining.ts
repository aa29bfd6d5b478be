import { getOrAdd } from "../collections.js";
import { INLINING, type Inlining } from "../platform/inlining.js";
import { type Levels, levelsIn } from "../platform/levels.js";
import { EdgeKind, EdgeWord, Flag, MethodWord } from "../readers/calls/call-facts.js";
import type { CallGraph, Method, Signature, Type } from "./call-graph.js";
import { Hierarchy } from "./hierarchy.js";

export interface Call {
  caller: Method;
  edge: number;
}

/** A class that stays in the app, and a shortest way by which one of its methods may hold patched code. */
export interface StaleCaller {
  levels: Levels;
  /** From the class's own method on. */
  calls: [Call, ...Call[]];
  patched: Method;
}

/** Finds where ART may have copied methods to, in the graph of the app as it was installed. */
export class Inliner {
  private readonly hierarchy = new Hierarchy();
  private readonly callsTo = new Map<Method, Call[]>();
  private readonly subtypes = new Map<Type, Type[]>();
  private readonly overrides = new Map<Type, Map<Signature, Method[]>>();

  constructor(private readonly graph: CallGraph) {
    const types = new Set(
      graph.definitions.filter(({ part }) => !part.artifact.isPlugin).map(({ type }) => type),
    );
    for (const type of types)
      for (const supertype of this.hierarchy.lineageOf(type).packaged.slice(1))
        getOrAdd(this.subtypes, supertype, () => []).push(type);
    for (const type of types) for (const method of type.allMethods) this.noteCallsIn(method);
  }

  staleCallers(replaced: ReadonlySet<string>, supported: Levels): Map<Type, StaleCaller> {
    const found = new Map<Type, StaleCaller>();
    const methods = [...replaced].flatMap((name) => this.graph.find(name)?.allMethods ?? []);
    for (const conditions of INLINING.toReversed()) {
      const levels = levelsIn(conditions.levels) & supported;
      const ways = new Map<Method, { calls: Call[]; patched: Method }>(
        levels ? methods.map((it) => [it, { calls: [], patched: it }]) : [],
      );
      for (const [callee, { calls, patched }] of ways) {
        if (calls.length >= conditions.depth || !fits(callee, conditions)) continue;
        for (const call of this.callsTo.get(callee) ?? []) {
          if (ways.has(call.caller)) continue;
          const way: Omit<StaleCaller, "levels"> = { calls: [call, ...calls], patched };
          ways.set(call.caller, way);
          getOrAdd(found, call.caller.definition.type, () => ({ ...way, levels })).levels |= levels;
        }
      }
    }
    return found;
  }

  private noteCallsIn(caller: Method): void {
    const { part } = caller.definition;
    const created = new Set<Type>();
    for (let edge = caller.firstEdge; edge < caller.edgesEnd; edge += EdgeWord.length) {
      const kind = part.kindOf(edge);
      if (kind === EdgeKind.create) created.add(part.type(edge + EdgeWord.owner));
      if (kind > EdgeKind.virtualCall) continue;
      const [owner, signature] = [part.type(edge + EdgeWord.owner), part.signature(edge + EdgeWord.member)];
      const overrides = kind === EdgeKind.virtualCall ? this.overridesOf(owner, signature) : [];
      // ART knows an override to be the target where it is the only one, or where the caller made the object.
      const known = overrides.filter(
        ({ definition }) => overrides.length === 1 || created.has(definition.type),
      );
      for (const callee of [this.hierarchy.resolve(owner, signature) ?? [], known].flat())
        getOrAdd(this.callsTo, callee, () => []).push({ caller, edge });
    }
  }

  private overridesOf(owner: Type, signature: Signature): Method[] {
    const bySignature = getOrAdd(this.overrides, owner, () => new Map<Signature, Method[]>());
    return getOrAdd(bySignature, signature, () =>
      (this.subtypes.get(owner) ?? [])
        .flatMap((type) => type.methods.get(signature) ?? [])
        .filter(({ flags }) => !(flags & Flag.abstract)),
    );
  }
}

function fits(method: Method, { codeUnits, allowsTry, isTrivialOnly }: Inlining): boolean {
  const size = method.word(MethodWord.codeSize);
  if (size === 0 || size > codeUnits || (method.flags & Flag.hasTry && !allowsTry)) return false;
  return !isTrivialOnly || (method.firstEdge === method.edgesEnd && method.signature.name !== "<init>");
}
