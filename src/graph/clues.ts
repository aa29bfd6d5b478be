import { getOrAdd, groupBy } from "../collections.js";
import type { Levels } from "../platform/levels.js";
import {
  ALWAYS,
  both,
  type Clue,
  type Condition,
  either,
  given,
  NEVER,
  type Outcome,
  type Truth,
  UNKNOWN,
} from "../readers/calls/conditions.js";

/** A condition with its flags and helpers worked out. */
export interface Requirement {
  levels: Levels;
  /** The watched classes that must load. */
  probed: string[];
}

const MAX_DEPTH = 16;

/** Says what a test of a flag or a helper means, from all that the app stores in it or returns from it. */
export class Clues {
  private readonly outcomes: ReadonlyMap<string, Outcome[]>;
  private readonly truths = new Map<string, Truth>();
  private readonly requirements = new Map<Condition, Requirement>();

  constructor(outcomes: Iterable<Outcome>) {
    this.outcomes = groupBy(outcomes, (outcome) => outcome.member);
  }

  requirementOf(condition: Condition): Requirement {
    return getOrAdd(this.requirements, condition, () => {
      const { levels, clues } = this.expand(condition, 0);
      return { levels, probed: clues.flatMap((clue) => clue.className ?? []) };
    });
  }

  private expand({ levels, clues }: Condition, depth: number): Condition {
    return clues.reduce((all: Condition, clue) => both(all, this.meaningOf(clue, depth)), {
      levels,
      clues: [],
    });
  }

  private meaningOf(clue: Clue, depth: number): Condition {
    if (clue.member === undefined) return given(clue);
    if (depth > MAX_DEPTH) return ALWAYS;
    const { levels, clues } = this.truthOf(clue.member, depth + 1)[clue.value ? "whenTrue" : "whenFalse"];
    return { levels, clues: clues.map((it) => ({ ...it, className: it.className ?? clue.className })) };
  }

  private truthOf(member: string, depth: number): Truth {
    const known = this.truths.get(member);
    if (known) return known;
    // A member that depends on itself says nothing.
    this.truths.set(member, UNKNOWN);
    const outcomes = this.outcomes.get(member) ?? [];
    const has = (source: Outcome["source"]): boolean => outcomes.some((it) => it.source === source);
    if (!has("result") && !(has("store") && (has("field") || has("final-field")))) return UNKNOWN;
    const anyOf = (side: keyof Truth): Condition =>
      outcomes.reduce((any, outcome) => either(any, this.expand(outcome[side], depth)), NEVER);
    const [whenTrue, whenFalse] = [anyOf("whenTrue"), anyOf("whenFalse")];
    // An optimiser drops the stores of false, since a field starts that way.
    const unset = has("result")
      ? NEVER
      : { levels: whenTrue.clues.length > 0 ? ALWAYS.levels : ~whenTrue.levels, clues: [] };
    const truth = {
      whenTrue,
      whenFalse: either(whenFalse, whenFalse.levels === 0 && !has("result") ? ALWAYS : unset),
    };
    this.truths.set(member, truth);
    return truth;
  }
}
