import type { Loading } from "../app/loading.js";
import type { Levels } from "../platform/levels.js";
import { EdgeKind, EdgeWord, Flag, Guard, LATER } from "../readers/calls/call-facts.js";
import { type Arrival, assuming, type Cell, lasting, Rank, Store, type Trip } from "./arrivals.js";
import type { ByName } from "./by-name.js";
import type { CallGraph, Method, Signature, Type } from "./call-graph.js";
import type { Clues } from "./clues.js";
import type { EntryPoint } from "./entry-points.js";
import { Hierarchy } from "./hierarchy.js";
import { cannotBeCreated } from "./unusable.js";

export interface Surroundings {
  graph: CallGraph;
  clues: Clues;
  byName: ByName;
  /** When set, tests and catches count only inside a bundled Apache library. */
  isAssumed: boolean;
}

type Task = (solver: Solver) => void;

/**
 * Rapid type analysis: finds the methods that can run, and the ways to each.
 *
 * Most of an app runs the same whichever copies of the watched classes load. So the base solver, which has no
 * loading, does all that once and puts the other steps aside. A fork takes those up under one loading.
 */
export class Solver {
  readonly store: Store;
  private readonly hierarchy: Hierarchy;
  private readonly tasks: Task[][] = Array.from({ length: Rank.guarded + 1 }, () => []);
  private readonly putAside: Task[][] = this.tasks.map(() => []);
  private readonly queue: Arrival[] = [];
  private rank = 0;
  private nextTask = 0;
  private nextArrival = 0;

  constructor(
    private readonly world: Surroundings,
    private readonly loading?: Loading,
    base?: Solver,
  ) {
    this.store = new Store(base !== undefined);
    this.hierarchy = new Hierarchy(loading);
    base?.putAside.forEach((tasks, rank) => (this.tasks[rank] = [...tasks]));
  }

  addEntryPoint({ type, methods, rank, reason }: EntryPoint, levels: Levels): void {
    const trip: Trip = { levels, guards: 0, rank, caller: undefined, edge: -1, assumed: reason };
    this.tasks[rank]?.push((solver) => {
      solver.open(type, methods ?? type.methods.values(), trip);
    });
  }

  /** Does about this many steps, and says whether any are left. */
  advance(steps: number): boolean {
    for (let left = steps; left > 0; left--) {
      const task = this.tasks[this.rank]?.[this.nextTask];
      const arrival = this.queue[this.nextArrival];
      if (task) {
        this.nextTask++;
        task(this);
      } else if (arrival?.method) {
        this.nextArrival++;
        const { firstEdge, edgesEnd } = arrival.method;
        for (let edge = firstEdge; edge < edgesEnd; edge += EdgeWord.length)
          this.follow(arrival, arrival.method, edge);
      } else {
        this.tasks[this.rank++] = [];
        this.queue.length = this.nextTask = this.nextArrival = 0;
        if (this.rank > Rank.guarded) return false;
      }
    }
    return true;
  }

  /** The trip from the start of a method to one of its instructions. Undefined if that needs a loading. */
  tripTo(arrival: Arrival, method: Method, offset: number, edge = -1): Trip | undefined {
    let { levels, guards } = arrival;
    const isExact = !this.world.isAssumed || method.definition.type.isWatched;
    const region = isExact ? method.regionAt(offset) : undefined;
    if (region) {
      const { levels: allowed, probed } = this.world.clues.requirementOf(region.condition);
      if (probed.length > 0 && !this.loading) return undefined;
      levels &= allowed;
      guards |= probed.some((name) => this.isAbsent(name)) ? Guard.probe : region.guards;
    }
    return {
      levels,
      guards,
      rank: guards ? Rank.guarded : arrival.rank,
      caller: arrival,
      edge,
      assumed: undefined,
    };
  }

  private follow(arrival: Arrival, method: Method, edge: number): void {
    const { part } = method.definition;
    const kind = part.kindOf(edge);
    const owner = kind === EdgeKind.namePart ? undefined : part.type(edge + EdgeWord.owner);
    const isName = kind >= EdgeKind.name && kind <= EdgeKind.namePart;
    if (owner?.definitions.length === 0 && !isName) return;
    let trip = this.tripTo(arrival, method, part.offsetOf(edge), edge);
    const probed = isName ? this.world.byName.probeAt(method, edge) : undefined;
    const needsLoading =
      !this.loading && (probed !== undefined || (owner && this.hierarchy.lineageOf(owner).isWatched));
    if (!trip || needsLoading) {
      this.putAside[arrival.rank]?.push((fork) => {
        fork.follow(arrival, method, edge);
      });
      return;
    }
    if (trip.levels === 0) return;
    if (probed !== undefined && !this.world.isAssumed && this.isAbsent(probed))
      trip = { ...trip, guards: Guard.probe, rank: Rank.guarded };

    if (isName || !owner) {
      for (const type of this.world.byName.typesNamedAt(part, edge)) this.reflect(type, trip, true);
    } else if (kind === EdgeKind.literal) this.reflect(owner, trip, false);
    else if (kind === EdgeKind.load) this.load(owner, trip);
    else if (kind === EdgeKind.create) this.create(owner, trip);
    else if ((kind & ~LATER) === EdgeKind.staticField) this.initialise(owner, trip);
    else {
      const way = kind & LATER ? assuming(trip, "a lambda or method reference") : trip;
      this.call(kind & ~LATER, owner, part.signature(edge + EdgeWord.member), way);
    }
  }

  private call(kind: number, owner: Type, signature: Signature, trip: Trip): void {
    if (kind === EdgeKind.staticCall) this.initialise(owner, trip);
    else this.load(owner, trip);
    if (kind === EdgeKind.virtualCall) {
      const isPrivate = (owner.methods.get(signature)?.flags ?? 0) & Flag.private;
      if (!isPrivate || !this.hierarchy.definitionOf(owner)) {
        this.callVirtually(owner, signature, trip);
        return;
      }
    }
    const method = this.hierarchy.resolve(owner, signature);
    if (method) this.enter(method, trip);
  }

  private callVirtually(owner: Type, signature: Signature, trip: Trip): void {
    let calls = owner.virtualCalls?.get(signature);
    if (!calls)
      (owner.virtualCalls ??= new Map<Signature, Cell<Arrival>>()).set(
        signature,
        (calls = { head: undefined }),
      );
    const call = this.store.admit(calls, trip);
    if (!call) return;
    for (let it = this.store.get(owner.createdSubtypes); it; it = it.next)
      this.dispatch(call, signature, it.type, it.creation);
    // The object of a class that no code creates comes from a deserialiser, an injector or native code.
    const isConcrete = ((owner.definitions[0]?.flags ?? 0) & Flag.abstract) === 0;
    if (isConcrete && !owner.isEverCreated && !owner.isWatched)
      this.create(owner, assuming(trip, "created by reflection"));
  }

  private dispatch(call: Arrival, signature: Signature, type: Type, creation: Arrival): void {
    const levels = call.levels & creation.levels;
    if (levels === 0) return;
    const { caller, edge, assumed } = call;
    const guards = call.guards | creation.guards;
    const rank = guards ? Rank.guarded : Math.max(call.rank, Math.min(creation.rank, Rank.unexplained));
    const trip = { levels, guards, rank, caller, edge, assumed };
    this.hierarchy.dispatch(type, signature, (method) => {
      this.enter(method, trip);
    });
  }

  private create(type: Type, trip: Trip): void {
    const way = this.wayOfObject(type, trip, (fork) => {
      fork.create(type, trip);
    });
    if (!way) return;
    this.initialise(type, trip);
    const creation = this.store.admit(type.created, way);
    if (!creation) return;
    for (const supertype of this.hierarchy.lineageOf(type).packaged) {
      const { createdSubtypes, virtualCalls } = supertype;
      this.store.set(createdSubtypes, { type, creation, next: this.store.get(createdSubtypes) });
      for (const [signature, calls] of virtualCalls ?? [])
        for (let call = this.store.get(calls); call; call = call.next)
          this.dispatch(call, signature, type, creation);
    }
    const callback = assuming(creation, "called back by Android or the JDK");
    this.hierarchy.forEachCallback(type, (method) => {
      this.enter(method, callback);
    });
  }

  /**
   * The way to an object's later use. A catch around its creation does not cover that, unless the creation is
   * sure to fail. Undefined when this needs a loading, in which case a fork will `retry`.
   */
  private wayOfObject(type: Type, trip: Trip, retry: Task): Trip | undefined {
    const isCaught = trip.guards !== Guard.probe && (trip.guards & Guard.missingClass) !== 0;
    if (!this.loading && (isCaught || this.hierarchy.lineageOf(type).isWatched)) {
      this.putAside[trip.rank]?.push(retry);
      return undefined;
    }
    if (!this.hierarchy.definitionOf(type)) return undefined;
    const guards = isCaught && cannotBeCreated(type, this.hierarchy) ? Guard.probe : lasting(trip.guards);
    return guards === trip.guards ? trip : { ...trip, guards };
  }

  /** Whoever holds a class can create it and call any method. By name, that includes inherited ones. */
  private reflect(type: Type, trip: Trip, isByName: boolean): void {
    if (!isByName) this.load(type, trip);
    const way = this.wayOfObject(type, trip, (fork) => {
      fork.reflect(type, trip, isByName);
    });
    if (!way) return;
    const later = assuming(way, isByName ? "loaded by name" : "named by a class literal");
    if (this.store.admit(type.reflected, later)) {
      const methods = [...type.methods.values()];
      this.open(
        type,
        type.isWatched ? methods.filter((it) => it.signature.name === "<init>") : methods,
        later,
      );
    }
    for (const above of isByName ? this.hierarchy.lineageOf(type).packaged.slice(1) : []) {
      for (const method of above.isWatched ? [] : above.methods.values())
        if (method.flags & Flag.public && method.signature.name !== "<init>") this.enter(method, later);
    }
  }

  private open(type: Type, methods: Iterable<Method>, trip: Trip): void {
    if (!this.loading && this.hierarchy.lineageOf(type).isWatched) {
      const all = [...methods];
      this.putAside[trip.rank]?.push((fork) => {
        fork.open(type, all, trip);
      });
      return;
    }
    for (const method of methods) this.enter(method, trip);
    this.create(type, trip);
  }

  private initialise(type: Type, trip: Trip): void {
    const definition = this.hierarchy.definitionOf(type);
    if (!definition || !this.store.admit(type.initialised, trip)) return;
    this.load(type, trip);
    for (const supertype of definition.supertypes) this.initialise(supertype, trip);
    let isNative = false;
    for (const method of type.methods.values()) {
      isNative ||= (method.flags & Flag.native) !== 0;
      if (method.signature.name === "<clinit>") this.enter(method, trip);
      else if (method.flags & Flag.hasRuntimeAnnotation)
        this.enter(method, assuming(trip, "has a runtime annotation"));
    }
    for (const method of type.keptMethods ?? []) this.enter(method, assuming(trip, "kept by an SDK's rules"));
    if (isNative && !type.isWatched)
      this.open(type, type.methods.values(), assuming(trip, "native code can call it"));
  }

  /** Only a class with a watched supertype can fail to load, so only those are followed. */
  private load(type: Type, trip: Trip): void {
    if (!this.loading) return;
    const { packaged, isWatched } = this.hierarchy.lineageOf(type);
    if (isWatched) for (const it of packaged) this.store.admit(it.loaded, trip);
  }

  private enter(first: Method, trip: Trip): void {
    for (let method: Method | undefined = first; method; method = method.twin) {
      if (trip.rank > this.rank) {
        if (this.store.freshLevels(method, trip) === 0) continue;
        this.tasks[trip.rank]?.push((solver) => {
          solver.enter(first, trip);
        });
        return;
      }
      const arrival = this.store.admit(method, trip, method);
      if (arrival) this.queue.push(arrival);
    }
  }

  private isAbsent(className: string): boolean {
    return this.hierarchy.isAbsent(this.world.graph.type(className));
  }
}
