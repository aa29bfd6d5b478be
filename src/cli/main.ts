#!/usr/bin/env node
import { CommanderError } from "commander";
import { reasonOf } from "../errors.js";
import { EXIT_CODES } from "../formats/verdict.js";
import { runCommandLine } from "./arguments.js";
import { complain, ignoreClosedPipes } from "./output.js";

// Node's own code for a crash is 1, which would read as a finding.
process.exitCode = EXIT_CODES.incomplete;
ignoreClosedPipes();
runCommandLine(process.argv.slice(2)).then(
  (exitCode) => (process.exitCode = exitCode),
  (error: unknown) => {
    if (!(error instanceof CommanderError)) complain(reasonOf(error));
    else if (error.exitCode === 0) process.exitCode = 0;
  },
);
