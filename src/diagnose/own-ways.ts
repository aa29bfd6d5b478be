// The best way from each call of the app's own code to any of some crashes, by one search backwards from those.
import type { Levels } from "../platform/levels.js";
import type { Junction, Leg } from "../reach/legs.js";
import { added, continued, costOf, type Measure, type Path } from "../reach/path.js";
import type { Crash } from "./failure.js";

export interface OwnWay<T> {
  /** From an entry point through the call. */
  start: Path;
  /** Absent where the call itself throws. */
  rest?: Rest<T>;
  crash: T;
  /** Those on which the call gets to any of the crashes. */
  levels: Levels;
  measure: Measure;
}

/** The best way on from a junction. */
interface Rest<T> {
  junction: Junction;
  step: Path;
  /** Absent after the step into the site. */
  then: Rest<T> | undefined;
  crash: T;
  measure: Measure;
}

export function ownWaysTo<T extends Crash>(crashes: readonly T[]): OwnWay<T>[] {
  const best = new Map<Junction, Rest<T>>();
  const levels = new Map<Junction, Levels>();
  const changed = new Set<Junction>();
  const offer = ({ from, path }: Leg, crash: T, onLevels: Levels, then?: Rest<T>): void => {
    if (!from) return;
    const measure = then ? added(path, then.measure) : path;
    const known = best.get(from);
    const isBetter = !known || costOf(measure) < costOf(known.measure);
    const knownLevels = levels.get(from) ?? 0;
    if (isBetter) best.set(from, { junction: from, step: path, then, crash, measure });
    levels.set(from, knownLevels | onLevels);
    if (isBetter || onLevels & ~knownLevels) changed.add(from);
  };

  for (const crash of crashes) for (const leg of crash.lastLegs) offer(leg, crash, leg.path.levels);
  // A set's iteration takes in what is added meanwhile, so this goes on until nothing changes.
  for (const junction of changed) {
    changed.delete(junction);
    const rest = best.get(junction);
    if (rest) for (const leg of junction.arrivals) offer(leg, rest.crash, levels.get(junction) ?? 0, rest);
  }

  return [...best].flatMap(([junction, rest]) =>
    junction.arrivals
      .filter((it) => !it.from)
      .map(({ path }) => ({
        start: path,
        rest,
        crash: rest.crash,
        levels: levels.get(junction) ?? 0,
        measure: added(path, rest.measure),
      })),
  );
}

/** The way as a path, cut off before it passes more than this many methods. */
export function pathOf(
  { start, rest, measure }: OwnWay<Crash>,
  maxDepth: number,
): { path: Path; skipped: number } {
  let path = start;
  for (let it = rest; it; it = it.then) {
    const isCut = path.depth >= maxDepth && path.depth < measure.depth;
    if (isCut) return { path, skipped: measure.depth - path.depth };
    path = continued(path, it.step);
  }
  return { path, skipped: 0 };
}
