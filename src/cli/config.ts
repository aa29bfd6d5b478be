import { dirname, isAbsolute, join } from "node:path";
import * as v from "valibot";
import { readJsonFile } from "../readers/json-file.js";
import { CHECK_NAMES, FAIL_ON, RULE_IDS, type RuleId, SEVERITIES } from "../report-types.js";

function described<S extends v.GenericSchema>(
  schema: S,
  text: string,
): v.OptionalSchema<
  v.SchemaWithPipe<readonly [S, v.DescriptionAction<v.InferOutput<S>, string>]>,
  undefined
> {
  return v.optional(v.pipe(schema, v.description(text)));
}

const text = v.pipe(v.string(), v.regex(/\S/, "must not be empty"));
const apiLevel = v.pipe(v.number(), v.integer("must be a whole number"), v.minValue(1, "must be 1 or more"));
const level = v.optional(v.picklist([...SEVERITIES, "off"]));

const ignore = v.pipe(
  v.strictObject({
    artifact: described(text, "Coordinates, a path or a file name. * stands for any text."),
    class: described(text, "The referring class, or the one referred to. * stands for any text."),
    rule: v.optional(v.picklist(RULE_IDS)),
    through: described(
      text,
      "A class, or Class.method, that never runs. Only the ways through it are dropped.",
    ),
    reason: v.pipe(text, v.description("Why this is safe to leave out.")),
  }),
  v.check(
    (entry) => (entry.artifact ?? entry.class ?? entry.rule ?? entry.through) !== undefined,
    "needs an artifact, a class, a rule or through, or it would hide everything",
  ),
);

/** The keys that Gradle's `apacheLegacy` block has too. */
export const policyEntries = {
  rules: described(
    v.strictObject(Object.fromEntries(RULE_IDS.map((id) => [id, level])) as Record<RuleId, typeof level>),
    "A severity, or off, for each rule.",
  ),
  ignore: described(v.array(ignore), "Each entry leaves out what matches all of its keys."),
  checks: described(
    v.pipe(v.array(v.picklist(CHECK_NAMES)), v.minLength(1, "must not be empty")),
    "What to check. apache, json and xml unless set.",
  ),
  assumeReachable: described(v.boolean(), "Counts all code as running, even where no call to it is found."),
  failOn: described(v.picklist(FAIL_ON), "The lowest severity that fails the check."),
};

export const configSchema = v.strictObject({
  $schema: v.optional(v.string()),
  paths: described(v.array(text), "Files, folders and globs to scan when the command line names none."),
  exclude: described(v.array(text), "Globs for files and folders to leave out."),
  patch: described(text, "A hot-fix patch: a dex, jar or APK whose classes replace the app's."),
  app: described(
    v.strictObject({
      manifest: v.optional(text),
      minSdk: v.optional(apiLevel),
      targetSdk: v.optional(apiLevel),
    }),
    "The app that the inputs make up. The levels win over the manifest.",
  ),
  mapping: described(text, "R8's mapping.txt, for the dex code among the inputs."),
  desugared: described(v.boolean(), "Whether the build has core library desugaring."),
  baseline: described(text, "The baseline file."),
  ...policyEntries,
});

export type Config = v.InferOutput<typeof configSchema>;

/** A config's paths start at its own folder. In the result they start where `path` does. */
export function readConfig(path: string, name = path): Config {
  const config = readJsonFile(path, `config ${name}`, configSchema);
  const rebase = (given: string): string => (isAbsolute(given) ? given : join(dirname(path), given));
  const { paths, exclude, patch, app, mapping, baseline } = config;
  return {
    ...config,
    paths: paths?.map(rebase),
    exclude: exclude?.map((glob) => (/^[^/]*\/?$/.test(glob) ? glob : rebase(glob))),
    patch: patch && rebase(patch),
    app: { ...app, manifest: app?.manifest && rebase(app.manifest) },
    mapping: mapping && rebase(mapping),
    baseline: baseline && rebase(baseline),
  };
}
