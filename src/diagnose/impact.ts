import { DETACHED_FROM, type Device, isAttached, supportedLevels } from "../link/device.js";
import { type Levels, levelsIn, levelsOf, narrowed } from "../platform/levels.js";
import type { App } from "../program/manifest-merger.js";
import type { ApiLevels } from "../report-types.js";
import { describeLevels } from "../wording.js";

/** Where a problem hits an app. */
export interface Impact {
  levels: ApiLevels;
  /** Whether that depends on something about the app that the scan was not told. */
  isConditional: boolean;
  /** "on API 21 to 27", followed by its conditions if it has any. */
  when: string;
}

const OLD = levelsIn({ max: DETACHED_FROM - 1 });

/** The part of `levels` that the app may run on. */
export function supportedPart(app: App | undefined, levels: ApiLevels): ApiLevels | undefined {
  const part = supportedLevels(app) & levelsIn(levels);
  return part === 0 ? undefined : narrowed({ min: app?.minSdk, max: app?.maxSdk }, part);
}

/** For a problem on these of the app's devices. Undefined if there are none. What is certain hides what is only possible. */
export function impactOf(app: App | undefined, devices: readonly Device[]): Impact | undefined {
  const [first, second] = devices;
  if (!first) return undefined;
  const rangeOf = (levels: Levels): ApiLevels => narrowed({ min: app?.minSdk, max: app?.maxSdk }, levels);
  const [old, recent] = [levelsOf(devices) & OLD, levelsOf(devices) & ~OLD];
  const certainRecent = app && (isAttached(app) !== undefined || second) ? recent : 0;
  const certain = certainRecent | (app?.minSdk !== undefined || certainRecent ? old : 0);
  if (certain)
    return { levels: rangeOf(certain), isConditional: false, when: `on ${describeLevels(rangeOf(certain))}` };
  if (second)
    return { levels: {}, isConditional: true, when: "on every API level, if this code ships in an app" };
  const ifRecent = first.hasLegacyLibrary
    ? `if the app declares the library or targets less than ${DETACHED_FROM}`
    : `if the app targets ${DETACHED_FROM} or more without the library`;
  const conditions = [
    ...(old ? [`on ${describeLevels(rangeOf(old))}, if the app runs there`] : []),
    ...(recent ? [`on ${describeLevels(rangeOf(recent))}, ${ifRecent}`] : []),
  ];
  return { levels: rangeOf(old || recent), isConditional: true, when: conditions.join("; and ") };
}
