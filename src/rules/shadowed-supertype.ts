import type { LostInterface } from "../link/lost-interfaces.js";
import { simpleName } from "../wording.js";
import type { CrashRule } from "./crashes.js";
import type { RuleContext } from "./draft.js";
import { isShrinkersDoing } from "./shrinker.js";

/** Silent without an app: it takes a call graph to tell a harmful use from the many harmless ones. */
export function shadowedSupertype({ app }: RuleContext): CrashRule<LostInterface>[] {
  if (!app) return [];
  return [
    {
      rule: "shadowed-supertype",
      sitesIn: (linkage) => linkage.lostInterfaces(),
      exceptionAt: (site) => site.error,
      describe: ([first], { site }) => ({
        cause:
          `the code uses ${simpleName(site.lostBy)} as ${first?.target ?? ""}, which it no longer is once Android's own, older classes load.` +
          (isShrinkersDoing(site.use) ? " A shrinker has renamed part of the bundled copy." : ""),
      }),
    },
  ];
}
