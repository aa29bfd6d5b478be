import { setImmediate } from "node:timers/promises";
import type { Site } from "../app/linkage.js";
import { EVERYTHING_RUNS, frameAt, type Liveness, type StackFrame, type Way } from "../app/liveness.js";
import type { Loading } from "../app/loading.js";
import type { Program } from "../app/programs.js";
import { canThrow } from "../app/uses.js";
import { levelsIn } from "../platform/levels.js";
import { EdgeWord, MethodWord } from "../readers/calls/call-facts.js";
import type { Trip } from "./arrivals.js";
import { ByName } from "./by-name.js";
import type { CallGraph, Method } from "./call-graph.js";
import { Clues } from "./clues.js";
import { entryPointsOf } from "./entry-points.js";
import { ownCodeOf } from "./own-code.js";
import { Solver, type Surroundings } from "./solver.js";

const STEPS_BETWEEN_PAUSES = 5000;

/** Works out what can run. With `assumesAll`, or without any of the app's own code, that is nearly everything. */
export async function livenessOf(program: Program, graph: CallGraph, assumesAll: boolean): Promise<Liveness> {
  const own = ownCodeOf(program, graph);
  const world: Surroundings = {
    graph,
    clues: new Clues(graph.parts.flatMap((part) => part.facts.outcomes)),
    byName: new ByName(graph),
    isAssumed: assumesAll || own.length === 0,
  };
  const base = new Solver(world);
  const levels = levelsIn({ min: program.app?.minSdk, max: program.app?.maxSdk });
  for (const entryPoint of entryPointsOf(program, graph, own, world.isAssumed))
    base.addEntryPoint(entryPoint, levels);
  while (base.advance(STEPS_BETWEEN_PAUSES)) await setImmediate();

  const isOwn = new Set(own);
  const forks = new WeakMap<Loading, Solver>();
  return {
    isAssumed: world.isAssumed,
    isOwn: (artifact, className) =>
      graph.type(className).definitions.some((it) => it.part.artifact === artifact && isOwn.has(it)),
    waysTo(site, loading) {
      if (world.isAssumed && !site.owner.reachedFrom) return EVERYTHING_RUNS.waysTo(site, loading);
      let fork = forks.get(loading);
      if (!fork) {
        forks.set(loading, (fork = new Solver(world, loading, base)));
        fork.advance(Infinity);
      }
      return waysTo(site, graph, fork);
    },
  };
}

function waysTo(site: Site, graph: CallGraph, solver: Solver): Way[] {
  const { owner, member, use } = site;
  if (!canThrow(use)) return [];
  const type = graph.type(owner.facts.name);
  if (!member?.descriptor.startsWith("(")) {
    // A supertype fails when the class is first used, and a field's constant when it is initialised.
    const { artifact, facts } = owner;
    const head = {
      artifact,
      className: facts.name,
      method: "<clinit>",
      descriptor: "()V",
      file: facts.sourceFile,
    };
    return solver.store.arrivals(member ? type.initialised : type.loaded).map((trip) => ({
      ...trip,
      frames: () => [...framesOf(trip), { ...head, line: undefined, pc: undefined, assumed: trip.assumed }],
    }));
  }
  let method: Method | undefined = type.methods.get(graph.signature(member.name + member.descriptor));
  while (
    method?.twin &&
    (method.definition.part.artifact !== owner.artifact || method.word(MethodWord.codeSize) === 0)
  )
    method = method.twin;
  if (!method) return EVERYTHING_RUNS.waysTo(site, { withLibrary: false });
  const ways: Way[] = [];
  for (const arrival of solver.store.arrivals(method)) {
    const trip = solver.tripTo(arrival, method, use.pc ?? 0);
    const last = (): StackFrame[] => frameAt(site).map((frame) => ({ ...frame, assumed: arrival.assumed }));
    if (trip?.levels) ways.push({ ...trip, frames: () => [...framesOf(arrival), ...last()] });
  }
  return ways;
}

/** The callers that a trip has come through, the entry point first. */
function framesOf(trip: Trip): StackFrame[] {
  const frames: StackFrame[] = [];
  for (let it = trip; it.caller?.method; it = it.caller) {
    const { definition, signature } = it.caller.method;
    const { part, type, sourceFile } = definition;
    frames.push({
      artifact: part.artifact,
      className: type.name,
      method: signature.name,
      descriptor: signature.text.slice(signature.name.length),
      file: sourceFile,
      line: part.word(it.edge + EdgeWord.line) || undefined,
      pc: part.offsetOf(it.edge),
      assumed: it.caller.assumed,
    });
  }
  return frames.reverse();
}
