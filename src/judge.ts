import { EVERYTHING_RUNS, type Liveness } from "./app/liveness.js";
import { hasCandidateError, type LinkedProgram, linkProgram } from "./app/model.js";
import type { Program } from "./app/programs.js";
import { UsageError } from "./errors.js";
import { CallGraph, type GraphPiece } from "./graph/call-graph.js";
import { livenessOf } from "./graph/index.js";
import { Inliner } from "./graph/inlining.js";
import { type GraphSources, loadCalls } from "./graph/load.js";
import { mayHaveOwnCode, scriptRuntimeIn } from "./graph/own-code.js";
import { isWatched } from "./platform/packages.js";
import type { Unreadable } from "./report-types.js";
import { runRules } from "./rules/index.js";
import { inlinedPatch } from "./rules/inlined-patch.js";
import type { Draft, RuleContext } from "./rules/rule.js";

export interface Judgement {
  context: RuleContext;
  drafts: Draft[];
  notices: string[];
}

export interface Circumstances extends GraphSources, Pick<RuleContext, "mappings" | "isComplete"> {
  assumeReachable: boolean;
  wantsLiveness: boolean;
  unreadable: Unreadable[];
}

/** Links one program, finds out what runs if that can change the verdict, and applies the rules. */
export async function judge(program: Program, circumstances: Circumstances): Promise<Judgement> {
  const { mappings, isComplete } = circumstances;
  const notices: string[] = [];
  const patch = program.artifacts.some((it) => it.isPatch)
    ? await applyPatch(program, circumstances)
    : undefined;
  const linked = linkProgram(program);
  const liveness = needsGraph(linked, circumstances)
    ? await explore(linked, patch?.calls ?? (await loadCalls(program, circumstances)), circumstances, notices)
    : EVERYTHING_RUNS;
  const context = { ...linked, liveness, mappings, isComplete };
  const drafts = runRules(context);
  if (patch && program.app?.own?.facts.inlinesNothing) {
    notices.push(
      "The app is debuggable or has vmSafeMode, so ART inlines nothing in it. Check the patch against the build that users have.",
    );
  } else if (patch) {
    const installed = await CallGraph.of(patch.calls.filter(({ artifact }) => !artifact.isPatch));
    drafts.push(...inlinedPatch(context, new Inliner(installed), patch.replaced));
  }
  return { context, drafts, notices };
}

/** Takes the classes that the patch replaces out of the app. Undefined if something could not be read. */
async function applyPatch(
  program: Program,
  circumstances: Circumstances,
): Promise<{ calls: GraphPiece[]; replaced: Set<string> } | undefined> {
  const ofApp = program.artifacts.filter((it) => !it.isPatch && !it.isPlugin);
  const withoutDex = ofApp.find((it) => it.classCount > 0 && !it.hasDex);
  if (withoutDex)
    throw new UsageError(
      `${withoutDex.name} is no dex code. What ART inlines depends on the app's dex, so check a patch against the APK`,
    );
  const calls = await loadCalls(program, circumstances);
  if (!Array.isArray(calls)) {
    if (!circumstances.unreadable.some(({ path }) => path === calls.path))
      circumstances.unreadable.push(calls);
    return undefined;
  }
  const { definitions } = await CallGraph.of(
    calls.filter(({ artifact }) => artifact.isPatch && !artifact.isPlugin),
  );
  const replaced = new Set(definitions.map(({ type }) => type.name));
  for (const artifact of ofApp) artifact.classes = artifact.classes.filter(({ name }) => !replaced.has(name));
  return { calls, replaced };
}

function needsGraph(program: LinkedProgram, { assumeReachable, wantsLiveness }: Circumstances): boolean {
  if (wantsLiveness && mayHaveOwnCode(program)) return true;
  const hasBundled = program.classPaths.some(({ own }) => own.some(({ facts }) => isWatched(facts.name)));
  return hasCandidateError(program) && (hasBundled || (!assumeReachable && mayHaveOwnCode(program)));
}

async function explore(
  program: Program,
  calls: GraphPiece[] | Unreadable,
  { assumeReachable }: Circumstances,
  notices: string[],
): Promise<Liveness> {
  if (!Array.isArray(calls)) {
    notices.push(
      `All code counts as running, because the calls in ${calls.path} could not be read: ${calls.reason}.`,
    );
    return EVERYTHING_RUNS;
  }
  const graph = await CallGraph.of(calls);
  const runtime = scriptRuntimeIn(graph);
  if (runtime)
    notices.push(`All code counts as running, because the scripts of a ${runtime} app call Java by name.`);
  return livenessOf(program, graph, assumeReachable || runtime !== undefined);
}
