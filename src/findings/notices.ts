import { manifestAt } from "../inputs/artifacts.js";
import { MANIFEST } from "../inputs/layouts.js";
import { ALL_LIBRARIES } from "../platform/libraries.js";
import type { Process } from "../program/processes.js";
import type { Program } from "../program/program.js";
import type { Check } from "../report-types.js";
import { listed } from "../wording.js";

/** How the user asks for things. It differs between the command line and Gradle. */
export interface Hints {
  noApp: string;
  minSdk: string;
  targetSdk: string;
  updateBaseline: string;
  verbose: string;
  assumeReachable: string;
  /** Where an ignore goes, and how it is written. The arguments are JSON strings. */
  ignores: { place: string; entry: (through: string, reason: string) => string };
  /** How to ask for these checks. */
  checks: (ids: readonly Check[]) => string;
  /** A notice for a report with errors. */
  whenFailing?: string;
}

export const COMMAND_LINE_HINTS: Hints = {
  noApp:
    "These inputs were scanned without an app, so there is no verdict on whether it will crash, and for want of the app's own code all code counts as running. " +
    "For one, add --manifest AndroidManifest.xml, or --min-sdk and --target-sdk.",
  minSdk: "--min-sdk",
  targetSdk: "--target-sdk",
  updateBaseline: "--update-baseline",
  verbose: "--verbose",
  assumeReachable: "--assume-reachable",
  ignores: {
    place: 'the "ignore" list of apache-legacy.config.json',
    entry: (through, reason) => `{ "through": ${through}, "reason": ${reason} }`,
  },
  checks: (ids) => `--check ${ids.join()}`,
};

export function uncheckedLibrariesIn({ app, index, libraries }: Program, hints: Hints): string[] {
  const unchecked = app ? ALL_LIBRARIES.all.filter((it) => !libraries.all.includes(it)) : [];
  const hidden = unchecked.filter((it) =>
    [...it.classes().keys()].some((name) => index.definitionsOf(name).length > 0),
  );
  if (hidden.length === 0) return [];
  const option = hints.checks([...libraries.all, ...hidden].map((it) => it.id));
  return [
    `The app bundles ${listed(hidden.map((it) => it.name))}, which Android hides behind its own copies. To check that too, use ${option}.`,
  ];
}

/** What kept the scan from a full verdict on a program that has something to judge. */
export function noticesAbout({ app, built }: Process, hints: Hints): string[] {
  const tested = built && manifestAt(built, MANIFEST)?.testedPackage;
  if (tested)
    return [
      `${built.name} runs in the process of ${tested}, so there is no verdict on it. Scan it with that app.`,
    ];
  if (!app)
    return [
      built
        ? `${built.name} has no base manifest, so there is no verdict on it. Scan it with its base APK.`
        : hints.noApp,
    ];
  const subject = app.own?.source ?? "The app";
  const unknown = (["minSdk", "targetSdk"] as const).filter((level) => app[level] === undefined);
  const notices: string[] = [];
  if (unknown.length > 0) {
    const [levels, flags] = [listed(unknown), listed(unknown.map((level) => hints[level]))];
    notices.push(
      `The app's ${levels} ${unknown.length > 1 ? "are" : "is"} unknown, so the verdict is incomplete. Add ${flags}.`,
    );
  }
  if (app.own && (app.declaresLibrary === undefined || app.declaration?.required === "unknown")) {
    notices.push(
      `${subject} has a <uses-library> with a placeholder or resource, so the verdict is incomplete. Pass the merged manifest.`,
    );
  }
  return notices;
}
