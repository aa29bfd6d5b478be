import { LOGGING } from "./packages.js";

export const LOG_FACTORY = `${LOGGING}.LogFactory`;

/** What commons-logging creates by name, each with the classes of which it needs one to work. */
export const CREATED_BY_NAME: ReadonlyMap<string, string[]> = new Map(
  [["LogFactoryImpl"], ["Jdk14Logger", "Jdk13LumberjackLogger", "SimpleLog"]].map((names) => {
    const classes = names.map((name) => `${LOGGING}.impl.${name}`);
    return [classes[0] ?? "", classes];
  }),
);
