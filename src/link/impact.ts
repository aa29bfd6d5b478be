import { type Levels, levelsIn } from "../platform/levels.js";
import type { App } from "../program/manifest-merger.js";
import type { ApiLevels } from "../report-types.js";
import { describeLevels } from "../wording.js";

/** The first level whose boot classpath lacks the library, and the first target that must ask for it. */
export const DETACHED_FROM = 28;

/** In which of the two ways that classes can load a problem occurs. */
export interface Occurrence {
  withLibrary: boolean;
  withoutLibrary: boolean;
}

export interface Impact {
  levels: ApiLevels;
  isConditional: boolean;
  /** "on API 21 to 27", followed by its conditions if it has any. */
  when: string;
}

/** Whether the app gets the library from API 28 on, or undefined if that cannot be told. */
export function isAttached(app: App | undefined): boolean | undefined {
  if (!app) return undefined;
  if (app.declaresLibrary || (app.targetSdk ?? Infinity) < DETACHED_FROM) return true;
  return app.declaresLibrary === undefined || app.targetSdk === undefined ? undefined : false;
}

/** The part of `levels` that the app may run on. */
export function supportedPart(app: App | undefined, levels: ApiLevels): ApiLevels | undefined {
  const min = Math.max(levels.min ?? -Infinity, app?.minSdk ?? -Infinity);
  const max = Math.min(levels.max ?? Infinity, app?.maxSdk ?? Infinity);
  if (min > max) return undefined;
  return { ...(Number.isFinite(min) && { min }), ...(Number.isFinite(max) && { max }) };
}

/** The supported levels on which the app's classes may load in this way. */
export function levelsOfLoading(app: App | undefined, withLibrary: boolean): Levels {
  const old = withLibrary ? levelsIn({ max: DETACHED_FROM - 1 }) : 0;
  const recent = isAttached(app) === !withLibrary ? 0 : levelsIn({ min: DETACHED_FROM });
  return (old | recent) & levelsIn({ min: app?.minSdk, max: app?.maxSdk });
}

/** Where a problem hits this app, or undefined if nowhere. What is certain hides what is only possible. */
export function impactOf(
  app: App | undefined,
  { withLibrary, withoutLibrary }: Occurrence,
): Impact | undefined {
  const attached = isAttached(app);
  const isEitherWay = withLibrary && withoutLibrary;
  const old = withLibrary ? supportedPart(app, { max: DETACHED_FROM - 1 }) : undefined;
  const hitsNew =
    attached === undefined ? withLibrary || withoutLibrary : attached ? withLibrary : withoutLibrary;
  const recent = hitsNew ? supportedPart(app, { min: DETACHED_FROM }) : undefined;
  if (!old && !recent) return undefined;

  const isNewCertain = app !== undefined && (attached !== undefined || isEitherWay);
  const certainNew = isNewCertain ? recent : undefined;
  const certainOld = app?.minSdk !== undefined || certainNew ? old : undefined;
  if (certainOld ?? certainNew) {
    const levels = join(certainOld, certainNew);
    return { levels, isConditional: false, when: `on ${describeLevels(levels)}` };
  }
  if (isEitherWay)
    return { levels: {}, isConditional: true, when: "on every API level, if this code ships in an app" };
  const onNew = withLibrary
    ? `if the app declares the library or targets less than ${DETACHED_FROM}`
    : `if the app targets ${DETACHED_FROM} or more without the library`;
  const conditions = [
    ...(old ? [`on ${describeLevels(old)}, if the app runs there`] : []),
    ...(recent ? [`on ${describeLevels(recent)}, ${onNew}`] : []),
  ];
  return { levels: old ?? recent ?? {}, isConditional: true, when: conditions.join("; and ") };
}

function join(old: ApiLevels | undefined, recent: ApiLevels | undefined): ApiLevels {
  if (!old || !recent) return old ?? recent ?? {};
  return {
    ...(old.min !== undefined && { min: old.min }),
    ...(recent.max !== undefined && { max: recent.max }),
  };
}
