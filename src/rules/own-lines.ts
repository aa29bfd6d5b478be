// The lines of the app's own code that end in a crash.
import { canThrow } from "../code/sites.js";
import { closureOf, groupsOf } from "../collections.js";
import type { Crash } from "../diagnose/failure.js";
import { type OwnWay, ownWaysTo, pathOf } from "../diagnose/own-ways.js";
import { fromBlamedLine, type Route, routeOf, type RouteStep } from "../diagnose/route.js";
import { levelsOf, narrowed } from "../platform/levels.js";
import type { Program } from "../program/program.js";
import type { Junction } from "../reach/legs.js";
import { costOf } from "../reach/path.js";
import type { ApiLevels, CallStep } from "../report-types.js";
import type { Referenced } from "./references.js";

/** Of each line's route but the first. Whole ones would make a report grow with lines times depth. */
const MAX_METHODS = 40;

export interface OwnLine {
  call: RouteStep;
  apiLevels: ApiLevels;
  /** From this line on. */
  route: Route;
  /** Where the route ends. */
  crash: Referenced<Crash>;
  ways: OwnWay<Referenced<Crash>>[];
}

export function keyOfCall(call: Pick<CallStep, "class" | "method" | "line">): string {
  return `${call.class}.${call.method}:${call.line ?? ""}`;
}

/** For crashes that are reached and share an impact. The surest comes first. */
export function ownLinesOf(crashes: readonly Referenced<Crash>[], program: Program): OwnLine[] {
  const inOwnCode = crashes
    .filter(({ site }) => program.isOwn(site.owner) && site.pc !== undefined && canThrow(site))
    .flatMap((crash) => crash.paths.map((start) => ({ crash, start, levels: start.levels, measure: start })));
  const all: OwnWay<Referenced<Crash>>[] = [...inOwnCode, ...ownWaysTo(crashes)];
  all.sort((a, b) => costOf(a.measure) - costOf(b.measure) || compareStarts(a, b));

  const routed = all.flatMap((way, index) => {
    const { path, skipped } = pathOf(way, index === 0 ? Infinity : MAX_METHODS);
    const whole = routeOf(path, way.crash.site, program);
    const steps = fromBlamedLine(whole);
    const [call] = steps;
    const last = steps.at(-1);
    if (last && skipped > 0) last.skipped = skipped;
    return call?.isOwn ? { call, way, route: { ...whole, steps, cost: costOf(way.measure) } } : [];
  });
  return groupsOf(routed, (it) => keyOfCall(it.call)).map((ofLine) => {
    const [{ call, route, way }] = ofLine;
    const ways = ofLine.map((it) => it.way);
    const apiLevels = narrowed(way.crash.impact.levels, levelsOf(ways));
    return { call, apiLevels, route, crash: way.crash, ways };
  });
}

/** In one method, the call that the code makes first. Otherwise the shorter way. */
function compareStarts(a: OwnWay<Crash>, b: OwnWay<Crash>): number {
  const isInSameMethod = a.start.previous === b.start.previous;
  return (isInSameMethod && a.start.at - b.start.at) || a.measure.depth - b.measure.depth;
}

/** Those of the crashes that any of these lines leads to. */
export function crashesBehind<T extends Crash>(lines: readonly OwnLine[], crashes: readonly T[]): T[] {
  const ways = lines.flatMap((it) => it.ways);
  const onLines = new Set<Crash>(ways.map((it) => it.crash));
  const entered = ways.flatMap((it) => it.rest?.junction ?? []);
  const passed = closureOf<Junction>(entered, (it) => it.next);
  return crashes.filter((it) => onLines.has(it) || it.lastLegs.some(({ from }) => from && passed.has(from)));
}
