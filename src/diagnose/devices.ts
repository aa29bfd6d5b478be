// The devices that a program runs on, as it is or with changes, and what fails on each.
import { getOrAdd, memoised, pick } from "../collections.js";
import { Device, levelsWhere } from "../link/device.js";
import type { LinkError } from "../link/link-error.js";
import { link } from "../link/link.js";
import { Shrinker } from "../link/shrinker.js";
import type { Levels } from "../platform/levels.js";
import type { Program } from "../program/program.js";
import { type Changes, keyOfChanges, withManifest } from "./changes.js";

/** Many changes share a device, and many devices their errors, so each is made once. */
export class Devices {
  private readonly devices = new Map<string, Device>();
  private readonly errors = new Map<string, LinkError[]>();

  constructor(private readonly program: Program) {}

  /** Those that run the class files as they are. The one with the legacy library comes first. */
  plain(changes: Changes): Device[] {
    return this.withLevels(changes, packagingOf(changes));
  }

  /** Those that run what R8 makes of the class files. Empty unless that can differ for a library. */
  shrunk(changes: Changes): Device[] {
    const { keepRules, droppedRules } = changes;
    const packaging = { ...packagingOf(changes), keepRules, droppedRules };
    const shrinker = this.shrinkerFor(packaging);
    return shrinker ? this.withLevels(changes, packaging, shrinker) : [];
  }

  /** Whether or not the app ever runs on such a one. */
  withoutLibrary(changes: Changes): Device {
    const levels = levelsWhere(withManifest(this.program.app, changes), false);
    return this.device(false, levels, packagingOf(changes));
  }

  /** They do not depend on its API levels. */
  errorsOn(device: Device): LinkError[] {
    const key = keyOf(device.hasLegacyLibrary, device.changes, device.shrinker);
    return getOrAdd(this.errors, key, () => link(this.program, device));
  }

  private readonly shrinkerFor = memoised((packaging: Changes) => {
    const { build, bundled } = this.program;
    const minification = bundled.size > 0 ? build?.minification : undefined;
    return minification && new Shrinker(this.program, minification, packaging);
  }, keyOfChanges);

  private withLevels(changes: Changes, packaging: Changes, shrinker?: Shrinker): Device[] {
    const app = withManifest(this.program.app, changes);
    return [true, false].flatMap((hasLegacyLibrary) => {
      const levels = levelsWhere(app, hasLegacyLibrary);
      return levels === 0 ? [] : this.device(hasLegacyLibrary, levels, packaging, shrinker);
    });
  }

  private device(hasLegacyLibrary: boolean, levels: Levels, packaging: Changes, shrinker?: Shrinker): Device {
    const key = `${levels} ${keyOf(hasLegacyLibrary, packaging, shrinker)}`;
    const create = (): Device => new Device(this.program, hasLegacyLibrary, levels, packaging, shrinker);
    return getOrAdd(this.devices, key, create);
  }
}

/** The changes that decide which classes there are. */
function packagingOf(changes: Changes): Changes {
  return pick(changes, ["moved", "added", "modules", "excluded", "desugaring", "minSdk"]);
}

function keyOf(hasLegacyLibrary: boolean, packaging: Changes, shrinker: Shrinker | undefined): string {
  return `${hasLegacyLibrary} ${shrinker !== undefined} ${keyOfChanges(packaging)}`;
}
