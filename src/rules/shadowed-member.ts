import type { LinkError } from "../link/link-errors.js";
import type { Linkage } from "../link/linkage.js";
import type { CrashRule } from "./crashes.js";
import { RULES } from "./words/catalog.js";
import { listMembers, replacementSteps } from "./words/phrases.js";

const FAULTS: Record<LinkError, string> = {
  NoSuchMethodError: "lacks",
  NoSuchFieldError: "lacks",
  IllegalAccessError: "does not give access to",
  IncompatibleClassChangeError: "disagrees on whether this is static:",
};

export const shadowedMember: CrashRule<Linkage["brokenMembers"][number]> = {
  rule: "shadowed-member",
  sitesIn: (linkage) => linkage.brokenMembers,
  exceptionAt: (site) => site.error,
  describe: (references, { site }) => ({
    cause: `Android's own, older copy is loaded, and it ${FAULTS[site.error]} ${listMembers(references)}.`,
    fix: [RULES["shadowed-member"].fix, ...replacementSteps(references)].join("\n"),
  }),
};
