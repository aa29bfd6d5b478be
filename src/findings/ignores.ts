import { groupsOf, indexesOf, memoised, type NonEmpty } from "../collections.js";
import type { CutOffs } from "../diagnose/diagnoser.js";
import { matchesClass, matchesGlob } from "../globs.js";
import type { Ignore, ScanOptions } from "../options.js";
import { originalName, type Program } from "../program/program.js";
import type { Reference, RuleId } from "../report-types.js";
import type { Diagnostic } from "../rules/diagnostic.js";
import type { Baseline } from "./baseline.js";

/** The user's settings on what a report leaves out. */
export interface Policy extends Pick<ScanOptions, "rules" | "ignore"> {
  baseline: Baseline | undefined;
  identityOf: (artifact: string) => string;
}

/**
 * Says whether a diagnostic's reference, or a diagnostic without any, is ignored.
 * `identity` is its artifact without folder and version.
 */
export function ignoreTestFor(
  ignores: readonly Ignore[],
  diagnostic: Diagnostic,
  identity: string,
): (reference?: Reference) => boolean {
  const applying = ignores.filter(
    (it) => it.through === undefined && appliesTo(it, diagnostic.rule, [diagnostic.artifact, identity]),
  );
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
export function cutOffsIn({ ignore = [], identityOf }: Policy, program: Program): CutOffs {
  const cutting = ignore.filter((it) => it.through !== undefined);
  const scopes = groupsOf(cutting, (it) => JSON.stringify([it.artifact, it.class, it.rule]));
  const cutOffsOf = memoised(
    (chosen: number[]) => chosen.flatMap((at) => scopes[at] ?? []).flatMap((it) => it.through ?? []),
    String,
  );
  return ({ owner, target }, rule) => {
    const isInScope = ([first]: NonEmpty<Ignore>): boolean =>
      [originalName(owner, program), target].some((name) => matchesClass(first.class ?? "*", name)) &&
      appliesTo(first, rule, [owner.artifact.name, identityOf(owner.artifact.name)]);
    return cutOffsOf(indexesOf(scopes, isInScope));
  };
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
