import { EVERYTHING_RUNS, type Liveness } from "./app/liveness.js";
import { hasCandidateError, type LinkedProgram, linkProgram } from "./app/model.js";
import type { Program } from "./app/programs.js";
import { CallGraph } from "./graph/call-graph.js";
import { livenessOf } from "./graph/index.js";
import { type GraphSources, loadGraph } from "./graph/load.js";
import { mayHaveOwnCode, scriptRuntimeIn } from "./graph/own-code.js";
import { isWatched } from "./platform/packages.js";
import { runRules } from "./rules/index.js";
import type { Draft, RuleContext } from "./rules/rule.js";

export interface Judgement {
  context: RuleContext;
  drafts: Draft[];
  notices: string[];
}

export interface Circumstances extends GraphSources, Pick<RuleContext, "mappings" | "isComplete"> {
  assumeReachable: boolean;
}

/** Links one program, finds out what runs if that can change the verdict, and applies the rules. */
export async function judge(program: Program, circumstances: Circumstances): Promise<Judgement> {
  const { mappings, isComplete } = circumstances;
  const linked = linkProgram(program);
  const notices: string[] = [];
  const liveness = needsGraph(linked, circumstances)
    ? await explore(linked, circumstances, notices)
    : EVERYTHING_RUNS;
  const context = { ...linked, liveness, mappings, isComplete };
  return { context, drafts: runRules(context), notices };
}

function needsGraph(program: LinkedProgram, { assumeReachable }: Circumstances): boolean {
  const hasBundled = program.classPaths.some(({ own }) => own.some(({ facts }) => isWatched(facts.name)));
  return hasCandidateError(program) && (hasBundled || (!assumeReachable && mayHaveOwnCode(program)));
}

async function explore(program: Program, circumstances: Circumstances, notices: string[]): Promise<Liveness> {
  const graph = await loadGraph(program, circumstances);
  if (!(graph instanceof CallGraph)) {
    notices.push(
      `All code counts as running, because the calls in ${graph.path} could not be read: ${graph.reason}.`,
    );
    return EVERYTHING_RUNS;
  }
  const runtime = scriptRuntimeIn(graph);
  if (runtime)
    notices.push(`All code counts as running, because the scripts of a ${runtime} app call Java by name.`);
  return livenessOf(program, graph, circumstances.assumeReachable || runtime !== undefined);
}
