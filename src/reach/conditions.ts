// Under which conditions each instruction of a method runs.
import { canReturnFrom, unconditional } from "../code/flow-queries.js";
import type { Flow } from "../code/flow.js";
import { getOrAdd } from "../collections.js";
import type { Resolver } from "../link/resolver.js";
import { eachLevel, type Levels, levelsIn } from "../platform/levels.js";
import { isWatchedClassName } from "../platform/packages.js";
import type { MethodNode } from "./call-graph.js";
import { type Handlers, type Handling, UNHANDLED } from "./handlers.js";
import { Guard } from "./liveness.js";
import type { Values } from "./values.js";

export interface Condition extends Handling {
  /** Where it runs. */
  levels: Levels;
  /** Where it would run, but for a probe that finds a class absent. */
  probedLevels: Levels;
  /** Whether it is on a branch that could not be decided. */
  isConditional: boolean;
}

/** A method's flow on some levels: with no probe decided, and as it is under a loading. */
interface Variant {
  levels: Levels;
  unprobed: Flow;
  actual: Flow;
}

export class Conditions {
  private readonly variants = new Map<MethodNode, Variant[]>();
  readonly always: Condition;

  constructor(
    private readonly values: Values,
    private readonly handlers: Handlers,
    private readonly resolver: Resolver,
    private readonly levels: Levels,
  ) {
    this.always = { ...UNHANDLED, levels, probedLevels: 0, isConditional: false };
  }

  at(node: MethodNode, index: number): Condition {
    const variants = this.variantsOf(node);
    if (variants.length === 0) return this.always;
    const { recovered, intercepted } = this.handlers.handlingAt(node, index);
    const condition = {
      recovered,
      intercepted,
      levels: 0,
      probedLevels: 0,
      isConditional: false,
    };
    for (const { levels, unprobed, actual } of variants) {
      if (actual.isLive(index)) {
        condition.levels |= levels;
        condition.isConditional ||= !unconditional(actual)[index];
      } else if (unprobed.isLive(index)) condition.probedLevels |= levels;
    }
    return condition;
  }

  /** The instructions that look a class up and fail, each with the levels and with what becomes of the exception. */
  failedLookups(node: MethodNode, className: string): { index: number; condition: Condition }[] {
    return [...eachLevel(this.levels)].flatMap((level) => {
      const { result: flow } = this.values.flowIn({ level, resolver: this.resolver }, node);
      return (flow ? this.values.failedLookupsIn(flow) : [])
        .filter(([, lookup]) => lookup.className === className)
        .map(([index]) => ({
          index,
          condition: {
            ...this.always,
            ...this.handlers.handlingAt(node, index),
            levels: levelsIn({ min: level, max: level }),
          },
        }));
    });
  }

  /** Empty for a method with nothing to decide. */
  private variantsOf(node: MethodNode): Variant[] {
    return getOrAdd(this.variants, node, () => {
      const body = this.values.bodyOf(node);
      const hasChoice = body?.instructions.some(
        ({ op, subject }) =>
          op === "jump" || (typeof subject === "string" && op === "constant" && isWatchedClassName(subject)),
      );
      if (!body || (!hasChoice && body.handlers.length === 0)) return [];
      const variants: Variant[] = [];
      for (const level of eachLevel(this.levels)) {
        const [unprobed, probed] = [undefined, this.resolver].map((resolver) =>
          this.values.flowIn({ level, resolver }, node),
        );
        if (!unprobed?.result || !probed?.result) return [];
        const actual = this.endsInThrow(node, unprobed.result, probed.result)
          ? unprobed.result
          : probed.result;
        const isSameOnAll = variants.length === 0 && !unprobed.readsLevel && !probed.readsLevel;
        variants.push({
          levels: isSameOnAll ? this.levels : levelsIn({ min: level, max: level }),
          unprobed: unprobed.result,
          actual,
        });
        if (isSameOnAll) break;
      }
      return variants;
    });
  }

  /**
   * A probe is no guard if its failure is thrown. The lookup's own exception may go to the caller, because that
   * is reported in its own right.
   */
  private endsInThrow(node: MethodNode, unprobed: Flow, probed: Flow): boolean {
    if (unprobed === probed) return false;
    const escaping = this.values
      .failedLookupsIn(probed)
      .filter(([index]) => !(this.handlers.handlingAt(node, index).intercepted & Guard.failedLookup))
      .map(([index]) => index);
    const [before, after] = [
      canReturnFrom(unprobed),
      canReturnFrom(
        probed,
        (index) =>
          escaping.includes(index) && !(this.handlers.handlingAt(node, index).recovered & Guard.failedLookup),
      ),
    ];
    return probed.instructions.some((_, index) => before[index] && probed.isLive(index) && !after[index]);
  }
}
