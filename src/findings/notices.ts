// What kept the check of a program from a full and exact verdict.
import { manifestAt } from "../inputs/artifacts.js";
import { MANIFEST } from "../inputs/layouts.js";
import type { Notice } from "../notices.js";
import { ALL_LIBRARIES } from "../platform/libraries.js";
import { MAX_SUPERTYPES } from "../program/hierarchy.js";
import { type Program } from "../program/program.js";
import type { Unreadable } from "../report-types.js";
import type { Diagnostic, RuleContext } from "../rules/diagnostic.js";

export function noticesOn(context: RuleContext, diagnostics: readonly Diagnostic[]): Notice[] {
  const { app } = context;
  const hasSomethingToJudge =
    diagnostics.length > 0 || app?.declaration !== undefined || context.libraries.checksJava;
  const notices = hasSomethingToJudge ? onApp(context) : [];
  notices.push(...onUncheckedLibraries(context), ...onRunningCode(context, diagnostics));
  if (isPatched(context) && app?.own?.facts.inlinesNothing) notices.push({ kind: "no-inlining" });
  return notices;
}

/** What the check had to refuse. */
export function refusalsOf(context: RuleContext): Unreadable[] {
  const { app, index, tooDeep, diagnoser } = context;
  const { refusal } = diagnoser.runningCode;
  const [deep] = tooDeep;
  const refusals: Unreadable[] = [];
  if (refusal) refusals.push({ path: app?.own?.source ?? "the app", reason: refusal });
  if (deep) {
    const path = index.definitionsOf(deep)[0]?.artifact.name ?? deep;
    refusals.push({ path, reason: `${deep} has more than ${MAX_SUPERTYPES} supertypes, which is the limit` });
  }
  // Counting all code as running makes up for code that cannot be decoded, but does not find who has inlined a patch.
  if (isPatched(context)) refusals.push(...index.problems.slice(0, 1));
  return refusals;
}

function isPatched({ artifacts }: Program): boolean {
  return artifacts.some((it) => it.isPatch);
}

function onApp({ app, built }: Program): Notice[] {
  const testedPackage = built && manifestAt(built, MANIFEST)?.testedPackage;
  if (testedPackage) return [{ kind: "test-app", name: built.name, testedPackage }];
  if (!app) return [built ? { kind: "no-base-manifest", name: built.name } : { kind: "no-app" }];
  const notices: Notice[] = [];
  const levels = (["minSdk", "targetSdk"] as const).filter((level) => app[level] === undefined);
  if (levels.length > 0) notices.push({ kind: "unknown-levels", levels });
  if (app.own && (app.declaresLibrary === undefined || app.declaration?.required === "unknown"))
    notices.push({ kind: "placeholder", manifest: app.own.source });
  return notices;
}

function onUncheckedLibraries({ app, index, libraries }: Program): Notice[] {
  const unchecked = app ? ALL_LIBRARIES.all.filter((it) => !libraries.all.includes(it)) : [];
  const hidden = unchecked.filter((it) =>
    [...it.classes().keys()].some((name) => index.definitionsOf(name).length > 0),
  );
  if (hidden.length === 0) return [];
  const checks = [...libraries.all, ...hidden].map((it) => it.id);
  if (libraries.checksJava) checks.push("java");
  return [{ kind: "unchecked-libraries", names: hidden.map((it) => it.name), checks }];
}

function onRunningCode(context: RuleContext, diagnostics: readonly Diagnostic[]): Notice[] {
  const { notice, refusal, hasGraph } = context.diagnoser.runningCode;
  if (notice) return [notice];
  const isCrashAssumed = diagnostics.some((it) => it.severity === "error" && it.crashes?.[0]?.isAssumed);
  if (isCrashAssumed && !context.assumeReachable && !refusal) return [{ kind: "no-own-code" }];
  const rules = hasGraph ? context.keepRules().flatMap((it) => it.unparsed) : [];
  return rules.length > 0 ? [{ kind: "unparsed-rules", rules }] : [];
}
