const TIME = String.raw`(?:(?:\d{4}-)?\d\d-\d\d[ T]\d\d:\d\d:\d\d[.,]\d{1,9}(?: [+-]\d{4})?|\d{1,12}\.\d{3,9}):?`;

/** What logcat, Android Studio and ART put before a message. Each part is bounded, so a long line costs no more. */
const PREFIX = new RegExp(
  [
    String.raw`^\s{0,40}(?:\[ ${TIME} (.{1,120}) \]$|(?:${TIME}\s{1,8})?(?:`,
    // Android Studio: "123-456 Tag com.example E  ".
    String.raw`(\d{1,8}-\d{1,8})\s{1,200}(?:\S{1,120}\s{1,80}){0,2}[VDIWEFA]\s\s`,
    // brief, time, tag, threadtime and older Android Studio: ids, a level and a tag that ends in a colon.
    String.raw`|((?:\S{1,120}\s{1,8}){0,4}?[VDIWEFA][/ ][^:﹕]{1,80})[:﹕](?:\s|$)`,
    // process and thread: "E( 123) " and "E( 123: 456) ".
    String.raw`|([VDIWEFA]\([\d :]{1,20}\)) ))`,
    String.raw`(?:\s{0,8}\w{1,40}\.(?:cc|h):\d{1,6}\] )?`,
  ].join(""),
);
// eslint-disable-next-line no-control-regex -- logcat -v color
const COLOUR = /\x1b\[[\d;]{0,20}m/g;

/** Bugly numbers its lines, and leaves out the "at" of a frame. */
const NUMBERED_FRAME = /^\d{1,3}\s+(?=[\w$]+(?:\.[\w$<>-]+)+ ?\()/;
const NUMBERED_TEXT = /^#?\d{1,9}\s+(?=java\.lang\.|Caused by|at )/;

export interface LogLine {
  whole: string;
  /** Without the prefix. */
  text: string;
  /** The process and tag. Undefined for a line without a prefix, which goes on from the one before. */
  origin: string | undefined;
}

/** `previous` is the text of the line before, which is where a copy from Bugly's page has the number. */
export function parseLine(line: string, previous: string): LogLine {
  const whole = line.includes("\x1b") ? line.replace(COLOUR, "") : line;
  const prefix = PREFIX.exec(whole);
  if (!prefix) return { whole, text: withoutNumber(whole.trim(), previous), origin: undefined };
  return {
    whole,
    text: whole.slice(prefix[0].length).trim(),
    origin: prefix[1] ?? prefix[2] ?? prefix[3] ?? prefix[4],
  };
}

function withoutNumber(text: string, previous: string): string {
  if (/^\d{1,3}$/.test(previous) && NUMBERED_FRAME.test(`1 ${text}`)) return `at ${text}`;
  return text.replace(NUMBERED_FRAME, "at ").replace(NUMBERED_TEXT, "");
}
