import { type Artifact, isOwnArtifact } from "../inputs/artifacts.js";
import type { Loading } from "../link/loading.js";
import type { Site } from "../link/sites.js";
import { EVERY_LEVEL, type Levels } from "../platform/levels.js";

/** The failures that code on a call path recovers from, as bits. */
export const Guard = {
  missingClass: 1,
  missingMethod: 2,
  missingField: 4,
  incompatibleClass: 8,
  rejectedClass: 16,
  failedLookup: 32,
  /** The path is taken only where a class is present that is not. Unlike a catch, that holds for callbacks too. */
  probe: 127,
  /** Not a guard, but it weakens a path in the same way: a step of it is only suspected. */
  doubt: 128,
} as const;

/** A method while it runs, under the names that the built code has. */
export interface Activation {
  artifact: Artifact;
  className: string;
  method: string;
  descriptor: string;
  file: string | undefined;
  /** Why the step into it is no plain call. */
  assumed: string | undefined;
  caller: StackFrame | undefined;
  /** How many callers it has. */
  depth: number;
}

/** One line of a stack. */
export interface StackFrame {
  activation: Activation;
  pc: number | undefined;
  line(): number | undefined;
  /** Whether it is on a branch that could not be decided. */
  isConditional: boolean;
}

/** One way in which the app gets to a site. */
export interface CallPath {
  levels: Levels;
  guards: number;
  /** Lower is more convincing. */
  cost: number;
  /** For a path that is only suspected: why, in a sentence. */
  doubt?: string;
  /** The frame that fails. Undefined for a declaration. */
  top: StackFrame | undefined;
}

/** Says whether and how code runs. */
export interface Liveness {
  /** Whether all code outside a bundled Apache library counts as running. */
  isAssumed: boolean;
  isOwn(artifact: Artifact, className: string): boolean;
  pathsTo(site: Site, loading: Loading): CallPath[];
}

/** The entry point first. */
export function stackOf(top: StackFrame | undefined): StackFrame[] {
  const frames: StackFrame[] = [];
  for (let it = top; it; it = it.activation.caller) frames.push(it);
  return frames.reverse();
}

/** The frame of a site in a method that no call has led into, on top of `caller`. */
export function frameAt({ owner, member, use }: Site, caller?: StackFrame, assumed?: string): StackFrame {
  const isInMethod = member?.descriptor.startsWith("(") === true;
  const activation = {
    artifact: owner.artifact,
    className: owner.facts.name,
    method: isInMethod ? member.name : "<clinit>",
    descriptor: isInMethod ? member.descriptor : "()V",
    file: owner.facts.sourceFile,
    assumed,
    caller,
    depth: caller ? caller.activation.depth + 1 : 0,
  };
  return { activation, pc: use.pc, line: () => use.line, isConditional: false };
}

/** For a scan without a call graph. */
export const EVERYTHING_RUNS: Liveness = {
  isAssumed: true,
  isOwn: isOwnArtifact,
  pathsTo(site) {
    const top = site.member?.descriptor.startsWith("(") ? frameAt(site) : undefined;
    return site.trigger === "lookup"
      ? []
      : [{ levels: EVERY_LEVEL, guards: 0, cost: site.owner.reachedFrom ? 1 : 0, top }];
  },
};
