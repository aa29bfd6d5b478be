import { lazy } from "./collections.js";
import { LimitError, UsageError } from "./errors.js";
import { outermost, type ReadClass } from "./inputs/artifacts.js";
import type { LooseTexts } from "./inputs/texts.js";
import type { CodeAccess } from "./link/class-path.js";
import { hasCandidateError, type LinkedProgram, linkProgram } from "./link/model.js";
import { MAX_SUPERTYPES } from "./link/resolver.js";
import { isWatched } from "./platform/packages.js";
import { ClassIndex } from "./program/class-index.js";
import { addIndirectUses } from "./program/heirs.js";
import { mayHaveOwnCode, scriptRuntimeIn } from "./program/own-code.js";
import type { Program } from "./program/programs.js";
import { CallGraph } from "./reach/call-graph.js";
import { livenessOf } from "./reach/index.js";
import { EVERYTHING_RUNS, type Liveness } from "./reach/liveness.js";
import type { Unreadable } from "./report-types.js";
import type { Draft, RuleContext } from "./rules/draft.js";
import { inlinedPatch } from "./rules/hot-fix/inlined-patch.js";
import { Inliner } from "./rules/hot-fix/inliner.js";
import { customLoadersIn } from "./rules/hot-fix/loaders.js";
import { runRules } from "./rules/index.js";

export interface Judgement {
  context: RuleContext;
  drafts: Draft[];
  notices: string[];
}

export interface JudgeSettings extends Pick<RuleContext, "mappings" | "isComplete"> {
  assumeReachable: boolean;
  wantsLiveness: boolean;
  readClass: ReadClass;
  looseTexts: () => LooseTexts;
  hasAllResources: boolean;
  /** It adds to these. */
  unreadable: Unreadable[];
  /** The unreadable inputs that may have held classes. */
  holes: readonly Unreadable[];
}

const NO_OWN_CODE =
  "All code counts as running, because the app's own code is not among the inputs. Add its classes, or scan the APK.";

/** Links one program, finds out what runs if that can change the verdict, and applies the rules. */
export async function judge(program: Program, settings: JudgeSettings): Promise<Judgement> {
  const { mappings, isComplete } = settings;
  const notices: string[] = [];
  const access = accessTo(program, settings);
  const replaced = applyPatch(program, access);
  addIndirectUses(program.artifacts, access.index, mappings);
  const linked = linkProgram(program, access);
  const liveness = needsGraph(linked, settings) ? await explore(linked, settings, notices) : EVERYTHING_RUNS;
  const context = { ...linked, liveness, mappings, isComplete };
  const drafts = runRules(context);
  const isCrashAssumed =
    liveness.isAssumed && drafts.some(({ uses, severity }) => uses && severity === "error");
  if (isCrashAssumed && notices.length === 0 && !settings.assumeReachable) notices.push(NO_OWN_CODE);
  if (replaced && program.app?.own?.facts.inlinesNothing) {
    notices.push(
      "The app is debuggable or has vmSafeMode, so ART inlines nothing in it. Check the patch against the build that users have.",
    );
  } else if (replaced) {
    const installed = new ClassIndex(
      program.artifacts.filter((it) => !it.isPatch),
      settings.readClass,
    );
    drafts.push(
      ...inlinedPatch(context, new Inliner(new CallGraph(installed, new Set(), access.onTooDeep)), replaced),
    );
    settings.unreadable.push(...installed.problems.slice(0, 1));
  }
  return { context, drafts, notices };
}

function accessTo({ artifacts }: Program, { readClass, unreadable }: JudgeSettings): CodeAccess {
  const index = lazy(() => new ClassIndex(artifacts, readClass));
  let isReported = false;
  const onTooDeep = (className: string): void => {
    if (isReported) return;
    isReported = true;
    const path = index().definitionsOf(className)[0]?.artifact.name ?? className;
    unreadable.push({
      path,
      reason: `${className} has more than ${MAX_SUPERTYPES} supertypes, which is the limit`,
    });
  };
  return { index, onTooDeep };
}

/** Takes the classes that a patch replaces out of the app, and returns their names. */
function applyPatch({ artifacts }: Program, { index }: CodeAccess): Set<string> | undefined {
  if (!artifacts.some((it) => it.isPatch)) return undefined;
  const ofApp = artifacts.filter((it) => !it.isPatch && !it.isPlugin);
  const withoutDex = ofApp.find((it) => it.classCount > 0 && !it.hasDex);
  if (withoutDex)
    throw new UsageError(
      `${withoutDex.name} is no dex code. What ART inlines depends on the app's dex, so check a patch against the APK`,
    );
  const replaced = new Set(
    index().classes.flatMap((it) => (it.artifact.isPatch && !it.artifact.isPlugin ? it.name : [])),
  );
  for (const artifact of ofApp) artifact.classes = artifact.classes.filter(({ name }) => !replaced.has(name));
  return replaced;
}

function needsGraph(program: LinkedProgram, { assumeReachable, wantsLiveness }: JudgeSettings): boolean {
  const maySplitLibrary = (): boolean =>
    program.app !== undefined &&
    program.withLibrary.libraryUses.length > 0 &&
    program.classPaths.some((it) => customLoadersIn(it).length > 0);
  if (mayHaveOwnCode(program) && (wantsLiveness || (!assumeReachable && maySplitLibrary()))) return true;
  const hasBundled = program.classPaths.some(({ own }) => own.some(({ facts }) => isWatched(facts.name)));
  return (hasBundled || (!assumeReachable && mayHaveOwnCode(program))) && hasCandidateError(program);
}

/** Code that could not be read may call anything, so it leaves no answer but that all code runs. */
async function explore(
  program: LinkedProgram,
  settings: JudgeSettings,
  notices: string[],
): Promise<Liveness> {
  const index = program.access.index();
  const runtime = scriptRuntimeIn(index);
  const inputs = new Set(program.artifacts.map(({ name }) => outermost(name)));
  const hole = settings.holes.find(({ path }) => [...inputs].some((it) => path.startsWith(it)));
  const assumesAll = settings.assumeReachable || runtime !== undefined;
  const looseTexts = program.built ? { resources: [], keepRules: [], problems: [] } : settings.looseTexts();
  let liveness: Liveness | undefined;
  try {
    if (!hole) liveness = await livenessOf(program, { ...settings, assumesAll, looseTexts });
  } catch (error) {
    if (!(error instanceof LimitError)) throw error;
    settings.unreadable.push({ path: program.app?.own?.source ?? "the app", reason: error.message });
  }
  const problem = hole ?? looseTexts.problems[0] ?? index.problems[0];
  if (problem)
    notices.push(
      `All code counts as running, because the calls in ${problem.path} could not be read: ${problem.reason}.`,
    );
  else if (runtime)
    notices.push(`All code counts as running, because the scripts of a ${runtime} app call Java by name.`);
  return (!problem && liveness) || EVERYTHING_RUNS;
}
