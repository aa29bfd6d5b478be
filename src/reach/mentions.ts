// Which classes some code can get to at all, by the index alone.
import { closureOf, getOrAdd } from "../collections.js";
import type { AppClass } from "../program/app-class.js";
import { type Program, textsOf } from "../program/program.js";
import { type Resource, SERVICES, wordOfServiceFile, wordsOfPath } from "../readers/resources.js";
import type { NamePartIndex } from "./name-part-index.js";

export class Mentions {
  /** What a class names by a part of a name, or through a resource that it reads. */
  private readonly indirect = new Map<AppClass, AppClass[]>();
  private readonly resources: Resource[];

  constructor(
    private readonly program: Program,
    parts: NamePartIndex,
  ) {
    const add = (from: AppClass, to: AppClass): unknown => getOrAdd(this.indirect, from, () => []).push(to);
    this.resources = textsOf(program).flatMap((it) => it.resources);
    for (const it of program.index.classes) for (const { owner } of parts.partsOf(it.name)) add(owner, it);
    for (const resource of this.resources)
      for (const reader of this.readersOf(resource)) for (const it of this.namedIn(resource)) add(reader, it);
  }

  /** The classes to which a chain of mentions leads, with at most so many indirect links. */
  from(starts: Iterable<AppClass>, indirectLinks: number): Set<AppClass> {
    const found = new Set<AppClass>();
    let next = [...starts];
    for (let links = 0; links <= indirectLinks && next.length > 0; links++) {
      const chained = closureOf(next, (it) => (found.has(it) ? [] : this.program.index.mentionedBy(it)));
      for (const it of chained) found.add(it);
      next = [...chained].flatMap((it) => this.indirect.get(it) ?? []).filter((it) => !found.has(it));
    }
    return found;
  }

  /** Those that a resource other than a list of providers names, as a layout does. */
  inResources(): AppClass[] {
    return this.resources.filter(({ name }) => !name.includes(SERVICES)).flatMap((it) => this.namedIn(it));
  }

  private namedIn({ words }: Resource): AppClass[] {
    return words.split(" ").flatMap((it) => this.program.index.definitionsOf(it));
  }

  /** A service stands for its list of providers. */
  private readersOf({ name: path }: Resource): AppClass[] {
    const { index } = this.program;
    const service = path.split(SERVICES)[1];
    if (service === undefined) return wordsOfPath(path).flatMap((it) => index.mentioning(it));
    return [
      ...index.definitionsOf(service),
      ...[service, wordOfServiceFile(service)].flatMap((it) => index.mentioning(it)),
    ];
  }
}
