import { Access, is } from "../../code/access.js";
import { isFieldAccess, isInvoke, isTypeUse } from "../../code/model.js";
import { getOrAdd } from "../../collections.js";
import { INLINING, type Inlining } from "../../platform/inlining.js";
import { type Levels, levelsIn } from "../../platform/levels.js";
import type { CallGraph, MethodNode, Type } from "../../reach/call-graph.js";

export interface Call {
  caller: MethodNode;
  pc: number;
  line: number | undefined;
  isVirtual: boolean;
}

/** A class that stays in the app, and a shortest way by which one of its methods may hold patched code. */
export interface StaleCaller {
  levels: Levels;
  /** The call in the class's own method. */
  call: Call;
  /** The methods that have been copied into it, the patched one last. */
  copied: Copied;
}

export interface Copied {
  method: MethodNode;
  depth: number;
  inner: Copied | undefined;
}

/** Finds where ART may have copied methods to, in the app as it was installed. */
export class Inliner {
  private readonly callsTo = new Map<MethodNode, Call[]>();
  private readonly scanned = new Set<Type>();

  private readonly searched = new Set<Type>();

  constructor(private readonly graph: CallGraph) {}

  staleCallers(replaced: ReadonlySet<string>, supported: Levels): Map<Type, StaleCaller> {
    const { graph } = this;
    const found = new Map<Type, StaleCaller>();
    const methods = [...replaced].flatMap((name) => graph.methodsOf(graph.type(name)));
    for (const conditions of INLINING.toReversed()) {
      const levels = levelsIn(conditions.levels) & supported;
      const holders = new Map<MethodNode, Copied>(
        levels ? methods.map((method) => [method, { method, depth: 1, inner: undefined }]) : [],
      );
      for (const [callee, copied] of holders) {
        if (copied.depth > conditions.depth || !this.fits(callee, conditions)) continue;
        for (const call of this.callsOf(callee)) {
          if (holders.has(call.caller) || (call.isVirtual && !conditions.allowsVirtual)) continue;
          holders.set(call.caller, { method: call.caller, depth: copied.depth + 1, inner: copied });
          getOrAdd(found, call.caller.type, () => ({ call, copied, levels })).levels |= levels;
        }
      }
    }
    return found;
  }

  /** A call of a method names its class, or one above or below that. */
  private callsOf(callee: MethodNode): Call[] {
    const { graph } = this;
    const related = this.searched.has(callee.type)
      ? []
      : [...graph.supertypesOf(callee.type), ...graph.subtypesOf(callee.type)];
    this.searched.add(callee.type);
    for (const type of related.filter((it) => it.definitions.length > 0))
      for (const user of graph.mentioning(type)) this.scan(user);
    return this.callsTo.get(callee) ?? [];
  }

  private scan(type: Type): void {
    const { graph } = this;
    if (this.scanned.has(type)) return;
    this.scanned.add(type);
    for (const caller of graph.methodsOf(type)) {
      const body = graph.bodyOf(caller);
      const created = new Set<string>();
      for (const it of body?.instructions ?? []) {
        if (it.op === "new") created.add(it.subject);
        if (!isInvoke(it) || graph.type(it.subject.owner).definitions.length === 0) continue;
        const isVirtual = it.op === "invoke-virtual";
        const overrides = (isVirtual ? graph.subtypesOf(graph.type(it.subject.owner)).slice(1) : [])
          .flatMap(({ name }) => graph.nodesOf(graph.hierarchy.declaredIn(name, it.subject)))
          .filter(({ method }) => !is(method, Access.abstract));
        // ART knows an override to be the target where it is the only one, or where the caller made the object.
        const known = overrides.filter(({ type }) => overrides.length === 1 || created.has(type.name));
        for (const callee of [...graph.nodesOf(graph.hierarchy.resolve(it.subject)), ...known])
          getOrAdd(this.callsTo, callee, () => []).push({
            caller,
            pc: it.pc,
            line: body?.lineAt(it.pc),
            isVirtual,
          });
      }
    }
  }

  private fits(node: MethodNode, { codeUnits, allowsTry, isTrivialOnly }: Inlining): boolean {
    const body = this.graph.bodyOf(node);
    if (!body || body.size > codeUnits || (body.handlers.length > 0 && !allowsTry)) return false;
    const isTrivial = body.instructions.every(
      (it) => !isInvoke(it) && !isTypeUse(it) && !(isFieldAccess(it) && it.op.endsWith("static")),
    );
    return !isTrivialOnly || (isTrivial && node.method.name !== "<init>");
  }
}
