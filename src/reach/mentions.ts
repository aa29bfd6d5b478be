// Which classes some code can get to at all, by the index alone.
import { closureOf, getOrAdd, lazy } from "../collections.js";
import type { AppClass } from "../program/app-class.js";
import { type Program, textsOf } from "../program/program.js";
import { type Resource, serviceOf, wordsNaming } from "../readers/resources.js";
import { NamePartIndex } from "./name-part-index.js";

export class Mentions {
  readonly nameParts = lazy(() => new NamePartIndex(this.program.index));
  private readonly resources = lazy(() => textsOf(this.program).flatMap((it) => it.resources));

  /** What a class names by a part of a name, or through a resource that it reads. */
  private readonly indirect = lazy(() => {
    const indirect = new Map<AppClass, AppClass[]>();
    const add = (from: AppClass, to: AppClass): unknown => getOrAdd(indirect, from, () => []).push(to);
    for (const it of this.program.index.classes)
      for (const { owner } of this.nameParts().partsOf(it.name)) add(owner, it);
    for (const resource of this.resources()) {
      const readers = this.readersOf(resource);
      const named = readers.length > 0 ? this.namedIn(resource) : [];
      for (const reader of readers) for (const it of named) add(reader, it);
    }
    return indirect;
  });

  constructor(private readonly program: Program) {}

  /** The classes to which a chain of mentions leads, with at most so many indirect links. */
  from(starts: Iterable<AppClass>, indirectLinks: number): Set<AppClass> {
    const found = new Set<AppClass>();
    let next = [...starts];
    for (let links = 0; links <= indirectLinks && next.length > 0; links++) {
      const chained = closureOf(next, (it) => (found.has(it) ? [] : this.program.index.mentionedBy(it)));
      for (const it of chained) found.add(it);
      next = [...chained].flatMap((it) => this.indirect().get(it) ?? []).filter((it) => !found.has(it));
    }
    return found;
  }

  /** Those that a resource other than a list of providers names, as a layout does. */
  inResources(): AppClass[] {
    return this.resources().flatMap((it) => (serviceOf(it.name) === undefined ? this.namedIn(it) : []));
  }

  private namedIn({ words }: Resource): AppClass[] {
    return words.split(" ").flatMap((it) => this.program.index.definitionsOf(it));
  }

  /** A service stands for its list of providers. */
  private readersOf({ name: path }: Resource): AppClass[] {
    const { index } = this.program;
    const service = serviceOf(path);
    return [
      ...(service === undefined ? [] : index.definitionsOf(service)),
      ...wordsNaming(path).flatMap((it) => index.mentioning(it)),
    ];
  }
}
