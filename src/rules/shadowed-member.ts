import { isAttached } from "../app/impact.js";

import { RULES } from "./catalog.js";
import { crashDrafts } from "./crashes.js";
import { listMembers, replacementSteps } from "./phrases.js";

import type { Rule } from "./rule.js";

const FAULTS: Record<string, string> = {
  NoSuchMethodError: "lacks",
  NoSuchFieldError: "lacks",
  IllegalAccessError: "does not give access to",
  IncompatibleClassChangeError: "disagrees on whether this is static:",
};

export const shadowedMember: Rule = (context) => {
  const { app, withoutLibrary } = context;
  const isDeclaredInVain = app?.declaresLibrary && isAttached({ ...app, declaresLibrary: false }) === false;
  const undeclare =
    isDeclaredInVain && withoutLibrary.libraryUses.length + withoutLibrary.brokenMembers.length === 0
      ? [
          "On API 28 and up, removing the <uses-library> declaration cures this too, unless Google Maps or an ads SDK needs it.",
        ]
      : [];

  return crashDrafts(context, {
    rule: "shadowed-member",
    sitesIn: (linkage) => linkage.brokenMembers,
    exceptionAt: (site) => site.error,
    describe: (references, { exception }) => ({
      cause: `Android's own, older copy is loaded, and it ${FAULTS[exception] ?? ""} ${listMembers(references)}.`,
      fix: [RULES["shadowed-member"].fix, ...replacementSteps(references), ...undeclare].join("\n"),
    }),
  });
};
