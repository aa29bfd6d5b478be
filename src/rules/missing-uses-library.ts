import type { App } from "../app/manifest-merger.js";
import { impactOf } from "../app/impact.js";
import { printable } from "../wording.js";
import { RULES } from "./catalog.js";
import { crashDrafts } from "./crashes.js";
import { listMembers, listTargets } from "./phrases.js";
import { referenceAt } from "./references.js";
import type { Rule, RuleContext } from "./rule.js";

export const missingUsesLibrary: Rule = (context) => {
  const { app } = context;
  const impact = impactOf(app, { withLibrary: false, withoutLibrary: true });
  if (!app || !impact || impact.isConditional) return [];
  const fix = [RULES["missing-uses-library"].fix, ...conflictStep(context)].join("\n");

  return crashDrafts(context, {
    rule: "missing-uses-library",
    sitesIn: ({ loading, libraryUses }) => (loading.withLibrary ? [] : libraryUses),
    exceptionAt: () => "NoClassDefFoundError",
    describe: (references, blame) => ({
      cause:
        `${blame.package ?? "it"} uses ${listTargets(references)} from the legacy Apache library, ` +
        `and the app targets API ${app.targetSdk ?? ""} without declaring it.${whyUndeclared(app)}`,
      fix,
    }),
  });
};

function whyUndeclared({ own, misplaced }: App): string {
  if (misplaced) {
    const { manifest, element } = misplaced;
    const where = manifest.source + (element.line === undefined ? "" : `, line ${element.line},`);
    const parent = element.parent.split("/").at(-1) || "manifest";
    return ` The declaration in ${where} is misplaced: it is inside <${parent}>, and counts only directly inside <application>.`;
  }
  if (!own) return " If its manifest does declare it, scan with the manifest.";
  const isRemoved = own.facts.usesLibraries.some((element) => element.node?.startsWith("remove"));
  return isRemoved ? ` ${own.source} removes the declaration with tools:node.` : "";
}

/** Declaring the library puts Android's old classes ahead of bundled ones, which can break other code. */
function conflictStep(context: RuleContext): string[] {
  const brokenAlready = new Set(context.withoutLibrary.brokenMembers.map((site) => site.use));
  const newlyBroken = context.withLibrary.brokenMembers.filter((site) => !brokenAlready.has(site.use));
  if (newlyBroken.length === 0) return [];
  const members = printable(listMembers(newlyBroken.map((site) => referenceAt(site, context))));
  return [
    `That alone would cause shadowed-member on API 28 and up, because Android's copies lack ${members}. ` +
      "Relocate the bundled library or stop using those members first.",
  ];
}
