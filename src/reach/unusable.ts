import { isFieldAccess, isInvoke } from "../code/model.js";
import type { Resolver } from "../link/resolver.js";
import type { CallGraph, MethodNode, Type } from "./call-graph.js";

const MAX_CALL_DEPTH = 3;

/** Whether every attempt to create an object of this class is sure to end in NoClassDefFoundError. */
export function cannotBeCreated(type: Type, graph: CallGraph, resolver: Resolver): boolean {
  const failsAtOnce = (node: MethodNode, depth = MAX_CALL_DEPTH): boolean => {
    const body = graph.bodyOf(node);
    for (const it of body?.handlers.length === 0 ? body.instructions : []) {
      if (it.op === "jump") break;
      const named =
        isInvoke(it) || isFieldAccess(it)
          ? it.subject.owner
          : it.op === "new" || it.op === "class-literal"
            ? it.subject
            : undefined;
      if (named !== undefined && resolver.absentAbove(named)) return true;
      if (!isInvoke(it) || it.op === "invoke-virtual" || depth === 0 || !resolver.fromApp(it.subject.owner))
        continue;
      const [callee] = graph.nodesOf(graph.resolver.resolve(it.subject));
      if (callee?.type.isInSlice && failsAtOnce(callee, depth - 1)) return true;
    }
    return false;
  };
  const named = (name: string): MethodNode[] => graph.methodsOf(type).filter((it) => it.method.name === name);
  const constructors = named("<init>");
  return (
    resolver.absentAbove(type.name) !== undefined ||
    named("<clinit>").some((it) => failsAtOnce(it)) ||
    (constructors.length > 0 && constructors.every((it) => failsAtOnce(it)))
  );
}
