// Puts together the link errors of an app's devices, so that each site that fails in one way is one candidate.
import { groupsOf, memoised, type NonEmpty } from "../collections.js";
import type { Device } from "../link/device.js";
import type { LinkError } from "../link/link-error.js";
import { EVERY_LEVEL } from "../platform/levels.js";
import type { App } from "../program/manifest-merger.js";
import { type Candidate, type Occurrence, ruleOf } from "./failure.js";
import { impactOf } from "./impact.js";

export function candidatesOn(
  devices: readonly Device[],
  app: App | undefined,
  errorsOn: (device: Device) => LinkError[],
): Candidate[] {
  const occurrences = devices.flatMap((device) =>
    errorsOn(device)
      .filter((error) => device.levels & (error.levels ?? EVERY_LEVEL))
      .map((error) => ({ error, device })),
  );
  const onAll = impactOf(app, devices);
  const onOne = memoised((device: Device) => impactOf(app, [device]));

  return groupsOf(occurrences, (it) => it.error.site)
    .flatMap(byFault)
    .flatMap((alike): Candidate | [] => {
      const [first] = alike;
      const rule = ruleOf(first);
      const impact = alike.every((it) => it.device === first.device) ? onOne(first.device) : onAll;
      // Without the app's levels, legacy-reference speaks for the library.
      if (!impact || (rule === "missing-uses-library" && impact.isConditional)) return [];
      return { ...first.error, rule, impact, occurrences: alike };
    });
}

function byFault(ofSite: NonEmpty<Occurrence>): NonEmpty<Occurrence>[] {
  return ofSite.length > 1 ? groupsOf(ofSite, (it) => it.error.fault + ruleOf(it)) : [ofSite];
}
