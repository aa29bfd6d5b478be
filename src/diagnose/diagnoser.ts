// Links a program on each of its devices and finds out which of the errors run. The scan asks this of the app as it
// is, and the plan of the app as it would be.
import { getOrAdd, groupsOf, lazy } from "../collections.js";
import { Device, levelsWhere } from "../link/device.js";
import { type LinkError, triggerOf } from "../link/link-error.js";
import { link } from "../link/link.js";
import { EVERY_LEVEL, type Levels, levelsIn } from "../platform/levels.js";
import { isLegacyClass } from "../platform/libraries.js";
import type { Site } from "../program/app-class.js";
import type { Program } from "../program/program.js";
import type { Path } from "../reach/paths.js";
import type { Reachability } from "../reach/reachability.js";
import type { Reach, RuleId } from "../report-types.js";
import { type Changes, keyOfChanges, withManifest } from "./changes.js";
import { type Failure, isWorthReporting, type Occurrence, reachOf, ruleOf, type Verdict } from "./failure.js";
import { impactOf } from "./impact.js";
import { cutOffTest, findPaths, type Found, onLevels } from "./occurrence-paths.js";
import { RunningCode } from "./running-code.js";

/** The classes and methods that the user knows never run, as far as such a finding goes. */
export type CutOffs = (site: Site, rule: RuleId) => string[];

type Candidate = LinkError & Pick<Failure, "rule" | "impact"> & { occurrences: Occurrence[] };

export class Diagnoser {
  readonly runningCode: RunningCode;
  private readonly devices = new Map<string, Device>();
  private readonly errors = new Map<string, LinkError[]>();
  private readonly failures = new Map<string, Failure[]>();

  constructor(
    readonly program: Program,
    private readonly cutOffsFor: CutOffs,
  ) {
    this.runningCode = new RunningCode(program);
  }

  /** The one with the legacy library comes first. */
  devicesOf(changes: Changes = {}): Device[] {
    const app = withManifest(this.program.app, changes);
    return [true, false].flatMap((hasLegacyLibrary) => {
      const levels = levelsWhere(app, hasLegacyLibrary);
      return levels === 0 ? [] : this.device(hasLegacyLibrary, levels, changes);
    });
  }

  /** They do not depend on its API levels. */
  errorsOn(device: Device): LinkError[] {
    return getOrAdd(this.errors, `${device.hasLegacyLibrary} ${keyOfChanges(device.changes)}`, () =>
      link(this.program, device),
    );
  }

  /** The sites that only the legacy library can answer, whether or not the app gets it. */
  legacySites(): Site[] {
    const errors = this.errorsOn(this.device(false, levelsWhere(this.program.app, false), {}));
    return errors.flatMap(({ fault, site }) =>
      fault === "absent-class" && isLegacyClass(site.target) ? site : [],
    );
  }

  diagnose(changes: Changes = {}): Failure[] {
    return getOrAdd(this.failures, keyOfChanges(changes), () => {
      const candidates = this.candidatesAfter(changes);
      const occurrences = candidates.flatMap((it) => it.occurrences);
      const cutOffsOf = (it: Occurrence): string[] => [
        ...this.cutOffsFor(it.error.site, ruleOf(it)),
        ...(changes.through ?? []),
      ];
      const findAll = (graph?: Reachability): Map<Occurrence, Found> => {
        const alike = groupsOf(occurrences, (it) => it.device).flatMap((ofDevice) =>
          groupsOf(ofDevice, (it) => cutOffsOf(it).join()),
        );
        const { isAssumed } = this.runningCode;
        return new Map(
          alike.flatMap((it) => findPaths(it, graph, isAssumed, cutOffTest(cutOffsOf(it[0]), this.program))),
        );
      };
      // Without a certain error there is no verdict that the call graph could change.
      const needsGraph =
        candidates.some(({ impact }) => !impact.isConditional) &&
        (!this.runningCode.isAssumed || candidates.some((it) => it.chain));
      const byGraph = needsGraph ? this.runningCode.ask(findAll) : undefined;
      const [found, isAssumed] = [byGraph ?? findAll(), !byGraph || this.runningCode.isAssumed];
      return candidates.flatMap(({ occurrences, ...candidate }) => {
        const hit = levelsIn(candidate.impact.isConditional ? {} : candidate.impact.levels);
        const verdictBy = (pathsOf: (it: Found) => Path[]): Verdict => {
          const paths = occurrences.flatMap((it) => pathsOf(found.get(it) as Found));
          return reachOf(onLevels(paths, hit), candidate.exception);
        };
        const verdict = verdictBy((it) => it.paths);
        const ownPaths = lazy(() => {
          const own = byGraph && this.runningCode.ask(() => verdictBy((it) => it.ownPaths()));
          return own?.reach === "reached" ? own.paths : [];
        });
        return isWorthReporting(candidate, verdict.reach)
          ? { ...candidate, ...verdict, ownPaths, isAssumed }
          : [];
      });
    });
  }

  /** Whether each site would crash the app if its class were absent. Undefined where all code counts as running. */
  reachesOf(sites: readonly Site[]): Reach[] | undefined {
    if (this.runningCode.isAssumed || sites.length === 0) return undefined;
    const occasions = sites.map((site) => ({ site, when: triggerOf(site) }));
    return this.runningCode.ask((graph) => {
      const byDevice = this.devicesOf().map((device) => graph.pathsTo(occasions, device));
      const pathsTo = (at: number): Path[] => byDevice.flatMap((it) => it[at] ?? []);
      return sites.map((_, at) => reachOf(pathsTo(at), "NoClassDefFoundError").reach);
    });
  }

  /** One for each site that fails in the same way on the app's devices. Without the app's levels, legacy-reference speaks for the library. */
  private candidatesAfter(changes: Changes): Candidate[] {
    const app = withManifest(this.program.app, changes);
    const devices = this.devicesOf(changes);
    const [onAll, onOne] = [impactOf(app, devices), new Map(devices.map((it) => [it, impactOf(app, [it])]))];
    const all = devices.flatMap((device) =>
      this.errorsOn(device).flatMap((error): Occurrence | [] =>
        device.levels & (error.levels ?? EVERY_LEVEL) ? { error, device } : [],
      ),
    );
    return groupsOf(all, (it) => it.error.site)
      .flatMap((ofSite) =>
        ofSite.length > 1 ? groupsOf(ofSite, (it) => it.error.fault + ruleOf(it)) : [ofSite],
      )
      .flatMap((occurrences) => {
        const [first] = occurrences;
        const impact = occurrences.every((it) => it.device === first.device)
          ? onOne.get(first.device)
          : onAll;
        const rule = ruleOf(first);
        return !impact || (rule === "missing-uses-library" && impact.isConditional)
          ? []
          : { ...first.error, rule, impact, occurrences };
      });
  }

  private device(hasLegacyLibrary: boolean, levels: Levels, all: Changes): Device {
    const changes = { ...all, manifest: undefined, through: undefined };
    const key = `${hasLegacyLibrary} ${levels} ${keyOfChanges(changes)}`;
    return getOrAdd(this.devices, key, () => new Device(this.program, hasLegacyLibrary, levels, changes));
  }
}
