import { randomUUID } from "node:crypto";
import { mkdirSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { errorCode, reasonOf } from "../errors.js";
import type { TextStyle } from "../formats/rendering.js";
import { consoleText } from "../formats/safe-text.js";
import { EXIT_CODES } from "../formats/verdict.js";
import { printable } from "../wording.js";

const WIDTHS = { least: 50, most: 110 };

export function complain(message: string): void {
  process.stderr.write(consoleText([`detect-apache-legacy: ${printable(message)}`]));
}

/** A reader that has seen enough, such as `head`, changes nothing about the result. */
export function ignoreClosedPipes(): void {
  process.stderr.on("error", () => undefined);
  process.stdout.on("error", (error) => {
    if (errorCode(error) === "EPIPE") return;
    complain(`cannot write the report: ${reasonOf(error)}`);
    process.exit(EXIT_CODES.incomplete);
  });
}

export function isTerminal(stream: NodeJS.WriteStream): boolean {
  return stream.isTTY && process.env.TERM !== "dumb";
}

export function stdoutStyle(): TextStyle {
  if (!isTerminal(process.stdout)) return { hasColour: false };
  const width = Math.max(WIDTHS.least, Math.min(WIDTHS.most, process.stdout.columns || WIDTHS.most));
  return { hasColour: !process.env.NO_COLOR, width };
}

/** A reader sees the old file or the new one, never a part. */
export function writeAtomically(path: string, text: string): void {
  const existing = statSync(path, { throwIfNoEntry: false });
  // Renaming over a device or a pipe, such as /dev/stdout, would replace it.
  if (existing && !existing.isFile()) {
    writeFileSync(path, text);
    return;
  }
  const target = existing ? realpathSync(path) : path;
  const temporary = `${target}.${randomUUID().slice(0, 8)}.tmp`;
  mkdirSync(dirname(target), { recursive: true });
  try {
    writeFileSync(temporary, text, { mode: existing?.mode });
    renameSync(temporary, target);
  } finally {
    rmSync(temporary, { force: true });
  }
}
