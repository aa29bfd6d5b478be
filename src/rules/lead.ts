import { isMethod } from "../code/model.js";
import { least } from "../collections.js";
import type { Crash } from "../diagnose/failure.js";
import { comparePaths, fromBlamedLine, type Route, routeOf } from "../diagnose/route.js";
import type { Program } from "../program/program.js";
import type { Path } from "../reach/path.js";
import type { Diagnostic } from "./diagnostic.js";
import { keyOfCall, type OwnLine } from "./own-lines.js";
import type { Referenced } from "./references.js";

/** The crash that speaks for a finding, and the best route to it. */
export interface Lead {
  crash: Referenced<Crash>;
  route: Route | undefined;
}

/** Undefined for a diagnostic that is no crash. */
export function leadOf(
  { crashes = [], ownLines }: Pick<Diagnostic, "crashes"> & { ownLines: readonly OwnLine[] },
  program: Program,
): Lead | undefined {
  const [first] = crashes;
  if (!first) return undefined;
  // Of code that may not even ship, and that only counts as running, a path says nothing.
  const showsPaths = !first.impact.isConditional || !first.isAssumed;
  const ways = (showsPaths ? crashes : []).flatMap((crash) =>
    pathsWorthShowing(crash, program).map((path) => ({ crash, path })),
  );
  const hasCode = ({ site }: Crash): number => Number(site.pc !== undefined);
  const best = least(ways, (a, b) => comparePaths(a.path, b.path) || hasCode(b.crash) - hasCode(a.crash));
  if (!best) return { crash: first, route: undefined };
  const route = routeOf(best.path, best.crash.site, program);
  // A baseline can know the line that the best path starts at.
  const [blamed] = fromBlamedLine(route);
  const isNamed = ownLines.some((it) => blamed && keyOfCall(it.call) === keyOfCall(blamed));
  return (!isNamed && ownLines[0]) || { crash: best.crash, route };
}

function pathsWorthShowing({ site, paths, ownPaths }: Crash, program: Program): Path[] {
  const candidates = ownPaths.length > 0 && !program.isOwn(site.owner) ? ownPaths : paths;
  const isInMethod = site.from !== undefined && isMethod(site.from);
  return isInMethod || candidates.some((it) => it.previous) ? candidates : [];
}
