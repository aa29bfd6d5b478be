// The log of lizhangqu/plugin-apache-httpclient-detect, with its quirks, for scripts that grep it.
import type { ClassFacts, JavassistView } from "../code/facts.js";
import { sourceTypeName } from "../code/names.js";
import { distinct } from "../collections.js";
import { forEachUse } from "../link/sites.js";
import { platformClass } from "../platform/classes.js";
import { printable } from "../wording.js";
import type { Rendering } from "./rendering.js";
import { consoleText } from "./safe-text.js";

const EXEMPT = /^android\.net\.http\.(HttpResponseCache|SslCertificate|SslError)/;

function isReported(type: string): boolean {
  return platformClass(type.replaceAll("[]", ""))?.in2018Stub === true && !EXEMPT.test(type);
}

export function renderJavassist({ programs }: Rendering): string {
  const lines = programs
    .flatMap((program) => program.artifacts)
    .flatMap((artifact) =>
      artifact.classes.flatMap((facts) =>
        blocksOf(facts, artifact.hasDex ? viewOfDexClass(facts) : facts.javassist),
      ),
    );
  return consoleText(lines);
}

function blocksOf(facts: ClassFacts, view: JavassistView | undefined): string[] {
  if (!view) return [];
  const from = `Referenced By Class: ${facts.name}.class`;
  const fields = facts.fields.map(({ name, descriptor }) => ({ name, type: sourceTypeName(descriptor) }));
  return [
    ...view.classes.filter(isReported).flatMap((name) => block("Class", name, from)),
    ...fields
      .filter(({ type }) => isReported(type))
      .flatMap((it) => block("Field", it.type, `Filed: ${it.name}`, from)),
    ...view.calls
      .filter(({ owner }) => isReported(owner))
      .flatMap(({ owner, method, line }) =>
        block("Method", owner, `Method: ${method}`, `${from}, Line: ${line}`),
      ),
  ];
}

function block(kind: string, type: string, ...rest: string[]): string[] {
  const rule = "-".repeat(40);
  return [
    `${rule}${kind} Reference Start${rule}`,
    `Apache HttpClient ${kind} Reference: `,
    ...[`Class: ${type}`, ...rest].map((text) => `        └> [${printable(text)}]`),
    `${rule}${kind} Reference End--${rule}`,
    "",
    "",
  ];
}

/** The original never read dex, so this is what it would log for the same code as class files. */
function viewOfDexClass(facts: ClassFacts): JavassistView {
  const classes = [facts.name];
  const calls: JavassistView["calls"] = [];
  forEachUse(facts, ({ kind, target, member = "", descriptor = "", line = -1 }, holder) => {
    if (kind !== "signature" && kind !== "by-name") classes.push(target);
    const isOrdinary = member !== "<init>" && !holder?.name.startsWith("<");
    if (kind === "call" && isOrdinary) calls.push({ owner: target, method: member + descriptor, line });
  });
  return { classes: distinct(classes), calls };
}
