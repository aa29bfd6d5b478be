// The edges to the classes that a resource names, such as a layout or a list of service providers.
import { binaryName, packageOf } from "../code/names.js";
import { getOrAdd, groupBy, lazy, memoised } from "../collections.js";
import { ALL_LIBRARIES } from "../platform/libraries.js";
import { textsOf } from "../program/program.js";
import { type Resource, serviceOf, SERVICES, wordsNaming } from "../readers/resources.js";
import { type CallGraph, type Edge, edge, type MethodNode, type Type } from "./call-graph.js";
import { Rank } from "./path.js";
import type { Assumption, Doubt } from "./reasons.js";
import type { Roots } from "./roots.js";
import type { Uses } from "./uses.js";

/** An instruction by which code reads a resource. */
interface Reader {
  from: MethodNode;
  at: number;
}

/** Android and the JDK ask for their own services, where the scan cannot see it. */
const OF_PLATFORM = /^(javax?|android)\./;

export class ResourceNamings {
  private readonly byPackage = lazy(() =>
    groupBy(this.graph.program.index.classes, (it) => packageOf(it.name)),
  );
  private readonly byWord = lazy(() => {
    const resources = textsOf(this.graph.program).flatMap((it) => it.resources);
    const found = new Map<string, Resource[]>();
    for (const it of resources)
      for (const word of it.words.split(" ")) getOrAdd(found, word, () => []).push(it);
    return found;
  });

  constructor(
    private readonly graph: CallGraph,
    private readonly uses: Uses,
    private readonly roots: Roots,
  ) {}

  edgesFor(type: Type): Edge[] {
    const target = type.at("instantiated by reflection");
    const resources = type.isBundled || this.roots.isAssumed ? [] : (this.byWord().get(type.name) ?? []);
    return resources.flatMap((resource) => {
      const { name: file } = resource;
      const service = serviceOf(file);
      const assumed: Assumption = service === undefined ? { kind: "in-resource", file } : "service-provider";
      const needed = this.absentClassIn(resource);
      const doubt: Doubt | undefined =
        needed === undefined ? undefined : { kind: "optional-back-end", file, className: type.name, needed };
      const readers = service === undefined ? this.readersBeside(file) : this.askersFor(service, type);
      const fromCode = (readers ?? this.namersOf(file)).map(({ from, at }) =>
        edge(from, target, { assumed, doubt }, at),
      );
      return readers
        ? fromCode
        : [edge(undefined, target, { rank: Rank.declared, assumed, doubt }), ...fromCode];
    });
  }

  /** The instructions that name a resource, or the service that it is for. */
  private namersOf(path: string): Reader[] {
    return wordsNaming(path).flatMap((it) => this.uses.asValue(this.graph.type(it)));
  }

  /** Code asks for a service by its class or its name. Undefined where it may do so unseen. */
  private askersFor(name: string, provider: Type): Reader[] | undefined {
    const { graph } = this;
    const service = graph.type(name);
    const isOfPlatform = OF_PLATFORM.test(name) || ALL_LIBRARIES.includes(name);
    if (isOfPlatform || !graph.supertypesOf(provider).includes(service)) return undefined;
    // A provider cannot load without its interface.
    if (service.definitions.length === 0) return [];
    return [...this.namersOf(SERVICES + name), ...this.uses.readsOfConstants(service)];
  }

  /** A resource in a Java package counts only once it is read, if the classes beside it show where that is. */
  private readonly readersBeside = memoised((path: string): Reader[] | undefined => {
    const { graph } = this;
    const name = path.slice(path.lastIndexOf("/") + 1);
    const beside =
      name === path ? [] : (this.byPackage().get(binaryName(path.slice(0, -name.length - 1))) ?? []);
    const readers = beside
      .flatMap((it) => graph.methodsFound(graph.type(it.name), ({ search }) => search.methodsLoading(name)))
      .flatMap((from) =>
        (graph.decode(from)?.instructions ?? []).flatMap(({ op, subject }, at) =>
          op === "constant" && String(subject).endsWith(name) ? { from, at } : [],
        ),
      );
    return readers.length > 0 ? readers : undefined;
  });

  /** A resource that names a library's class which the app lacks lists back ends, each with what it needs. */
  private readonly absentClassIn = memoised(({ words }: Resource): string | undefined => {
    const mayBeAbsent = (it: string): boolean =>
      ALL_LIBRARIES.isClassName(it) && ALL_LIBRARIES.androidClass(it)?.isLegacy !== false;
    const { index } = this.graph.program;
    return words.split(" ").find((it) => mayBeAbsent(it) && index.definitionsOf(it).length === 0);
  });
}
