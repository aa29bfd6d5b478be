// The R8 rules that a bundled Apache library needs. test/real builds and runs an app with each.
import { HTTP, LOGGING } from "./packages.js";

/**
 * commons-logging creates these by name. Keeping any more is harmful: without log4j, R8 compiles the
 * initialiser of Log4JLogger, which is the first logger that it tries, to a throw.
 */
const LOGGING_CLASSES = ["Log", "LogFactory", "impl.LogFactoryImpl", "impl.Jdk14Logger"];

/** HttpClient names JDK packages that Android lacks, and R8 stops on those. */
export const HTTP_CLIENT_RULES = ["-dontwarn javax.naming.**", "-dontwarn org.ietf.jgss.**"];

/** `root` is the package that commons-logging is in. */
export function loggingRules(root: string = LOGGING): string[] {
  return LOGGING_CLASSES.map((name) => `-keep class ${root}.${name} { *; }`);
}

/** The rules that stop R8 from removing or renaming what these packages need. */
export function keepRules(packages: readonly string[]): string[] {
  const rules = packages.flatMap((name) => {
    if (name === HTTP) return [`-keep class ${name}.** { *; }`, ...HTTP_CLIENT_RULES, ...loggingRules()];
    return name.endsWith(".logging") ? loggingRules(name) : `-keep class ${name}.** { *; }`;
  });
  return [...new Set(rules)];
}

/** For a shrinker that does not see that Android's library calls these methods. */
export const OVERRIDE_RULE = `-keepclassmembers class * extends ${HTTP}.** { public protected <methods>; }`;
