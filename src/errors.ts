import type { Unreadable } from "./report-types.js";

/** Bytes that cannot be read. The message gives the cause; whoever catches it knows the file. */
export class UnreadableError extends Error {}

/** An app that is past one of the limits in docs/inputs.md. The message says which. */
export class LimitError extends Error {}

/** A wrong option, config file or baseline. Nothing is scanned. */
export class UsageError extends Error {
  override readonly name = "UsageError";
}

const SYSTEM_REASONS: Record<string, string> = {
  ENOENT: "no such file or folder",
  ENOTDIR: "no such file or folder",
  EACCES: "permission denied",
  EPERM: "permission denied",
  EISDIR: "it is a folder",
  ELOOP: "a symbolic link that leads to itself",
  ENOSPC: "the disk is full",
  EROFS: "the file system is read-only",
};

export function errorCode(error: unknown): string | undefined {
  return error instanceof Error && "code" in error ? String(error.code) : undefined;
}

/** The cause of a failure, without the absolute paths that Node puts in its own messages. */
export function reasonOf(error: unknown): string {
  return SYSTEM_REASONS[errorCode(error) ?? ""] ?? (error instanceof Error ? error.message : String(error));
}

/** For work whose failure is as good as no answer. */
export function quietly<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}

/** Notes a failure as one of `path`, so that the scan can go on without it. */
export function noting<T>(unreadable: Unreadable[], path: string, read: () => T): T | undefined {
  try {
    return read();
  } catch (error) {
    unreadable.push({ path, reason: reasonOf(error) });
    return undefined;
  }
}

/** Runs a parser that relies on Buffer's bounds checks, and words its failures as damage to a `format`. */
export function parsing<T>(format: string, parse: () => T): T {
  try {
    return parse();
  } catch (error) {
    throw corruption(format, error);
  }
}

export function corruption(format: string, error: unknown): UnreadableError {
  const cause = error instanceof RangeError ? "it is cut off, or points past its own end" : reasonOf(error);
  return new UnreadableError(`corrupt ${format}: ${cause}`, { cause: error });
}
