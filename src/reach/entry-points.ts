// Where running code starts. A bundled Apache class is never such a place: it runs only as far as it is called.
import { NONE } from "../code/model.js";
import { distinct, getOrAdd } from "../collections.js";
import { isBuiltApp } from "../inputs/artifacts.js";
import type { Texts } from "../inputs/pieces.js";
import { isWatchedClassName } from "../platform/packages.js";
import type { IndexedClass } from "../program/class-index.js";
import { classesNamed } from "../program/own-code.js";
import type { Program } from "../program/programs.js";
import { packageOf, simpleName } from "../wording.js";
import type { CallGraph, Label, MethodNode, Type } from "./call-graph.js";
import { applyKeepRules } from "./kept.js";
import { Rank } from "./paths.js";
import { KEPT, type Rta } from "./rta.js";

export interface Roots {
  program: Program;
  own: ReadonlySet<IndexedClass>;
  unmentioned: ReadonlySet<IndexedClass>;
  loaders: readonly IndexedClass[];
  isAssumed: boolean;
  /** Those that are in no input of code. */
  looseTexts: Texts;
  /** Whether the app's layouts are all among those. */
  hasAllResources: boolean;
}

const VIEW_CONSTRUCTOR = "(Landroid/content/Context;Landroid/util/AttributeSet;";
const FRAGMENTS = [
  ...["", "Dialog", "List"].flatMap((kind) =>
    ["android.app", "android.support.v4.app", "androidx.fragment.app"].map((it) => `${it}.${kind}Fragment`),
  ),
  "android.preference.PreferenceFragment",
  "android.webkit.WebViewFragment",
];

export class EntryPoints {
  private readonly texts: Texts[];

  constructor(
    private readonly graph: CallGraph,
    private readonly rta: Rta,
    private readonly roots: Roots,
  ) {
    this.texts = [...roots.program.artifacts, roots.looseTexts];
  }

  addSureOnes(): void {
    const { graph, roots } = this;
    const { program, own, unmentioned, isAssumed } = roots;
    const whole = (isWanted: (it: IndexedClass) => boolean, rank: number, assumed?: string): void => {
      const label = { rank, assumed };
      for (const it of graph.slice) if (isWanted(it)) this.open(graph.type(it.name), label);
    };
    whole((it) => own.has(it), Rank.own);
    whole(({ artifact }) => artifact.isPatch, Rank.declared, "part of the patch");
    if (isAssumed) {
      whole((it) => !own.has(it), Rank.unexplained);
      return;
    }
    const inManifest = new Set(
      distinct(program.app?.classNames ?? []).flatMap((name) => classesNamed(name, graph.index)),
    );
    whole((it) => inManifest.has(it), Rank.declared, "named in the manifest");
    const readersOf = new Map<string, { node: MethodNode; at: number }[]>();
    for (const { type, resource, optionalFor } of this.namedInResources()) {
      const assumed = resource.includes("META-INF/services/") ? "a service provider" : `named in ${resource}`;
      if (optionalFor !== undefined) continue;
      const readers = getOrAdd(readersOf, resource, () => this.readersOf(resource));
      for (const { node, at } of readers) this.rta.link(node, type.at("named"), at, { assumed });
      if (readers.length === 0)
        this.rta.link(undefined, type.at("named"), NONE, { rank: Rank.declared, assumed });
    }
    if (!roots.hasAllResources && !program.artifacts.some((it) => isBuiltApp(it) && it.hasResourceTable))
      this.addInflatable();
    const rules = distinct(this.texts.flatMap((it) => it.keepRules));
    for (const { type, methods } of applyKeepRules(rules, graph))
      this.open(type, { ...KEPT, rank: Rank.declared }, methods);
    whole(({ artifact }) => artifact.isPlugin, Rank.declared, "part of a plugin");
    whole(
      (it) => unmentioned.has(it),
      Rank.unexplained,
      "the app never mentions this SDK, so all of it may run",
    );
  }

  addDoubtfulOnes(): void {
    for (const { name } of this.roots.loaders) {
      const doubt = `${simpleName(name)} loads classes by name or has native code, and may run.`;
      this.rta.link(undefined, this.graph.type(name).at("opened"), NONE, { assumed: "may run", doubt });
    }
    for (const { type, resource, optionalFor } of this.roots.isAssumed ? [] : this.namedInResources()) {
      const name = simpleName(type.name);
      const doubt =
        optionalFor === undefined
          ? `${resource} names ${name}, and the code that loads it may call any of its methods.`
          : `${resource} names ${name} beside ${simpleName(optionalFor)}, which the app does not bundle, so it may be an optional back end.`;
      this.rta.link(undefined, type.at("opened"), NONE, { assumed: `named in ${resource}`, doubt });
    }
  }

  /** A resource that names an Apache class which the app lacks lists back ends, each with what it needs. */
  private namedInResources(): { type: Type; resource: string; optionalFor: string | undefined }[] {
    const { graph } = this;
    return this.texts
      .flatMap((it) => it.resources)
      .flatMap(({ name: resource, words }) => {
        const names = words.split(" ");
        const types = names
          .flatMap((name) => graph.findInSlice(name) ?? [])
          .filter((type) => !type.isWatched);
        const optionalFor =
          types.length === 0
            ? undefined
            : names.find((name) => isWatchedClassName(name) && !graph.findInSlice(name));
        return types.map((type) => ({ type, resource, optionalFor }));
      });
  }

  /** A resource in a Java package counts only once it is read, if the classes beside it show where that is. */
  private readersOf(resource: string): { node: MethodNode; at: number }[] {
    const { graph } = this;
    const name = resource.slice(resource.lastIndexOf("/") + 1);
    const home = resource.slice(0, -name.length - 1).replaceAll("/", ".");
    const beside = name === resource ? [] : [...graph.slice].filter((it) => packageOf(it.name) === home);
    return beside
      .flatMap((it) => graph.methodsOf(graph.type(it.name)))
      .flatMap((node) =>
        (graph.bodyOf(node)?.instructions ?? []).flatMap(({ op, subject }, at) =>
          op === "constant" && String(subject).endsWith(name) ? { node, at } : [],
        ),
      );
  }

  /** Without the app's layouts, any view or fragment may be in one. */
  private addInflatable(): void {
    const { graph } = this;
    const label = { rank: Rank.declared, assumed: "a layout can inflate it" };
    const fragments = new Set(FRAGMENTS.flatMap((name) => graph.index.subtypesOf(name)));
    for (const it of fragments) for (const below of graph.index.subtypesOf(it.name)) fragments.add(below);
    for (const it of new Set([...graph.index.mentioning("android.util.AttributeSet"), ...fragments])) {
      if (!graph.slice.has(it) || this.roots.own.has(it) || this.roots.unmentioned.has(it)) continue;
      const type = graph.type(it.name);
      const isFragment = fragments.has(it);
      const constructors = graph
        .methodsOf(type)
        .filter(
          ({ method: { name, descriptor } }) =>
            name === "<init>" &&
            (descriptor.startsWith(VIEW_CONSTRUCTOR) || (isFragment && descriptor === "()V")),
        );
      if (constructors.length > 0) this.open(type, label, constructors);
    }
  }

  private open(type: Type, label: Label, methods: readonly MethodNode[] = this.graph.methodsOf(type)): void {
    if (type.isWatched) return;
    for (const node of [...methods, type.at("initialised"), type.at("created")])
      this.rta.link(undefined, node, NONE, label);
  }
}
