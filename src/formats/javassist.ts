// The log of lizhangqu/plugin-apache-httpclient-detect, with its quirks, for scripts that grep it.
import { sourceTypeName } from "../code/names.js";
import type { JavassistView } from "../code/sites.js";
import { distinct } from "../collections.js";
import { APACHE } from "../platform/apache.js";
import type { AppClass } from "../program/app-class.js";
import { printable } from "../words/wording.js";
import type { Rendering } from "./rendering.js";
import { consoleText } from "./safe-text.js";

const EXEMPT = /^android\.net\.http\.(HttpResponseCache|SslCertificate|SslError)/;

function isReported(type: string): boolean {
  return APACHE.classes().get(type.replaceAll("[]", ""))?.isIn2018Stub === true && !EXEMPT.test(type);
}

export function renderJavassist({ programs }: Rendering): string {
  const classes = programs().flatMap(({ index }) => index.classes);
  return consoleText(
    classes.flatMap((it) => blocksOf(it, it.artifact.hasDex ? viewOfDexClass(it) : it.summary?.javassist)),
  );
}

function blocksOf(owner: AppClass, view: JavassistView | undefined): string[] {
  if (!view) return [];
  const from = `Referenced By Class: ${owner.name}.class`;
  const fields = owner.code.fields.map(({ name, descriptor }) => ({
    name,
    type: sourceTypeName(descriptor),
  }));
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
function viewOfDexClass({ name, summary }: AppClass): JavassistView | undefined {
  if (!summary) return undefined;
  const classes = [name];
  const calls: JavassistView["calls"] = [];
  for (const { kind, target, member = "", descriptor = "", from, line = -1 } of summary.sites) {
    if (kind !== "signature" && kind !== "by-name") classes.push(target);
    const isOrdinary = member !== "<init>" && !from?.name.startsWith("<");
    if (kind === "call" && isOrdinary) calls.push({ owner: target, method: member + descriptor, line });
  }
  return { classes: distinct(classes), calls };
}
