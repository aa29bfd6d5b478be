// What the search for missing Java APIs assumes beyond the others. Libraries name thousands of those, in code that
// is written not to run on old devices, so this search believes their authors. For the other checks, that would hide crashes.
import type { Flow } from "../code/flow.js";
import { type Declaration, indexAt, type Method } from "../code/model.js";
import { simpleName } from "../code/names.js";
import { groupBy, memoised } from "../collections.js";
import type { Device } from "../link/device.js";
import { levelsBelow } from "../link/java-apis.js";
import { missingApisIn } from "../link/missing-apis.js";
import { EVERY_LEVEL, type Levels } from "../platform/levels.js";
import { type AppClass, methodAt } from "../program/app-class.js";
import type { ClassIndex } from "../program/class-index.js";
import { type CallGraph, type Edge, MethodNode } from "./call-graph.js";
import type { Condition } from "./conditions.js";
import { type Path, Rank } from "./path.js";
import type { Roots } from "./roots.js";

/** Each tells a checker that its code runs only where the APIs are. Dex code has lost them. */
const GUARDS = ["RequiresApi", "TargetApi", "IgnoreJRERequirement", "SuppressAnimalSniffer"];

function isMarked({ annotations }: Declaration): boolean {
  return annotations.some(({ type = "" }) => GUARDS.includes(simpleName(type)));
}

/** A class's mark holds for the classes that are nested in it too. */
export function isMarkedAsGuarded(index: ClassIndex, owner: AppClass, method?: Method): boolean {
  if (method && isMarked(method)) return true;
  const outer = outerNamesOf(owner.name).flatMap((it) => index.definitionsOf(it));
  return [owner, ...outer].some((it) => isMarked(it.code));
}

/** Not each is a class's: Kotlin names an object after the member that holds it, as in `Outer$cache$1`. */
function outerNamesOf(className: string): string[] {
  return Array.from(className.matchAll(/\$/g), ({ index }) => className.slice(0, index));
}

export class JavaRules {
  constructor(
    private readonly graph: CallGraph,
    private readonly roots: Roots,
    private readonly device: Device,
  ) {}

  conditionAt(node: MethodNode, at: number, plain: Condition): Condition {
    const survived = this.survivalIn(node)?.[at] ?? EVERY_LEVEL;
    const isGuarded = this.isGuarded(node);
    return {
      ...plain,
      levels: isGuarded ? 0 : plain.levels & survived,
      // The app's own branches are there to be taken.
      isConditional: plain.isConditional && !this.roots.isOwn(node.owner),
    };
  }

  /** Changes a step in place. `caught` is what it was under before it arrived. */
  arrive(step: Path, { from, to, reason }: Edge, caught: number): void {
    const { java } = this.device;
    const [owner] = to.type.definitions;
    if (!owner) return;
    // A class that is loaded by name under a catch is an optional one.
    if (reason?.assumed === "loaded-by-name" && caught !== 0) step.levels = 0;
    if (to.kind === "loaded" && isMarkedAsGuarded(this.graph.program.index, owner)) step.levels = 0;
    if (to.kind === "method" || to.kind === "instantiated")
      step.levels &= ~levelsBelow(java.levelToLoad(owner));
    if (!(to instanceof MethodNode)) return;
    // An older JDK makes no newer callback.
    if (reason?.assumed === "callback" && from)
      step.levels &= ~levelsBelow(java.levelOfCallback(from.type.name, to.method, owner));
    if (this.roots.isOwn(to.owner) && !step.doubt && !step.isProbed)
      Object.assign(step, { rank: Rank.own, branches: 0, assumption: undefined });
  }

  private readonly isGuarded = memoised((it: MethodNode) =>
    isMarkedAsGuarded(this.graph.program.index, it.owner, it.method),
  );

  /** For each instruction, the levels on which it is not behind one that fails. Undefined if none fails. */
  private readonly survivalIn = memoised((node: MethodNode): Int32Array | undefined => {
    const errors = this.errorsByMethodIn(node.owner).get(node.method);
    const flow = errors && this.graph.flowOf(node);
    if (!flow || flow.isUnknown) return undefined;
    const failing = new Int32Array(flow.instructions.length);
    for (const { site, levels = 0 } of errors) {
      const at = indexAt(flow.body, site.pc ?? 0);
      failing[at] = (failing[at] ?? 0) | levels;
    }
    return survivalPast(failing, flow);
  });

  private readonly errorsByMethodIn = memoised((owner: AppClass) =>
    groupBy(missingApisIn(owner, this.graph.program, this.device), (it) => methodAt(it.site)),
  );
}

function survivalPast(failing: Int32Array, flow: Flow): Int32Array {
  const survived = new Int32Array(failing.length);
  const changed = new Set<number>();
  const lead = (at: number, levels: Levels): void => {
    const known = survived[at] ?? EVERY_LEVEL;
    survived[at] = known | levels;
    if (levels & ~known) changed.add(at);
  };
  lead(0, EVERY_LEVEL);
  for (const at of changed) {
    changed.delete(at);
    const levels = survived[at] ?? 0;
    for (const { target } of flow.handlersAt(at)) lead(indexAt(flow.body, target), levels);
    for (const next of flow.successorsOf(at)) lead(next, levels & ~(failing[at] ?? 0));
  }
  return survived;
}
