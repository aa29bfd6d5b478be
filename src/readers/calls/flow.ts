import { groupBy } from "../../collections.js";
import { isWatched } from "../../platform/packages.js";
import type { MemberReference } from "../class-builder.js";
import { Guard, type Region } from "./call-facts.js";
import { ALWAYS, given, isSame, NEVER, type Truth } from "./conditions.js";
import { Frame, isFlag, memberKey, type Value } from "./frame.js";

export interface Handler {
  start: number;
  end: number;
  target: number;
  /** Undefined for one that catches everything. */
  type: string | undefined;
}

/** A method's code in either format. */
export interface Body {
  /** Where each instruction starts, in order. */
  offsets: number[];
  handlers: readonly Handler[];
  /** Tells `flow` where the instruction at `offset` leads. `next` is the one after it. */
  execute(flow: Flow, frame: Frame, offset: number, next: number): void;
}

/** Throwable and Error are absent: code that swallows everything does not expect this, it only hides it. */
export const GUARDS_BY_CAUGHT_TYPE = new Map<string | undefined, number>([
  ["java.lang.NoClassDefFoundError", Guard.missingClass],
  ["java.lang.NoSuchMethodError", Guard.missingMethod],
  ["java.lang.NoSuchFieldError", Guard.missingField],
  ["java.lang.IncompatibleClassChangeError", Guard.missingMethod | Guard.missingField | Guard.otherLinkError],
  [
    "java.lang.LinkageError",
    Guard.missingClass | Guard.missingMethod | Guard.missingField | Guard.otherLinkError,
  ],
]);

const END = -1;
const MAX_VISITS_PER_INSTRUCTION = 20;
/** Bounds the work on a method with a vast number of handlers or known values. */
const MAX_EFFORT = 200_000;

/** Works out under which conditions each instruction of one method runs. */
export class Flow {
  /** By offset: what each `return` returns, and what each write to a static flag stores. */
  readonly results = new Map<number, Truth>();
  readonly stores = new Map<number, Truth & { member: string }>();
  private readonly frames: (Frame | undefined)[];
  /** Pairs of an offset and one that it leads to, other than by an exception. */
  private readonly moves: number[] = [];
  /** Sorted from the last offset to the first, so that both arms of a branch are done before what follows. */
  private readonly pending: number[] = [];
  private current = -1;
  private covering: readonly Handler[] = [];

  private constructor(private readonly body: Body) {
    this.frames = new Array<undefined>((body.offsets.at(-1) ?? 0) + 1).fill(undefined);
  }

  /** Undefined if the method is too tangled, in which case nothing is known about it. */
  static of(body: Body): Flow | undefined {
    const { offsets, handlers } = body;
    const flow = new Flow(body);
    const nextOf = new Int32Array(flow.frames.length);
    offsets.forEach((offset, index) => (nextOf[offset] = offsets[index + 1] ?? END));
    flow.goTo(0, new Frame());
    let visits = Math.min(MAX_VISITS_PER_INSTRUCTION * offsets.length, MAX_EFFORT / (1 + handlers.length));
    for (let offset; (offset = flow.pending.pop()) !== undefined;) {
      const frame = flow.frames[offset];
      const next = nextOf[offset];
      if (!frame || !next || --visits < 0) return undefined;
      flow.current = offset;
      if (handlers.length > 0)
        flow.covering = handlers.filter(({ start, end }) => start <= offset && offset < end);
      for (const { target } of flow.covering) flow.merge(target, frame.withoutTemporaries());
      body.execute(flow, frame, offset, next);
    }
    return flow;
  }

  get isInTry(): boolean {
    return this.covering.length > 0;
  }

  goTo(offset: number, frame: Frame): void {
    if (offset === END) return;
    this.moves.push(this.current, offset);
    this.merge(offset, frame);
  }

  branch(frame: Frame, { whenTrue, whenFalse }: Truth, target: number, next: number): void {
    this.goTo(target, frame.given(whenTrue));
    this.goTo(next, frame.given(whenFalse));
  }

  return(frame: Frame, value: Value | undefined): void {
    this.results.set(this.current, frame.truthOf(value));
  }

  store(frame: Frame, field: MemberReference, value: Value | undefined): void {
    if (isFlag(field)) this.stores.set(this.current, { member: memberKey(field), ...frame.truthOf(value) });
  }

  /** Using a watched class inside a catch for its absence is a probe: what follows knows that it is there. */
  afterUseOf(className: string, frame: Frame): Frame {
    const isProbe = this.covering.some(
      ({ type }) => (GUARDS_BY_CAUGHT_TYPE.get(type) ?? 0) & Guard.missingClass,
    );
    return isProbe && isWatched(className) ? frame.given(given({ value: true, className })) : frame;
  }

  /** Empty if all of the method always runs, unguarded. */
  regions(): Region[] {
    const guarding = this.body.handlers.filter(
      ({ type, target }) => GUARDS_BY_CAUGHT_TYPE.has(type) && this.recoversFrom(target),
    );
    const regions: Region[] = [];
    let last: Region = { start: 0, condition: ALWAYS, guards: 0 };
    for (const start of this.body.offsets) {
      const condition = this.frames[start]?.condition ?? NEVER;
      let guards = 0;
      for (const handler of guarding) {
        if (handler.start <= start && start < handler.end)
          guards |= GUARDS_BY_CAUGHT_TYPE.get(handler.type) ?? 0;
      }
      if (last.guards !== guards || !isSame(last.condition, condition))
        regions.push((last = { start, condition, guards }));
    }
    return regions;
  }

  /** False for a handler that can only throw again, which just renames the crash. */
  private recoversFrom(handler: number): boolean {
    const successors = groupBy(this.moves.keys(), (at) => (at % 2 === 0 ? this.moves[at] : undefined));
    const seen = new Set([handler]);
    let mayThrow = false;
    for (const offset of seen) {
      if (this.results.has(offset)) return true;
      mayThrow ||= !successors.has(offset);
      for (const at of successors.get(offset) ?? []) seen.add(this.moves[at + 1] ?? END);
    }
    return !mayThrow;
  }

  private merge(offset: number, frame: Frame): void {
    if (frame.condition.levels === 0) return;
    const known = this.frames[offset];
    const joined = known?.join(frame) ?? frame;
    if (joined === known) return;
    if (offset >= 0 && offset < this.frames.length) this.frames[offset] = joined;
    const { pending } = this;
    if (offset < (pending.at(-1) ?? Infinity)) pending.push(offset);
    else if (!pending.includes(offset))
      pending.splice(pending.findLastIndex((it) => it > offset) + 1, 0, offset);
  }
}
