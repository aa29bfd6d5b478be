import { readFileSync } from "node:fs";
import { groupBy } from "../collections.js";
import { noting } from "../errors.js";
import type { Notice } from "../notices.js";
import { Mapping } from "../readers/mapping.js";
import type { Unreadable } from "../report-types.js";
import type { Artifact } from "./artifacts.js";
import { BUNDLE_MAPPING } from "./layouts.js";
import { expected, readEmbedded } from "./reopen.js";

/** The mapping for each dex artifact: the one that the user gave, else an AAB's own. */
export class Mappings {
  readonly notices: Notice[] = [];
  private readonly given: Mapping | undefined;
  private readonly embedded = new Map<string, Mapping | undefined>();

  constructor(
    private readonly file: { path: string; name: string } | undefined,
    artifacts: readonly Artifact[],
    private readonly unreadable: Unreadable[],
  ) {
    this.given = file && this.read(file.name, () => readFileSync(file.path));
    const bundles = file ? [] : artifacts.filter((it) => it.hasMapping && it.hasDex && !it.isPlugin);
    for (const [name, [bundle]] of groupBy(bundles, (it) => it.name)) {
      const bytes = (): Buffer => expected(readEmbedded(bundle, BUNDLE_MAPPING));
      this.embedded.set(name, this.read(`${name}!/${BUNDLE_MAPPING}`, bytes));
    }
  }

  get(artifact: Artifact): Mapping | undefined {
    const { name, hasDex, isPlugin, isPatch } = artifact;
    // A plugin was built apart from its host, so neither is for it.
    if (!hasDex || isPlugin) return undefined;
    if (this.file) return this.given;
    return isPatch ? [...this.embedded.values()][0] : this.embedded.get(name);
  }

  contents(): Buffer[] {
    return [this.given, ...this.embedded.values()].flatMap((it) => it?.bytes ?? []);
  }

  /** A class's name before R8 renamed it. */
  className(artifact: Artifact, name: string): string {
    return this.get(artifact)?.className(name) ?? name;
  }

  private read(path: string, bytes: () => Buffer): Mapping | undefined {
    const mapping = noting(this.unreadable, path, () => new Mapping(bytes()));
    if (mapping?.isEmpty) this.notices.push({ kind: "empty-mapping", path });
    return mapping;
  }
}
