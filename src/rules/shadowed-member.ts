import type { Linkage } from "../app/linkage.js";
import type { LinkError } from "../app/link-errors.js";
import { RULES } from "../drafts/catalog.js";
import type { CrashRule } from "../drafts/crashes.js";
import { listMembers, replacementSteps } from "../drafts/phrases.js";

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
