// Where a field gets its values from.
import type { Flow } from "../code/flow.js";
import { unconditional } from "../code/flow-queries.js";
import { type Body, type Field, isInvoke } from "../code/model.js";
import { getOrAdd } from "../collections.js";
import { Access, is } from "../platform/access.js";
import type { CallGraph, MethodNode, Type } from "./call-graph.js";

export class FieldStores {
  private readonly stores = new Map<Type, Map<string, { node: MethodNode; at: number }[]>>();

  constructor(
    private readonly graph: CallGraph,
    private readonly bodyOf: (node: MethodNode) => Body | undefined,
    private readonly flowOf: (node: MethodNode) => Flow | undefined,
  ) {}

  /** Whether no code can see the value that the field starts with. An optimiser drops the stores of that value. */
  isAlwaysStored(field: Field, type: Type, stores: readonly { node: MethodNode; at: number }[]): boolean {
    const initialisers = type.methods.filter(
      (it) => it.method.name === (is(field, Access.static) ? "<clinit>" : "<init>") && mayRun(it),
    );
    const isSureIn = (node: MethodNode): boolean => {
      const flow = this.flowOf(node);
      if (
        !flow ||
        !(is(field, Access.final) || (field.descriptor.length === 1 && flow.body.handlers.length === 0))
      )
        return false;
      const delegates = flow.instructions.find(
        (it) =>
          it.op === "invoke-direct" &&
          it.subject.name === "<init>" &&
          flow.sourcesOf(flow.instructions.indexOf(it), 0)?.includes(-1),
      );
      if (delegates && isInvoke(delegates) && delegates.subject.owner === type.name) return true;
      const isOnEveryWay = unconditional(flow);
      return stores.some((it) => it.node === node && isOnEveryWay[it.at]);
    };
    return initialisers.length > 0 && initialisers.every(isSureIn);
  }

  /** By a field's name and descriptor. The classes that are nested in the same one can write its private fields too. */
  storesIn(type: Type): Map<string, { node: MethodNode; at: number }[]> {
    const { graph } = this;
    return getOrAdd(this.stores, type, () => {
      const stores = new Map<string, { node: MethodNode; at: number }[]>();
      const outermost = (name: string): string => name.split("$")[0] ?? "";
      const nest = graph.index
        .mentioning(type.name)
        .filter((it) => !it.artifact.hasDex && outermost(it.name) === outermost(type.name));
      for (const node of [type, ...nest.map((it) => graph.type(it.name))].flatMap((it) =>
        graph.methodsOf(it),
      )) {
        this.bodyOf(node)?.instructions.forEach((it, at) => {
          if ((it.op === "put" || it.op === "put-static") && it.subject.owner === type.name)
            getOrAdd(stores, it.subject.name + it.subject.descriptor, () => []).push({ node, at });
        });
      }
      return stores;
    });
  }
}

/** The graph says nothing about a class outside the slice. */
export function mayRun({ type, isReached, isDoubtful }: MethodNode): boolean {
  return !type.isInSlice || (isReached && (!isDoubtful || (type.stages.initialised?.isDoubtful ?? true)));
}

/** Deserialisers, injectors, native code and atomic updaters write fields too. */
export function isOnlyStoredByCode(field: Field, type: Type): boolean {
  const isMarked = field.annotations.some((it) => it.retention === "runtime");
  if (
    !is(field, Access.final | Access.private) ||
    isMarked ||
    type.methods.some((it) => is(it.method, Access.native))
  )
    return false;
  if (is(field, Access.static)) return true;
  const isReflectedOn = [type, ...type.createdSubtypes].some(
    ({ stages }) => stages.inspected?.isReached || (stages.named?.isReached && !stages.named.isDoubtful),
  );
  return type.isInSlice ? !isReflectedOn && !is(field, Access.volatile) : is(field, Access.final);
}
