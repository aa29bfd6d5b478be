import { Access, is } from "../../code/access.js";
import { isFieldAccess, isInvoke, isTypeUse } from "../../code/model.js";
import { getOrAdd, memoised } from "../../collections.js";
import { INLINING, type Inlining } from "../../platform/inlining.js";
import { type Levels, levelsIn } from "../../platform/levels.js";
import type { CallGraph, MethodNode, Type } from "../../reach/call-graph.js";
import { type Use, Uses } from "../../reach/uses.js";

/** A class that stays in the app, and a shortest way by which one of its methods may hold patched code. */
export interface StaleCaller {
  levels: Levels;
  /** The call in the class's own method. */
  call: Use;
  /** The methods that have been copied into it, the patched one last. */
  copied: Copied;
}

/** Linked, so that the callers along one long chain share its tail. */
export interface Copied {
  method: MethodNode;
  depth: number;
  inner: Copied | undefined;
}

/** Finds where ART may have copied methods to, in the app as it was installed. */
export class Inliner {
  private readonly uses: Uses;

  constructor(private readonly graph: CallGraph) {
    this.uses = new Uses(graph);
  }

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
          if (holders.has(call.from) || (call.op === "invoke-virtual" && !conditions.allowsVirtual)) continue;
          holders.set(call.from, { method: call.from, depth: copied.depth + 1, inner: copied });
          getOrAdd(found, call.from.type, () => ({ call, copied, levels })).levels |= levels;
        }
      }
    }
    return found;
  }

  /** A call of a method names its class, or one above or below that. */
  private readonly callsOf = memoised((callee: MethodNode): Use[] => {
    const { graph, uses } = this;
    const { type, method } = callee;
    const isOverride = ({ op, member, from }: Use): boolean => {
      const subtypes =
        op === "invoke-virtual" && member ? graph.subtypesOf(graph.type(member.owner)).slice(1) : [];
      const overriders = subtypes.filter(({ name }) =>
        graph.hierarchy.declaredIn(name, method)?.members.some((it) => !is(it, Access.abstract)),
      );
      // ART knows an override to be the target where it is the only one, or where the caller made the object.
      return (
        overriders.includes(type) &&
        (overriders.length === 1 || uses.of(type).some((it) => it.op === "new" && it.from === from))
      );
    };
    const isTarget = ({ member }: Use): boolean =>
      graph.nodesOf(member && graph.hierarchy.resolve(member)).includes(callee);
    const above = graph
      .supertypesOf(type)
      .slice(1)
      .filter((it) => it.definitions.length > 0);
    return [...uses.ofMember(type, method), ...above.flatMap((it) => uses.naming(it, method))].filter(
      (it) => !it.isHandle && (isTarget(it) || isOverride(it)),
    );
  });

  private fits(node: MethodNode, { codeUnits, allowsTry, isTrivialOnly }: Inlining): boolean {
    const body = this.graph.decode(node);
    if (!body || body.size > codeUnits || (body.handlers.length > 0 && !allowsTry)) return false;
    const isTrivial = body.instructions.every(
      (it) => !isInvoke(it) && !isTypeUse(it) && !(isFieldAccess(it) && it.op.endsWith("static")),
    );
    return !isTrivialOnly || (isTrivial && node.method.name !== "<init>");
  }
}
