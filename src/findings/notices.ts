import { manifestAt } from "../inputs/artifacts.js";
import { MANIFEST } from "../inputs/layouts.js";
import type { Process } from "../program/processes.js";
import { listed } from "../wording.js";

/** How the user supplies what the scan was not told. It differs between the command line and Gradle. */
export interface Hints {
  noApp: string;
  minSdk: string;
  targetSdk: string;
  updateBaseline: string;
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
};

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
