import type { DiagnoseSettings } from "../diagnose/diagnoser.js";
import { matchesClass, matchesGlob } from "../globs.js";
import type { Ignore } from "../options.js";
import { originalName, type Program } from "../program/program.js";
import type { Reference, RuleId } from "../report-types.js";
import type { Diagnostic } from "../rules/diagnostic.js";

/** Says whether a diagnostic's reference, or a diagnostic without any, is ignored. */
export type IgnoreTest = (reference: Reference | undefined) => boolean;

/** `identity` is the diagnostic's artifact without folder and version. */
export function ignoreTestFor(
  ignores: readonly Ignore[],
  diagnostic: Diagnostic,
  identity: string,
): IgnoreTest | undefined {
  const applying = ignores.filter(
    (it) => it.through === undefined && appliesTo(it, diagnostic.rule, [diagnostic.artifact, identity]),
  );
  if (applying.length === 0) return undefined;
  return (reference) =>
    applying.some(({ class: pattern }) => {
      if (pattern === undefined) return true;
      const isMatch = (name: string): boolean => matchesClass(pattern, name);
      return reference
        ? isMatch(reference.from) || isMatch(reference.target)
        : (diagnostic.classes?.every(isMatch) ?? false);
    });
}

/** An entry with `through` leaves out no finding. It cuts off ways to those that its other keys match. */
export function cutOffsIn(
  ignores: readonly Ignore[],
  identityOf: (artifact: string) => string,
  program: Program,
): DiagnoseSettings["cutOffsFor"] {
  const cutting = ignores.filter((it) => it.through !== undefined);
  return ({ owner, target }, rule) =>
    cutting.flatMap((it) => {
      const isOfClass = [originalName(owner, program), target].some((name) =>
        matchesClass(it.class ?? "*", name),
      );
      return isOfClass && appliesTo(it, rule, [owner.artifact.name, identityOf(owner.artifact.name)])
        ? (it.through ?? [])
        : [];
    });
}

function appliesTo(ignore: Ignore, rule: RuleId, artifactNames: readonly string[]): boolean {
  return (
    (ignore.rule ?? rule) === rule &&
    artifactNames.flatMap(namesOf).some((name) => matchesGlob(ignore.artifact ?? "*", name))
  );
}

/** An artifact goes by its own name and by those of the archives around it, each with or without folders. */
function namesOf(artifact: string): string[] {
  const parts = artifact.split("!/");
  const outward = parts.map((_, index) => parts.slice(0, index + 1).join("!/"));
  return [...outward, ...parts.map((part) => part.slice(part.lastIndexOf("/") + 1))];
}
