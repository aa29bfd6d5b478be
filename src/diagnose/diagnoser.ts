// Links a program on each of its devices and finds out which of the errors run. The scan asks this of the app as it
// is, and the plan of the app as it would be.
import { groupBy, lazy, withoutUndefined } from "../collections.js";
import type { Device } from "../link/device.js";
import { type LinkError, triggerOf } from "../link/link-error.js";
import { missingApisIn } from "../link/missing-apis.js";
import { isJavaName } from "../platform/java.js";
import { EVERY_LEVEL, levelsIn, levelsOf } from "../platform/levels.js";
import { isLegacyClass } from "../platform/libraries.js";
import { methodAt, type Site } from "../program/app-class.js";
import type { Program } from "../program/program.js";
import { isMarkedAsGuarded } from "../reach/java-rules.js";
import { isPlain, type Path } from "../reach/path.js";
import type { FromOwnCalls, Reachability } from "../reach/reachability.js";
import { type Reach, REACHES, type RuleId } from "../report-types.js";
import { candidatesOn } from "./candidates.js";
import { type Changes, keyOfChanges, withManifest } from "./changes.js";
import { Devices } from "./devices.js";
import {
  type Candidate,
  type Crash,
  type Failure,
  isWorthReporting,
  type Occurrence,
  reachOf,
  ruleOf,
} from "./failure.js";
import {
  assumePaths,
  type Batch,
  batchesOf,
  onLevels,
  searchOwnWays,
  searchPaths,
} from "./occurrence-paths.js";
import { RunningCode } from "./running-code.js";

/** The classes and methods that the user knows never run, as far as such a finding goes. Equal lists are one. */
export type CutOffs = (site: Site, rule: RuleId) => readonly string[];

/** Puts a question to one of the call graphs. */
type Ask = <T>(question: (graph: Reachability) => T) => T | undefined;

/** What the diagnosers of one program share. */
interface Shared {
  program: Program;
  cutOffsFor: CutOffs;
  runningCode: RunningCode;
  devices: Devices;
  byChanges: Map<string, Diagnoser>;
}

export class Diagnoser {
  readonly program: Program;
  readonly runningCode: RunningCode;
  /** The one with the legacy library comes first. */
  readonly devices: Device[];

  private constructor(
    private readonly shared: Shared,
    readonly changes: Changes,
  ) {
    this.program = shared.program;
    this.runningCode = shared.runningCode;
    this.devices = shared.devices.plain(changes);
    shared.byChanges.set(keyOfChanges(changes), this);
  }

  /** For the program as it is. */
  static of(program: Program, cutOffsFor: CutOffs): Diagnoser {
    const runningCode = new RunningCode(program);
    const devices = new Devices(program);
    return new Diagnoser({ program, cutOffsFor, runningCode, devices, byChanges: new Map() }, {});
  }

  /** Each kind of change in `more` takes the place of this one's. */
  after(more: Changes): Diagnoser {
    const changes = { ...this.changes, ...withoutUndefined(more) };
    return this.shared.byChanges.get(keyOfChanges(changes)) ?? new Diagnoser(this.shared, changes);
  }

  /** Those that run what R8 makes of the class files. */
  shrunkDevices(): Device[] {
    return this.shared.devices.shrunk(this.changes);
  }

  /** All that fails on some device, whether or not it runs. */
  linkErrors(): LinkError[] {
    return this.devices.flatMap((it) => this.shared.devices.errorsOn(it));
  }

  /** The sites that only the legacy library can answer, whether or not the app gets it. */
  legacySites(): Site[] {
    const { devices } = this.shared;
    const errors = devices.errorsOn(devices.withoutLibrary(this.changes));
    return errors.flatMap(({ fault, site }) =>
      fault === "absent-class" && isLegacyClass(site.target) ? site : [],
    );
  }

  /** What a report needs: the failures, each with the calls of the app's own code that end in it. */
  readonly diagnose = lazy(() =>
    this.withOwnWays(this.failures(), (question) => this.runningCode.askOfOwnCalls(question)),
  );

  /** The Java APIs that running code misses. Code that is guarded or only possible has too many to be of use. */
  readonly missingApis = lazy((): Crash[] => {
    const { program, runningCode } = this;
    const app = withManifest(program.app, this.changes);
    if (!program.libraries.checksJava || app?.minSdk === undefined) return [];
    const ask: Ask = (question) => runningCode.askAboutJava(question);
    const users = [...program.sites.keys()].filter((it) => runningCode.mayRunJavaIn(it));
    const needsSearch = ({ site }: LinkError): boolean =>
      !isMarkedAsGuarded(program.index, site.owner, methodAt(site));
    const errorsOn = (device: Device): LinkError[] =>
      users.flatMap((it) => missingApisIn(it, program, device)).filter(needsSearch);
    const candidates = candidatesOn(this.devices, app, errorsOn);
    const searched = this.search(candidates, ask, searchPaths);
    const failures = candidates.flatMap((candidate): Failure | [] => {
      const paths = candidate.occurrences.flatMap((it) => searched?.get(it) ?? []);
      const running = reachOf(paths, candidate.exception);
      return running.reach === "reached"
        ? { ...candidate, ...running, isAssumed: false, isSearched: true }
        : [];
    });
    return this.withOwnWays(failures, ask).map((it) => {
      const paths = program.isOwn(it.site.owner) ? it.paths : it.ownPaths;
      return { ...it, isIndirect: !paths.some(isPlain) };
    });
  });

  /**
   * Enough to tell whether a change works. R8 may happen to hide a failure, which is nothing to count on. So those of
   * the class files stand, and its own are added.
   */
  readonly failures = lazy((): Failure[] => {
    const ofClassFiles = this.failuresOn(this.devices);
    const bySite = groupBy(ofClassFiles, (it) => it.site);
    const isNews = ({ site, reach }: Failure): boolean =>
      reach !== "unreached" &&
      !bySite.get(site)?.some((it) => REACHES.indexOf(it.reach) <= REACHES.indexOf(reach));
    const foreseen = this.failuresOn(this.shrunkDevices()).filter(isNews);
    return [...ofClassFiles, ...foreseen.map((it) => ({ ...it, isForeseen: true }))];
  });

  /** Whether each site would crash the app if its class were absent. Undefined where all code counts as running. */
  reachesOf(sites: readonly Site[]): Reach[] | undefined {
    if (this.runningCode.isAssumed || sites.length === 0) return undefined;
    const occasions = sites.map((site) => ({ site, when: triggerOf(site) }));
    const reachesIn = (graph: Reachability): Reach[] => {
      const byDevice = this.devices.map((device) => graph.pathsTo(occasions, device));
      const pathsTo = (at: number): Path[] => byDevice.flatMap((it) => it[at] ?? []);
      return sites.map((_, at) => reachOf(pathsTo(at), "NoClassDefFoundError").reach);
    };
    const isAboutJava = sites.every((it) => isJavaName(it.target));
    return isAboutJava ? this.runningCode.askAboutJava(reachesIn) : this.runningCode.ask(reachesIn);
  }

  private failuresOn(devices: readonly Device[]): Failure[] {
    const candidates = candidatesOn(devices, withManifest(this.program.app, this.changes), (it) =>
      this.shared.devices.errorsOn(it),
    );
    const toSearch = this.worthSearching(candidates);
    const searched = this.search(toSearch, (question) => this.runningCode.ask(question), searchPaths);
    const isAssumed = !searched || this.runningCode.isAssumed;
    const isSearched = (it: Candidate): boolean => it.occurrences.some((one) => searched?.has(one));
    const assumed = new Map(this.batchesOf(candidates.filter((it) => !isSearched(it))).flatMap(assumePaths));

    return candidates.flatMap((candidate): Failure | [] => {
      const { impact, exception, occurrences } = candidate;
      const paths = occurrences.flatMap((it) => searched?.get(it) ?? assumed.get(it) ?? []);
      const hit = impact.isConditional ? EVERY_LEVEL : levelsIn(impact.levels);
      const running = reachOf(onLevels(paths, hit), exception);
      if (!isWorthReporting(candidate, running.reach)) return [];
      return { ...candidate, ...running, isAssumed, isSearched: isSearched(candidate) };
    });
  }

  private worthSearching(candidates: readonly Candidate[]): readonly Candidate[] {
    // Without a certain error there is no verdict that the call graph could change.
    if (candidates.every((it) => it.impact.isConditional)) return [];
    // Even where all other code counts as running, a bundled library runs only as far as it is called.
    return this.runningCode.isAssumed ? candidates.filter((it) => it.chain) : candidates;
  }

  /** Undefined if there is nothing to search for, or if the call graph cannot be trusted. */
  private search<T>(
    candidates: readonly Candidate[],
    ask: Ask,
    searchBatch: (batch: Batch, graph: Reachability) => [Occurrence, T][],
  ): Map<Occurrence, T> | undefined {
    const batches = this.batchesOf(candidates);
    return batches.length > 0
      ? ask((graph) => new Map(batches.flatMap((it) => searchBatch(it, graph))))
      : undefined;
  }

  private withOwnWays(failures: readonly Failure[], ask: Ask): Crash[] {
    const certain = failures.filter((it) => it.reach === "reached" && !it.impact.isConditional);
    const found = this.search(certain, ask, searchOwnWays);
    return failures.map((it) => {
      const ways = it.occurrences.flatMap((one) => found?.get(one) ?? []);
      return { ...it, ...endingIn(it, ways) };
    });
  }

  private batchesOf(candidates: readonly Candidate[]): Batch[] {
    const cutOffsOf = (it: Occurrence): readonly string[] =>
      this.shared.cutOffsFor(it.error.site, ruleOf(it));
    const occurrences = candidates.flatMap((it) => it.occurrences);
    return batchesOf(occurrences, cutOffsOf, this.changes.through ?? [], this.program);
  }
}

/** Only the ways that surely end in the failure. */
function endingIn({ paths, exception }: Failure, all: readonly FromOwnCalls[]): FromOwnCalls {
  const crashing = (some: readonly Path[]): Path[] => {
    const running = reachOf(onLevels(some, levelsOf(paths)), exception);
    return running.reach === "reached" ? running.paths : [];
  };
  const legs = all.flatMap((it) => it.lastLegs);
  return {
    ownPaths: crashing(all.flatMap((it) => it.ownPaths)),
    lastLegs: legs.flatMap(({ from, path }) => crashing([path]).map((it) => ({ from, path: it }))),
  };
}
