import type { Program } from "../program/program.js";
import type { FailOn } from "../report-types.js";
import type { Hints } from "../words/hints.js";
import type { WordedReport } from "../words/worded-report.js";
import type { Locator } from "./locator.js";

/** How text is laid out. Without a width, lines are not wrapped. */
export interface TextStyle {
  hasColour: boolean;
  width?: number;
}

/** What every format is given. */
export interface Rendering {
  report: WordedReport;
  programs: () => readonly Program[];
  locator: Locator;
  failOn: FailOn;
  verbose: boolean;
  hints: Hints;
  style: TextStyle;
  /** Tells one module's or variant's report from another's. */
  runId: string;
}
