import { type Levels, levelsIn } from "../../platform/levels.js";
import { isWatchedClassName } from "../../platform/packages.js";
import type { MemberReference } from "../class-builder.js";
import {
  ALWAYS,
  both,
  type Clue,
  type Condition,
  either,
  given,
  isSame,
  NEVER,
  type Truth,
  UNKNOWN,
} from "./conditions.js";

/** The few values that a branch can be decided by. Any other is undefined. */
export type Value = "sdk" | number | Truth;

/** In the order of both formats' opcodes. */
export const COMPARISONS = ["eq", "ne", "lt", "ge", "gt", "le"] as const;
export type Comparison = (typeof COMPARISONS)[number];
const MIRRORED = { eq: "eq", ne: "ne", lt: "gt", ge: "le", gt: "lt", le: "ge" } as const;

export function memberKey({ owner, name, descriptor }: MemberReference): string {
  return `${owner}.${name}${descriptor}`;
}

export function isSdkLevel({ owner, name }: MemberReference): boolean {
  return owner === "android.os.Build$VERSION" && (name === "SDK_INT" || name === "SDK");
}

/** The compiler's own flags, such as the one for assertions, start with a dollar sign. */
export function isFlag({ name, descriptor }: Pick<MemberReference, "name" | "descriptor">): boolean {
  return descriptor === "Z" && !name.startsWith("$");
}

export function loadsByName({ name }: MemberReference): boolean {
  return name === "forName" || name === "loadClass";
}

export function givesAnswer(descriptor: string): boolean {
  return descriptor.endsWith(")Z") || descriptor.endsWith(")Ljava/lang/Class;");
}

export function valueOfStatic(field: MemberReference): Value | undefined {
  if (isSdkLevel(field)) return "sdk";
  return isFlag(field) ? answerOf({ member: memberKey(field) }) : undefined;
}

function answerOf(question: Omit<Clue, "value">): Truth {
  return { whenTrue: given({ ...question, value: true }), whenFalse: given({ ...question, value: false }) };
}

function truthOf(value: Value | undefined): Truth {
  if (typeof value !== "number") return typeof value === "object" ? value : UNKNOWN;
  return value === 0 ? { whenTrue: NEVER, whenFalse: ALWAYS } : { whenTrue: ALWAYS, whenFalse: NEVER };
}

export function compare(comparison: Comparison, left: Value | undefined, right: Value | undefined): Truth {
  if (right === "sdk" && left !== "sdk") return compare(MIRRORED[comparison], right, left);
  if (left === "sdk" && typeof right === "number") {
    const [below, at, above] = [{ max: right - 1 }, { min: right, max: right }, { min: right + 1 }].map(
      levelsIn,
    ) as [Levels, Levels, Levels];
    const [yes, no] = {
      eq: [at, below | above],
      ne: [below | above, at],
      lt: [below, at | above],
      ge: [at | above, below],
      gt: [above, below | at],
      le: [below | at, above],
    }[comparison] as [Levels, Levels];
    return { whenTrue: { levels: yes, clues: [] }, whenFalse: { levels: no, clues: [] } };
  }
  if (right !== 0 || (comparison !== "eq" && comparison !== "ne")) return UNKNOWN;
  const truth = truthOf(left);
  return comparison === "ne" ? truth : { whenTrue: truth.whenFalse, whenFalse: truth.whenTrue };
}

/** Temporary slots, such as the top of the operand stack, count down from -1. */
const TEMPORARY_SLOTS = 2;
const MAX_SLOTS = 256;

/** What is known before one instruction. Slots are registers or locals. */
export class Frame {
  constructor(
    readonly condition: Condition = ALWAYS,
    private readonly slots: readonly (Value | undefined)[] = [],
    /** The last string, if it is a watched class's name and no call has taken it yet. */
    private readonly className?: string,
  ) {}

  get(slot: number): Value | undefined {
    return slot + TEMPORARY_SLOTS < this.slots.length ? this.slots[slot + TEMPORARY_SLOTS] : undefined;
  }

  set(slot: number, value: Value | undefined): Frame {
    if (this.get(slot) === value || slot >= MAX_SLOTS) return this;
    const slots = this.slots.slice();
    while (slots.length < slot + TEMPORARY_SLOTS) slots.push(undefined);
    slots[slot + TEMPORARY_SLOTS] = value;
    return new Frame(this.condition, slots, this.className);
  }

  withoutTemporaries(): Frame {
    return this.set(-1, undefined).set(-2, undefined);
  }

  withoutValues(): Frame {
    return new Frame(this.condition);
  }

  given(condition: Condition): Frame {
    return condition === ALWAYS
      ? this
      : new Frame(both(this.condition, condition), this.slots, this.className);
  }

  afterString(text: string): Frame {
    return new Frame(this.condition, this.slots, isWatchedClassName(text) ? text : undefined);
  }

  /** `isBound` says that no subclass can answer in the method's place. */
  afterCall(
    method: MemberReference,
    { isBound, isInTry, onlyArgument }: { isBound: boolean; isInTry: boolean; onlyArgument?: Value },
  ): { frame: Frame; result?: Value } {
    const { owner, name, descriptor } = method;
    if (
      owner === "java.lang.Integer" &&
      name === "parseInt" &&
      descriptor === "(Ljava/lang/String;)I" &&
      onlyArgument === "sdk"
    )
      return { frame: this, result: "sdk" };
    if (isBound && descriptor === "()Z")
      return { frame: this, result: answerOf({ member: memberKey(method) }) };
    if (!descriptor.startsWith("(Ljava/lang/String;")) return { frame: this };

    const { className } = this;
    const frame = new Frame(this.condition, this.slots);
    // Outside a try block, an SDK's own method of this name may well answer null for an absent class.
    if (loadsByName(method) && (isInTry || /^(java|dalvik)\./.test(owner)))
      return { frame: frame.given(given({ value: true, className })), result: 1 };
    if (!isBound || className === undefined || !givesAnswer(descriptor)) return { frame };
    return { frame, result: answerOf({ member: memberKey(method), className }) };
  }

  /** What `value` being true or false would say, here. */
  truthOf(value: Value | undefined): Truth {
    const { whenTrue, whenFalse } = truthOf(value);
    return { whenTrue: both(this.condition, whenTrue), whenFalse: both(this.condition, whenFalse) };
  }

  /** What holds whichever of two ways the code came. It is this very frame if the other adds nothing. */
  join(other: Frame): Frame {
    const condition = either(this.condition, other.condition);
    const className = this.className === other.className ? this.className : undefined;
    let isChanged = !isSame(condition, this.condition) || className !== this.className;
    const slots: (Value | undefined)[] = [];
    const end = Math.max(this.slots.length, other.slots.length) - TEMPORARY_SLOTS;
    for (let slot = -TEMPORARY_SLOTS; slot < end; slot++) {
      const [mine, theirs] = [this.get(slot), other.get(slot)];
      const joined =
        mine === theirs ? mine : joinTruths(this.truthOf(mine), other.truthOf(theirs), condition);
      slots.push(joined);
      const areTruths = typeof joined === "object" && typeof mine === "object";
      isChanged ||= areTruths ? !isSameTruth(joined, mine) : joined !== mine;
    }
    return isChanged ? new Frame(condition, slots, className) : this;
  }
}

function joinTruths(a: Truth, b: Truth, known: Condition): Truth | undefined {
  const joined = { whenTrue: either(a.whenTrue, b.whenTrue), whenFalse: either(a.whenFalse, b.whenFalse) };
  return isSameTruth(joined, { whenTrue: known, whenFalse: known }) ? undefined : joined;
}

function isSameTruth(a: Truth, b: Truth): boolean {
  return isSame(a.whenTrue, b.whenTrue) && isSame(a.whenFalse, b.whenFalse);
}
