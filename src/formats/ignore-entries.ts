import type { Report } from "../report-types.js";
import type { Step } from "./describe.js";

export type IgnoreSyntax = "config" | "gradle";

const REASON = "Say why the app never goes this way.";

/** For errors that only some data brings about: the entry that ignores them, ready to paste. */
export function ignoreAdvice({ apps }: Report, syntax: IgnoreSyntax): Step[] {
  const place =
    syntax === "gradle" ? "the apacheLegacy block" : 'the "ignore" list of apache-legacy.config.json';
  return apps.flatMap(({ through }) => {
    if (through === undefined) return [];
    const name = JSON.stringify(through);
    return {
      text: `The scan could not decide the branches marked [conditional]. Only if you know that the app never takes them, put this in ${place}:`,
      code: [
        syntax === "gradle"
          ? `ignore { through = ${name.replaceAll("$", "\\$")}; reason = "${REASON}" }`
          : `{ "through": ${name}, "reason": "${REASON}" }`,
      ],
    };
  });
}
