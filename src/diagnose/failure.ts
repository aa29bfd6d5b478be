import type { Device } from "../link/device.js";
import { type Fault, FAULTS, type LinkError } from "../link/link-error.js";
import { isLegacyClass } from "../platform/libraries.js";
import { bitOf } from "../reach/caught.js";
import type { Path } from "../reach/path.js";
import type { FromOwnCalls } from "../reach/reachability.js";
import type { Reach, RuleId } from "../report-types.js";
import type { Impact } from "./impact.js";

/** A link error on one device. */
export interface Occurrence {
  error: LinkError;
  device: Device;
}

/** A link error on all of the app's devices that have it, before it is known whether it runs. */
export interface Candidate extends LinkError {
  rule: RuleId;
  impact: Impact;
  occurrences: Occurrence[];
}

/** Whether code runs, and the paths that decide it. */
export interface Running {
  reach: Reach;
  paths: Path[];
}

export interface Failure extends Candidate, Running {
  /** Whether all code outside a bundled library counted as running. */
  isAssumed: boolean;
  /** Whether its paths come from the call graph. */
  isSearched: boolean;
  /** Set if it comes about only once R8 has run. */
  isForeseen?: boolean;
}

/** A failure with all that a report needs. Only one that is reached has ways from the app's own calls. */
export interface Crash extends Failure, FromOwnCalls {
  /** Set for a missing Java API to which each way from the app's own code has an undecided branch or an assumed step. */
  isIndirect?: boolean;
}

/** For code that throws `exception`. */
export function reachOf(all: readonly Path[], exception: string): Running {
  const unguarded = all.filter(({ isProbed, caught }) => !isProbed && (caught & bitOf(exception)) === 0);
  const isSure = (it: Path): boolean => it.doubt === undefined;
  if (unguarded.some(isSure)) return { reach: "reached", paths: unguarded.filter(isSure) };
  if (unguarded.length > 0) return { reach: "possible", paths: unguarded };
  return { reach: all.some(isSure) ? "guarded" : "unreached", paths: all.filter(isSure) };
}

export function ruleOf({ error, device }: Occurrence): RuleId {
  const { fault, site } = error;
  const failing = FAULTS[fault];
  if (failing === "api") return "missing-api";
  if (failing !== "class") return `shadowed-${failing}`;
  const isSuppliedByDeclaring =
    fault !== "broken-provider" && isLegacyClass(site.target) && !device.isMoved(site.target);
  return isSuppliedByDeclaring ? "missing-uses-library" : "missing-class";
}

/** Old libraries are full of classes that have these, and that no app uses. */
const FAULTS_OF_WHOLE_CLASSES: Fault[] = [
  "returns-absent",
  "field-of-absent",
  "lost-superclass",
  "lost-jdk-interface",
  "final-class",
  "final-method",
  "abstract-method",
];

/** A lookup that recovers is a probe, and one that does not run is only a string. */
export function isWorthReporting({ fault, when }: LinkError, reach: Reach): boolean {
  if (when === "looked up") return reach === "reached";
  return reach !== "unreached" || !FAULTS_OF_WHOLE_CLASSES.includes(fault);
}
