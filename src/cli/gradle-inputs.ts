// Turns what Gradle resolved into named inputs, each with the way by which the project gets it.
import { existsSync, readdirSync, statSync } from "node:fs";
import { basename, join, relative, resolve } from "node:path";
import type { AnalysisOptions } from "../analysis-options.js";
import { distinct, getOrAdd, memoised, shortestPaths } from "../collections.js";
import { withFile } from "../inputs/file-source.js";
import type { Input } from "../inputs/find-inputs.js";
import { pathWithin, withSlashes } from "../inputs/paths.js";
import { sniffFormat } from "../readers/magic.js";
import type { Unreadable } from "../report-types.js";
import type { Component, Resolved, VariantRequest } from "./gradle-schema.js";

export function gradleInputs(request: VariantRequest): AnalysisOptions {
  const { projectFolder, projectPath, runtime: main, features, builtApp, resources } = request;
  const fromProject = (path: string): string => withSlashes(relative(projectFolder, path));

  if (!main)
    return { paths: oneOfSplits(builtApp).map(fromProject), mapping: request.mapping.map(fromProject)[0] };

  const components = [...main.components, ...(features?.components ?? [])];
  const graph = new Graph(components);
  const prebuilt = new Set(components.flatMap((it) => (it.isPrebuilt ? it.name : [])));
  const inBase = new Set([graph.root, ...main.code.map(withoutVersion)]);
  const ofFeatures = (features?.code ?? []).filter((it) => !inBase.has(withoutVersion(it)));
  const nameOfFile = fileNames([...main.code, ...ofFeatures, ...main.manifests], request);
  const inputOf = ({ path, component, kind }: Resolved): Input => {
    // Gradle does not say which project declares a local file, so its path is the file alone.
    const dependencyPath = kind === "file" ? [nameOfFile(component)] : graph.pathTo(component).map(nameOf);
    const name = dependencyPath.at(-1) ?? component;
    return {
      path,
      name,
      dependencyPath,
      pulledInBy: graph.carriersOf(component),
      isOwn: kind === "project" && !prebuilt.has(component),
    };
  };
  const self = nameOf(projectPath);
  const own = request.ownClasses
    .filter(existsSync)
    .map((path) => ({ path, name: self, dependencyPath: [self], isOwn: true }));
  const code = main.code.filter(mayHoldCode);
  const options: AnalysisOptions = {
    paths: [
      ...own,
      ...code.map(inputOf),
      ...ofFeatures.filter(mayHoldCode).map((it) => ({ ...inputOf(it), isOnDemand: true })),
    ],
    resources,
    allowEmpty: true,
    missing: unreadModules(components, [...main.code, ...ofFeatures]),
  };
  const merged = (path: string): Input => ({ path, name: "merged AndroidManifest.xml" });
  const [ownManifest] = request.mergedManifest;
  if (ownManifest)
    return {
      ...options,
      hasAllResources: true,
      mergedManifest: merged(ownManifest),
      libraryManifests: main.manifests.map(inputOf),
    };

  // Without a manifest of its own, a module that gets one is a dynamic feature, and that is its app's.
  const [base] = main.manifests;
  if (!base) return options;
  const ofBase = graph.pathsFrom(base.component);
  // A classpath lists a local file after the project that declares it, and the module's own files first.
  const isOfFeature = ({ component, kind }: Resolved, index: number): boolean => {
    if (kind !== "file") return !ofBase.has(component);
    const declarer = code.slice(0, index).findLast((it) => it.kind !== "file");
    return !component.startsWith("../") || !declarer || !ofBase.has(declarer.component);
  };
  const reported = [self, ...code.filter(isOfFeature).map((it) => inputOf(it).name)];
  return { ...options, mergedManifest: merged(base.path), reported };
}

/** Gradle passes over a module that offers no classes in the form asked for, and a crash in it would then pass. */
function unreadModules([project, ...others]: readonly Component[], code: readonly Resolved[]): Unreadable[] {
  const read = new Set([project?.name, ...code.map((it) => it.component)]);
  const unread = others.filter((it) => it.hasCode && !read.has(it.name)).map((it) => it.name);
  return distinct(unread).map((it) => ({
    path: nameOf(it),
    reason: "Gradle gave no classes for this module",
  }));
}

/** A variant's APKs for each ABI or density have the same code, so one speaks for all. */
function oneOfSplits(outputs: readonly string[]): string[] {
  const apks = outputs
    .flatMap((path) =>
      statSync(path, { throwIfNoEntry: false })?.isDirectory()
        ? readdirSync(path)
            .sort()
            .map((name) => join(path, name))
        : path,
    )
    .filter((path) => path.endsWith(".apk"));
  return apks.length > 1
    ? [apks.find((path) => basename(path).includes("universal")) ?? apks[0] ?? ""]
    : [...outputs];
}

/** The root project's own name comes from its folder unless set, and a report must not depend on that. */
function nameOf(component: string): string {
  return component === ":" ? "root project" : component;
}

function withoutVersion({ component, kind }: Resolved): string {
  return kind === "module" ? component.replace(/(?<=:.*):[^:]*$/, "") : component;
}

/** A classpath can also list native libraries, POMs and folders that no task made. A jar must exist. */
function mayHoldCode({ path }: Resolved): boolean {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats?.isDirectory() || /\.(jar|aar|zip|war)$/i.test(path)) return true;
  return stats?.isFile() === true && withFile(path, (file) => sniffFormat(file.read(0, 4)) === "zip");
}

/** A file outside the checkout is elsewhere on each machine, so it keeps only the folders that tell it from others. */
function fileNames(
  all: readonly Resolved[],
  { projectFolder, repositoryRoot, gradleUserHome }: VariantRequest,
): (file: string) => string {
  const files = distinct(all.filter((it) => it.kind === "file").map((it) => it.component));
  const isIn = (folder: string, file: string): boolean =>
    pathWithin(resolve(projectFolder, folder), resolve(projectFolder, file)) !== undefined;
  return (file) => {
    if (isIn(repositoryRoot, file) && !isIn(gradleUserHome, file)) return file;
    const tails = file.split("/").map((_, count, parts) => parts.slice(-1 - count).join("/"));
    return (
      tails.find((tail) => !files.some((other) => other !== file && `/${other}`.endsWith(`/${tail}`))) ?? file
    );
  };
}

class Graph {
  readonly root: string;
  private readonly dependencies = new Map<string, string[]>();

  constructor(components: readonly Component[]) {
    this.root = components[0]?.name ?? "";
    for (const { name, needs } of components) getOrAdd(this.dependencies, name, () => []).push(...needs);
  }

  pathTo(component: string): string[] {
    return this.pathsFrom(this.root).get(component) ?? [component];
  }

  /** The project's direct dependencies that lead to a component. */
  carriersOf(component: string): string[] {
    return distinct(this.dependencies.get(this.root) ?? []).filter((it) => this.pathsFrom(it).has(component));
  }

  /** A shortest path to each component. A feature depends on its app, so none goes on through the root. */
  readonly pathsFrom = memoised((start: string) =>
    shortestPaths([start], (from) => (this.dependencies.get(from) ?? []).filter((it) => it !== this.root)),
  );
}
