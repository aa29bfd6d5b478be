import { isDeepStrictEqual } from "node:util";
import { distinct, getOrAdd } from "../collections.js";
import type { Check } from "../report-types.js";
import { factsOf, type Kind, kindOf, KINDS } from "./kinds.js";
import { type LogLine, parseLine } from "./logcat.js";
import { apacheClassesIn, type Frame, frameOf, framesIn, loosely, withoutSpace } from "./message.js";
import { classesOf, libraryOf, type Reader, type Sighting, type Signature } from "./signature.js";
import { READERS } from "./triggers.js";

// These bound the memory and the work that any one line can cause.
const LINES_BEFORE = 12;
const LINES_AFTER = 40;
const LONGEST_MESSAGE = 8192;
const SIGNATURES_KEPT = 20;
const EVIDENCE = { signatures: 3, lineLength: 600 };
/** Longer than any trigger and the name before it, so that one that is wrapped is still seen whole. */
const CARRIED = 160;
const NAMED_KEPT = 5;
const MAY_NAME_CLASS = /apache|android[./]net|internal[./]http/;

const TRIGGERS = distinct(READERS.flatMap(([triggers]) => triggers));
const ANY_TRIGGER = new RegExp(TRIGGERS.map(loosely).join("|"), "g");
const TRIGGERS_BY_LETTERS = new Map(TRIGGERS.map((trigger) => [withoutSpace(trigger), trigger]));

/** All that a log shows of one kind of failure, in one library. */
export interface LoggedFailure {
  kind: Kind;
  library: Check;
  signatures: Signature[];
  /** Lines of the log. */
  evidence: string[];
  /** Each from its top. */
  stacks: Frame[][];
}

/** A trigger that is still collecting the lines after it. */
interface Open extends Sighting {
  origin: string | undefined;
  /** From the line in which the trigger starts. */
  lines: string[];
  triggerLines: number;
}

/** Finds the signatures in a log that it is fed line by line. */
export class Matcher {
  /** The first few library classes that the log names, whether or not anything matches. */
  readonly named = new Set<string>();
  private readonly open = new Map<string, Open>();
  private readonly failures = new Map<string, LoggedFailure>();
  private readonly ruledOut = new Set<Kind>();
  private readonly recent: string[] = [];
  private origin: string | undefined;
  private carried = "";
  private previous = "";

  feed(rawLine: string): void {
    const line = parseLine(rawLine, this.previous);
    this.origin = line.origin ?? this.origin;
    if (line.text === "") return;
    this.previous = line.text;
    if (this.named.size < NAMED_KEPT && MAY_NAME_CLASS.test(line.text))
      for (const name of apacheClassesIn(line.text.slice(0, LONGEST_MESSAGE)).slice(0, NAMED_KEPT))
        this.named.add(name);
    for (const open of this.open.values()) this.extend(open, line);

    const joined = `${this.carried}\n${line.text}`;
    ANY_TRIGGER.lastIndex = 0;
    for (let match; (match = ANY_TRIGGER.exec(joined));) {
      if (ANY_TRIGGER.lastIndex > this.carried.length) this.start(match, joined, line);
    }
    this.carried = joined.slice(-CARRIED);
    if (this.recent.push(line.whole) > LINES_BEFORE) this.recent.shift();
  }

  finish(): LoggedFailure[] {
    for (const open of this.open.values()) this.close(open);
    const order = Object.keys(KINDS);
    const all = [...this.failures.values()].sort((a, b) => order.indexOf(a.kind) - order.indexOf(b.kind));
    const stands = ({ kind, signatures }: LoggedFailure): boolean =>
      !this.ruledOut.has(kind) || signatures.some((it) => it.weight === "certain");
    const failures = all.filter((it) => !isGeneral(it) && stands(it));
    for (const general of all.filter(isGeneral))
      if (!failures.some((it) => explains(it, general))) failures.push(general);
    return failures;
  }

  /** Logcat interleaves processes, so only lines of the same origin go on with a message. */
  private extend(open: Open, { whole, text }: LogLine): void {
    if (open.origin !== this.origin) return;
    open.text += `\n${text}`;
    open.lines.push(whole);
    open.nearbyLines.push(whole);
    if (open.lines.length > LINES_AFTER || open.text.length > LONGEST_MESSAGE) this.close(open);
  }

  private start({ 0: found, index }: RegExpExecArray, joined: string, line: LogLine): void {
    const trigger = TRIGGERS_BY_LETTERS.get(withoutSpace(found)) ?? "";
    // A repeat ends the message before it, so no text is judged twice for one trigger.
    const earlier = this.open.get(trigger);
    if (earlier && earlier.origin === this.origin)
      earlier.text = earlier.text.slice(0, index - joined.length);
    if (earlier) this.close(earlier);
    const { origin, recent } = this;
    const triggerLines = found.split("\n").length;
    const lines = [...recent, line.whole].slice(-triggerLines);
    const text = joined.slice(index + found.length);
    const lead = joined.slice(Math.max(0, index - CARRIED), index);
    this.open.set(trigger, {
      trigger,
      origin,
      lead,
      text,
      nearbyLines: [...recent, ...lines],
      lines,
      triggerLines,
    });
  }

  private close(open: Open): void {
    this.open.delete(open.trigger);
    for (const [triggers, read] of READERS) {
      const signature = triggers.includes(open.trigger) ? read(open) : undefined;
      if (signature?.weight === "ruled out") this.ruledOut.add(kindOf(signature));
      else if (signature) this.record(signature, open, read);
    }
  }

  private record(signature: Signature, open: Open, read: Reader): void {
    const kind = kindOf(signature);
    const library = libraryOf(signature);
    const key = [kind, library, signature.weight === "general"].join();
    const failure = getOrAdd(this.failures, key, () => ({
      kind,
      library,
      signatures: [],
      evidence: [],
      stacks: [],
    }));
    const stack = stackOf(open);
    if (stack.length > 0) keep(failure.stacks, stack);
    if (keep(failure.signatures, signature) && failure.signatures.length <= EVIDENCE.signatures)
      failure.evidence = distinct([...failure.evidence, ...evidenceOf(open, signature, read)]);
  }
}

function isGeneral({ signatures }: LoggedFailure): boolean {
  return signatures.some((it) => it.weight === "general");
}

/** Whether it has the same id as a general failure, or one of its classes or lines. */
function explains(failure: LoggedFailure, general: LoggedFailure): boolean {
  return (
    (factsOf(failure.kind).id === factsOf(general.kind).id && failure.library === general.library) ||
    classesOf(failure.signatures).some((name) => classesOf(general.signatures).includes(name)) ||
    general.evidence.some((line) => !line.startsWith("at ") && failure.evidence.includes(line))
  );
}

/** False for a repeat, and where there is no more room. */
function keep<T>(kept: T[], item: T): boolean {
  const isKept = kept.length < SIGNATURES_KEPT && !kept.some((it) => isDeepStrictEqual(it, item));
  if (isKept) kept.push(item);
  return isKept;
}

/** Dalvik and R8 have no trace, and name the one method that has the reference. */
function stackOf({ text }: Open): Frame[] {
  const referrer = /^[^\n]*referenced from(?: method |: \S+ )([\w$.<>]+)/.exec(text)?.[1];
  return referrer ? [frameOf(referrer)] : framesIn(text);
}

/** The fewest lines that lead to the same conclusion, and the top frame if it comes next. */
function evidenceOf(open: Open, signature: Signature, read: Reader): string[] {
  const texts = open.text.split("\n");
  const isEnough = (count: number): boolean => {
    const shortened = { ...open, text: texts.slice(0, count).join("\n") };
    return isDeepStrictEqual(read(shortened), signature);
  };
  let count = 1;
  while (count < texts.length && !isEnough(count)) count++;
  if (texts[count]?.startsWith("at ") && !texts[count - 1]?.startsWith("at ")) count++;
  return open.lines
    .slice(0, open.triggerLines - 1 + count)
    .map((line) => excerptOf(line.trim(), open.trigger));
}

function excerptOf(line: string, trigger: string): string {
  if (line.length <= EVIDENCE.lineLength) return line;
  const start = Math.max(0, line.indexOf(trigger) - EVIDENCE.lineLength / 4);
  const end = start + EVIDENCE.lineLength;
  return `${start > 0 ? "…" : ""}${line.slice(start, end)}${end < line.length ? "…" : ""}`;
}
