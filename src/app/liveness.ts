import { type Artifact, isOwnArtifact } from "../inputs/artifacts.js";
import { EVERY_LEVEL, type Levels } from "../platform/levels.js";
import type { Site } from "./linkage.js";
import type { Loading } from "./loading.js";

/** One line of a stack, under the names that the built code has. */
export interface StackFrame {
  artifact: Artifact;
  className: string;
  method: string;
  descriptor: string;
  file: string | undefined;
  line: number | undefined;
  pc: number | undefined;
  assumed: string | undefined;
}

/** One way in which the app gets to a site. */
export interface Way {
  levels: Levels;
  /** The errors that the code is prepared for, as bits of `Guard`. */
  guards: number;
  /** Lower is more convincing. */
  rank: number;
  /** From an entry point to the method that fails. Empty for a declaration. */
  frames(): StackFrame[];
}

/** Says whether and how code runs. */
export interface Liveness {
  /** Whether all code outside a bundled Apache library counts as running. */
  isAssumed: boolean;
  isOwn(artifact: Artifact, className: string): boolean;
  waysTo(site: Site, loading: Loading): Way[];
}

export function frameAt({ owner, member, use }: Site): StackFrame[] {
  if (!member?.descriptor.startsWith("(")) return [];
  const { artifact, facts } = owner;
  const { name: method, descriptor } = member;
  const { line, pc } = use;
  return [
    {
      artifact,
      className: facts.name,
      method,
      descriptor,
      file: facts.sourceFile,
      line,
      pc,
      assumed: undefined,
    },
  ];
}

/** For a scan without a call graph. */
export const EVERYTHING_RUNS: Liveness = {
  isAssumed: true,
  isOwn: isOwnArtifact,
  waysTo: (site) => [
    { levels: EVERY_LEVEL, guards: 0, rank: site.owner.reachedFrom ? 1 : 0, frames: () => frameAt(site) },
  ],
};
