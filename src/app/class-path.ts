import { platformClass } from "../platform/classes.js";
import { isWatched, watchedPackageOf } from "../platform/packages.js";
import type { ClassFacts } from "../readers/facts.js";
import type { Artifact } from "../inputs/artifacts.js";

export interface PackagedClass {
  artifact: Artifact;
  facts: ClassFacts;
}

/** An interface has no body to give it away, so among stubs of its package it is taken for one. */
export function stubsIn(artifact: Artifact): Set<ClassFacts> {
  const watched = artifact.classes.filter((facts) => facts.code !== "real" && isWatched(facts.name));
  const stubbed = new Set(watched.filter((it) => it.code === "stub").map((it) => watchedPackageOf(it.name)));
  return new Set(
    watched.filter(
      (it) => it.code === "stub" || (stubbed.has(watchedPackageOf(it.name)) && platformClass(it.name)),
    ),
  );
}

/** The classes that one class loader finds in the app: the host's, or a plugin's and then the host's. */
export class ClassPath {
  /** The loader's own classes, less the stubs. */
  readonly own: PackagedClass[] = [];
  private readonly real = new Map<string, PackagedClass>();
  private readonly stubs = new Map<string, PackagedClass>();

  constructor(
    artifacts: readonly Artifact[],
    private readonly host?: ClassPath,
  ) {
    for (const artifact of artifacts) {
      const stubs = stubsIn(artifact);
      for (const facts of artifact.classes) {
        const packaged = { artifact, facts };
        const byName = stubs.has(facts) ? this.stubs : this.real;
        if (!byName.has(facts.name)) byName.set(facts.name, packaged);
        if (!stubs.has(facts) && facts.code !== "stub") this.own.push(packaged);
      }
    }
  }

  find(name: string): PackagedClass | undefined {
    return this.real.get(name) ?? this.host?.find(name);
  }

  get hasStubs(): boolean {
    return this.stubs.size > 0 || this.host?.hasStubs === true;
  }

  findStub(name: string): PackagedClass | undefined {
    return this.stubs.get(name) ?? this.host?.findStub(name);
  }

  /** A class and its packaged superclasses, from itself upwards. */
  lineage(start: PackagedClass): PackagedClass[] {
    const classes = new Set<PackagedClass>();
    for (
      let it: PackagedClass | undefined = start;
      it && !classes.has(it);
      it = this.find(it.facts.superName ?? "")
    ) {
      classes.add(it);
    }
    return [...classes];
  }
}

export function classPathsOf(artifacts: readonly Artifact[]): ClassPath[] {
  const packaged = artifacts.filter((artifact) => !artifact.isPlugin);
  const host = new ClassPath(packaged.filter((artifact) => !artifact.isOnDemand));
  // Such modules can depend on each other.
  const onDemand = new ClassPath(
    packaged.filter((artifact) => artifact.isOnDemand),
    host,
  );
  const plugins = artifacts
    .filter((artifact) => artifact.isPlugin)
    .map((plugin) => new ClassPath([plugin], host));
  return [host, onDemand, ...plugins];
}
