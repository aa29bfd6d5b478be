import type { ClassFacts } from "../code/facts.js";
import type { Body, ClassCode, Member } from "../code/model.js";
import type { Artifact } from "../inputs/artifacts.js";
import { platformClass } from "../platform/classes.js";
import { isJdkClass, isWatched, watchedPackageOf } from "../platform/packages.js";
import type { ClassIndex, IndexedClass } from "../program/class-index.js";
import type { Loading } from "./loading.js";
import { type Declared, Resolver } from "./resolver.js";
import type { PackagedClass } from "./sites.js";

/** What a class path asks about the classes that have no facts. */
export interface CodeAccess {
  /** Built on first use, because a scan that only lists references may not need it. */
  index: () => ClassIndex;
  onTooDeep: (className: string) => void;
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

  private readonly artifacts: Set<Artifact>;
  /** For the app as it was compiled, where its own copies win. */
  readonly asBuilt: Resolver;

  constructor(
    artifacts: readonly Artifact[],
    private readonly access: CodeAccess,
    private readonly host?: ClassPath,
  ) {
    this.artifacts = new Set(artifacts);
    this.asBuilt = this.resolverFor(undefined);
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

  resolverFor(loading: Loading | undefined): Resolver {
    const declared = (name: string): Declared | undefined =>
      this.find(name)?.facts ?? (isWatched(name) || isJdkClass(name) ? undefined : this.codeOf(name));
    return new Resolver(declared, this.access.onTooDeep, loading);
  }

  codeOf(name: string): ClassCode | undefined {
    const found = this.definitionOf(name);
    return found && this.access.index().codeOf(found);
  }

  bodyOf(
    className: string,
    { name, descriptor }: Omit<Member, "flags">,
    artifact?: Artifact,
  ): Body | undefined {
    const index = this.access.index();
    const owner =
      index.definitionsOf(className).find((it) => it.artifact === artifact) ?? this.definitionOf(className);
    const method =
      owner && index.codeOf(owner).methods.find((it) => it.name === name && it.descriptor === descriptor);
    return method && index.bodyOf(owner, method);
  }

  private definitionOf(name: string): IndexedClass | undefined {
    const own = this.access
      .index()
      .definitionsOf(name)
      .find((it) => this.artifacts.has(it.artifact));
    return own ?? this.host?.definitionOf(name);
  }

  /** Whether any other class names it. */
  isMentioned(name: string): boolean {
    return this.access.index().mentioning(name).length > 0;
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

export function classPathsOf(artifacts: readonly Artifact[], access: CodeAccess): ClassPath[] {
  const packaged = artifacts.filter((artifact) => !artifact.isPlugin);
  const host = new ClassPath(
    packaged.filter((artifact) => !artifact.isOnDemand),
    access,
  );
  // Such modules can depend on each other.
  const onDemand = new ClassPath(
    packaged.filter((artifact) => artifact.isOnDemand),
    access,
    host,
  );
  const plugins = artifacts
    .filter((artifact) => artifact.isPlugin)
    .map((plugin) => new ClassPath([plugin], access, host));
  return [host, onDemand, ...plugins];
}
