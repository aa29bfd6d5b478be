import type { Levels } from "../platform/levels.js";
import { Guard } from "../readers/calls/call-facts.js";
import type { Method, Type } from "./call-graph.js";

/** The order in which ways are explored. The first way to a method is the one that a report shows. */
export const Rank = {
  /** From the app's own code. Each assumed step adds one, up to `ownAssumed`. */
  own: 0,
  ownAssumed: 3,
  declared: 4,
  unexplained: 5,
  guarded: 6,
} as const;

/** One way to get to something. */
export interface Trip {
  levels: Levels;
  guards: number;
  rank: number;
  /** The running method that it comes from, and the edge of that method. Undefined at an entry point. */
  caller: Arrival | undefined;
  edge: number;
  /** Why this step is no plain call. */
  assumed: string | undefined;
}

/** A trip that got somewhere on levels, or with fewer guards, than any before it. */
export interface Arrival extends Trip {
  method: Method | undefined;
  next: Arrival | undefined;
}

export interface Subtype {
  type: Type;
  creation: Arrival;
  next: Subtype | undefined;
}

/** Holds a list that only ever grows at its head. */
export interface Cell<T> {
  head: T | undefined;
}

/** What is left of some guards once the code that they cover has returned. */
export function lasting(guards: number): number {
  return guards === Guard.probe ? guards : 0;
}

/** A step that happens later or out of sight, such as a callback. */
export function assuming(trip: Trip, assumed: string): Trip {
  const { levels, caller, edge } = trip;
  const guards = lasting(trip.guards);
  const rank = trip.rank < Rank.ownAssumed ? trip.rank + 1 : trip.rank;
  return { levels, guards, rank, caller, edge, assumed: caller ? assumed : (trip.assumed ?? assumed) };
}

/** The contents of cells. A fork sees what its base wrote, and keeps its own writes to itself. */
export class Store {
  private readonly own: Map<Cell<unknown>, unknown> | undefined;

  constructor(isFork: boolean) {
    this.own = isFork ? new Map() : undefined;
  }

  get<T>(cell: Cell<T>): T | undefined {
    return (this.own?.get(cell) as T | undefined) ?? cell.head;
  }

  set<T>(cell: Cell<T>, head: T): void {
    if (this.own) this.own.set(cell, head);
    else cell.head = head;
  }

  /** The levels of a trip on which the cell has no arrival yet that is as unguarded. */
  freshLevels(cell: Cell<Arrival>, { levels, guards }: Trip): Levels {
    let fresh = levels;
    for (let it = this.get(cell); it && fresh !== 0; it = it.next)
      if ((it.guards & ~guards) === 0) fresh &= ~it.levels;
    return fresh;
  }

  /** Undefined if the trip brings nothing new. */
  admit(cell: Cell<Arrival>, trip: Trip, method?: Method): Arrival | undefined {
    const levels = this.freshLevels(cell, trip);
    if (levels === 0) return undefined;
    const { guards, rank, caller, edge, assumed } = trip;
    const arrival = { levels, guards, rank, caller, edge, assumed, method, next: this.get(cell) };
    this.set(cell, arrival);
    return arrival;
  }

  arrivals(cell: Cell<Arrival>): Arrival[] {
    const all: Arrival[] = [];
    for (let it = this.get(cell); it; it = it.next) all.push(it);
    return all;
  }
}
