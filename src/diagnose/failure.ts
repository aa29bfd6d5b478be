import type { Device } from "../link/device.js";
import { FAULTS, isOfAbsentClass, type LinkError } from "../link/link-error.js";
import { isLegacyClass } from "../platform/libraries.js";
import { CAUGHT_AS } from "../reach/caught.js";
import type { Path } from "../reach/paths.js";
import type { Reach, RuleId } from "../report-types.js";
import type { Impact } from "./impact.js";

/** A link error, with where it hits the app and whether it runs. */
export interface Failure extends LinkError {
  rule: RuleId;
  impact: Impact;
  reach: Reach;
  /** Whether all code outside a bundled library counted as running. */
  isAssumed: boolean;
  /** Those that decide `reach`. */
  paths: Path[];
  /** For one that is reached: the paths from each call of the app's own code. They are searched for on first use. */
  ownPaths: () => Path[];
}

/** A link error on one device. */
export interface Occurrence {
  error: LinkError;
  device: Device;
}

/** Whether code that throws `exception` runs, and the paths that decide it. */
export function reachOf(all: readonly Path[], exception: string): { reach: Reach; paths: Path[] } {
  const unguarded = all.filter(
    ({ isProbed, caught }) => !isProbed && (caught & (CAUGHT_AS[exception] ?? 0)) === 0,
  );
  const isSure = (it: Path): boolean => it.doubt === undefined;
  if (unguarded.some(isSure)) return { reach: "reached", paths: unguarded.filter(isSure) };
  if (unguarded.length > 0) return { reach: "possible", paths: unguarded };
  return { reach: all.some(isSure) ? "guarded" : "unreached", paths: all.filter(isSure) };
}

export function ruleOf({ error, device }: Occurrence): RuleId {
  const { fault, site } = error;
  if (!isOfAbsentClass(error))
    return /^lost-|^final-class$/.test(fault) ? "shadowed-supertype" : "shadowed-member";
  const isSuppliedByDeclaring =
    fault !== "broken-provider" && isLegacyClass(site.target) && !device.isMoved(site.target);
  return isSuppliedByDeclaring ? "missing-uses-library" : "missing-class";
}

/**
 * A lookup that recovers is a probe, and one that does not run is only a string. And old libraries are full of
 * classes that the verifier would refuse, and that no app uses.
 */
export function isWorthReporting({ fault, when }: LinkError, reach: Reach): boolean {
  if (when === "looked up") return reach === "reached";
  const isOfVerifier = FAULTS.indexOf(fault) >= FAULTS.indexOf("returns-absent");
  return reach !== "unreached" || !isOfVerifier;
}
