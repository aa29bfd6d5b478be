// Turns the paths to a node into the call paths of a site, which read like a stack.
import { indexAt } from "../code/model.js";
import { canThrow, type Site } from "../link/sites.js";
import { type CallGraph, MethodNode } from "./call-graph.js";
import type { Condition, Conditions } from "./conditions.js";
import { type Activation, type CallPath, frameAt, type StackFrame } from "./liveness.js";
import { costOf, type Path, type PathFinder } from "./paths.js";
import type { Values } from "./values.js";

export class SitePaths {
  private readonly activations = new Map<Path, Activation>();

  constructor(
    private readonly graph: CallGraph,
    private readonly values: Values,
    private readonly conditions: Conditions,
    private readonly finder: PathFinder,
  ) {}

  pathsTo(site: Site): CallPath[] {
    const { owner, member, use, trigger } = site;
    const { graph, finder } = this;
    const type = graph.type(owner.facts.name);
    // A supertype fails when the class is first used, and a field's constant when it is initialised.
    const byPlace = member?.descriptor.startsWith("(") ? undefined : member ? "initialised" : "loaded";
    const stage = trigger ?? (canThrow(use) ? byPlace : "inspected");
    if (stage === "inspected" && use.kind !== "field-type" && use.kind !== "method-type") return [];
    if (stage && stage !== "lookup") {
      return finder.pathsTo(type.stages[stage]).map((path) => {
        const { caller, assumed } = this.callerOf(path);
        return callPathOf(path, frameAt(site, caller, assumed));
      });
    }
    const twins = graph.nodesOf(member && graph.resolver.declaredIn(type.name, member));
    const node = twins.find((it) => it.owner.artifact === owner.artifact) ?? twins[0];
    const paths = finder.pathsTo(node);
    const body = node && paths.length > 0 ? this.values.bodyOf(node) : undefined;
    if (!node || !body) return [];
    const at = (index: number, condition: Condition): CallPath[] =>
      paths.flatMap((path) =>
        finder.through(path, condition).map((it) => {
          const pc = stage ? body.instructions[index]?.pc : use.pc;
          const line = (): number | undefined => (stage ? body.lineAt(pc ?? 0) : use.line);
          return callPathOf(it, {
            activation: this.activationOf(path, node),
            pc,
            line,
            isConditional: it.isConditional,
          });
        }),
      );
    if (stage)
      return this.conditions
        .failedLookups(node, use.target)
        .flatMap(({ index, condition }) => at(index, condition));
    const index = indexAt(body, use.pc ?? 0);
    return at(index, finder.conditionAt(node, index));
  }

  /** The callers are worked out first, without recursion, since a path can be very long. */
  private activationOf(end: Path, last: MethodNode): Activation {
    const missing: [Path, MethodNode][] = [];
    for (let it = end.previous; it && !this.activations.has(it); it = it.previous)
      if (it.edge?.to instanceof MethodNode) missing.push([it, it.edge.to]);
    for (const [path, node] of missing.reverse()) this.activate(path, node);
    return this.activations.get(end) ?? this.activate(end, last);
  }

  private activate(path: Path, { owner, type, method }: MethodNode): Activation {
    const { caller, assumed } = this.callerOf(path);
    const activation = {
      artifact: owner.artifact,
      className: type.name,
      method: method.name,
      descriptor: method.descriptor,
      file: owner.code?.sourceFile,
      assumed,
      caller,
      depth: caller ? caller.activation.depth + 1 : 0,
    };
    this.activations.set(path, activation);
    return activation;
  }

  /** The last frame before a path's end, and why the steps since then are no plain call. */
  private callerOf(end: Path): { caller: StackFrame | undefined; assumed: string | undefined } {
    let assumed: string | undefined;
    for (let path: Path | undefined = end; path?.edge; path = path.previous) {
      const { from, at, label } = path.edge;
      // Without a caller, the entry point's own reason says the most.
      assumed = from ? (assumed ?? label?.assumed) : (label?.assumed ?? assumed);
      if (!(from instanceof MethodNode) || !path.previous) continue;
      const body = this.values.bodyOf(from);
      const pc = body?.instructions[at]?.pc;
      const activation = this.activations.get(path.previous) ?? this.activationOf(path.previous, from);
      return {
        caller: { activation, pc, line: () => body?.lineAt(pc ?? 0), isConditional: path.isConditional },
        assumed,
      };
    }
    return { caller: undefined, assumed };
  }
}

function callPathOf(path: Path, top: StackFrame): CallPath {
  const { levels, guards, doubt } = path;
  return { levels, guards, cost: costOf(path), doubt, top };
}
