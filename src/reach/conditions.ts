// Under which conditions each instruction of a method runs on one device.
import { canReturnFrom, unconditional } from "../code/flow-queries.js";
import type { Flow } from "../code/flow.js";
import { type Instruction, isLookup } from "../code/model.js";
import { memoised } from "../collections.js";
import type { Device } from "../link/device.js";
import { eachLevel, type Levels, levelsIn } from "../platform/levels.js";
import type { MethodNode, Reason } from "./call-graph.js";
import { FAILED_LOOKUP } from "./caught.js";
import type { ConstantPropagation } from "./constant-propagation.js";
import { type Handlers, type Handling, UNHANDLED } from "./handlers.js";
import type { Assumptions, Trust } from "./memo.js";

export interface Condition extends Handling {
  /** The API levels on which it runs. */
  levels: Levels;
  /** Those on which it runs only if a field or a parameter holds what no code in sight puts there. */
  unlikelyLevels: Levels;
  /** Those on which it would run, but for a probe that finds a class absent. */
  probedLevels: Levels;
  /** Whether it is on a branch that could not be decided. */
  isConditional: boolean;
}

/** Whether an instruction runs, from the least to the most sure. */
const Runs = { never: 0, butForProbe: 1, ifUnlikely: 2, onBranch: 3, always: 4 } as const;

/** How each instruction of a method runs on some API levels. */
interface Variant {
  /** Absent for all of a device's. */
  levels: Levels | undefined;
  runs: Uint8Array;
}

type Caller = NonNullable<Reason["helper"]>;

export class Conditions {
  readonly always: Condition;
  private readonly forAnyCaller = memoised((trust: Trust) =>
    memoised((node: MethodNode) => this.variantsOf(node, trust)),
  );

  constructor(
    private readonly values: ConstantPropagation,
    private readonly handlers: Handlers,
    private readonly device: Device,
  ) {
    this.always = {
      ...UNHANDLED,
      levels: device.levels,
      unlikelyLevels: 0,
      probedLevels: 0,
      isConditional: false,
    };
  }

  /** With `caller`, for the arguments of that one call. */
  at(node: MethodNode, index: number, caller?: Caller): Condition {
    if (index < this.firstChoiceIn(node)) return this.always;
    // It is costly to find out what reflection is handed, and that matters only for what would be unlikely.
    const trusting = this.under("all", node, index, caller);
    return trusting.unlikelyLevels
      ? this.under("all that reflection is not handed", node, index, caller)
      : trusting;
  }

  private under(trust: Trust, node: MethodNode, index: number, caller?: Caller): Condition {
    const variants = caller ? this.variantsOf(node, trust, caller) : this.forAnyCaller(trust)(node);
    if (variants.length === 0) return this.always;
    const condition = { ...this.always, ...this.handlers.handlingIn(node)(index), levels: 0 };
    for (const { levels = this.device.levels, runs } of variants) {
      const how = runs[index] ?? Runs.never;
      if (how >= Runs.onBranch) condition.levels |= levels;
      else if (how === Runs.ifUnlikely) condition.unlikelyLevels |= levels;
      else if (how === Runs.butForProbe) condition.probedLevels |= levels;
      condition.isConditional ||= how === Runs.onBranch;
    }
    return condition;
  }

  /** The instructions that look a class up and fail, each with the API levels and with what becomes of the exception. */
  failedLookups(node: MethodNode, className: string): { index: number; condition: Condition }[] {
    const { device } = this;
    return [...eachLevel(this.device.levels)].flatMap((level) => {
      const { result: flow } = this.values.flowUnder({ level, device, trusts: "all" }, node);
      const levels = levelsIn({ min: level, max: level });
      return (flow ? this.values.failedLookupsIn(flow) : [])
        .filter(([, name]) => name === className)
        .map(([index]) => ({
          index,
          condition: { ...this.always, ...this.handlers.handlingIn(node)(index), levels },
        }));
    });
  }

  /** The index of its first branch, catch or lookup. Before that there is nothing to decide. */
  private readonly firstChoiceIn = memoised((node: MethodNode): number => {
    const { instructions = [], handlers = [] } = this.values.graph.bodyOf(node) ?? {};
    const firstCovered = handlers.reduce((lowest, it) => Math.min(lowest, it.start), Infinity);
    const isName = ({ op, subject }: Instruction): boolean =>
      op === "constant" && this.values.probes.isName(subject);
    const first = instructions.findIndex(
      (it) => it.op === "jump" || it.pc >= firstCovered || isLookup(it) || isName(it),
    );
    return first < 0 ? Infinity : first;
  });

  private variantsOf(node: MethodNode, trust: Trust, caller?: Caller): Variant[] {
    const { values, device } = this;
    const variants: Variant[] = [];
    for (const level of eachLevel(device.levels)) {
      const assumptions: Assumptions[] = [
        { level, device: undefined, trusts: "none" },
        { level, device, trusts: "none" },
        // Code that is only possible can be no less than that.
        { level, device, trusts: values.isSure(node) ? trust : "none" },
      ];
      const flows = assumptions.map((it) => values.flowUnder(it, node, caller));
      const [unprobed, probed, likely] = flows.map((it) => it.result);
      if (!unprobed || !probed || !likely) return [];
      const isSameOnAll = variants.length === 0 && !flows.some((it) => it.readsLevel);
      const levels = isSameOnAll ? undefined : levelsIn({ min: level, max: level });
      const isNoGuard = this.endsInThrow(node, unprobed, probed);
      variants.push({
        levels,
        runs: isNoGuard ? runsOf(unprobed, unprobed, unprobed) : runsOf(unprobed, probed, likely),
      });
      if (isSameOnAll) break;
    }
    return variants;
  }

  /**
   * A probe is no guard if its failure is thrown. The lookup's own exception may go to the caller, because that
   * is reported in its own right.
   */
  private endsInThrow(node: MethodNode, unprobed: Flow, probed: Flow): boolean {
    if (unprobed === probed) return false;
    const isUnhandled = (index: number): boolean => {
      const { recovered, intercepted } = this.handlers.handlingIn(node)(index);
      return !((recovered | intercepted) & FAILED_LOOKUP);
    };
    const escaping = this.values
      .failedLookupsIn(probed)
      .map(([index]) => index)
      .filter(isUnhandled);
    const before = canReturnFrom(unprobed);
    const after = canReturnFrom(probed, (index) => escaping.includes(index));
    return probed.instructions.some((_, index) => before[index] && probed.isLive(index) && !after[index]);
  }
}

/** Each flow has more of its branches decided than the one before. */
function runsOf(unprobed: Flow, sure: Flow, likely: Flow): Uint8Array {
  const isOnEveryWay = unconditional(likely);
  return isOnEveryWay.map((isAlways, index) => {
    if (likely.isLive(index)) return isAlways ? Runs.always : Runs.onBranch;
    if (sure.isLive(index)) return Runs.ifUnlikely;
    return unprobed.isLive(index) ? Runs.butForProbe : Runs.never;
  });
}
