// commons-logging creates its factory and its loggers by name, which shrinkers do not see. It is known here
// by those names, since R8 renames its classes and a relocated copy has another package.
import { LOGGING } from "./packages.js";

export const LOG_FACTORY = `${LOGGING}.LogFactory`;

/** Messages that the methods which choose the factory and the logger have in every version, wherever R8 moves them. */
const OWN_MESSAGE = /^\[LOOKUP\] |^No suitable Log implementation/;

const NAMED = /^([\w.]+)\.impl\.(LogFactoryImpl|Log4JLogger|Jdk14Logger)$/;
const LOGGERS = ["Jdk14Logger", "Jdk13LumberjackLogger", "SimpleLog"];

export function isNamedByLogging(text: string): boolean {
  return NAMED.test(text);
}

/** The package of the copy that loads a class of this name. */
export function loggingRootOf(className: string): string | undefined {
  return NAMED.exec(className)?.[1];
}

/** Whether a class that has `className` among its strings is commons-logging, and not code that configures it. */
export function isLoggingCode(className: string, holder: string, strings: readonly string[]): boolean {
  const root = loggingRootOf(className) ?? "";
  const isFactory = holder === `${root}.impl.LogFactoryImpl`;
  return isFactory || holder === `${root}.LogFactory` || strings.some((it) => OWN_MESSAGE.test(it));
}

/** The classes of which commons-logging needs one to work. Empty for a logger that it only tries. */
export function alternativesTo(className: string): string[] {
  const [, root = "", name] = NAMED.exec(className) ?? [];
  if (name === "LogFactoryImpl") return [className];
  return name === "Jdk14Logger" ? LOGGERS.map((it) => `${root}.impl.${it}`) : [];
}
