import { getOrAdd, groupBy, lazy } from "../collections.js";
import { LOG_FACTORY } from "../platform/logging.js";
import { EdgeKind, EdgeWord } from "../readers/calls/call-facts.js";
import { simpleName } from "../wording.js";
import type { CallGraph, Method, Part, Type } from "./call-graph.js";

/** The start of a name has a package, and its end is a capitalised word, or a generator's suffix. */
const NAME_START = /^[^.]+\.[^.]+\./;
const NAME_END = /^[._$]*\p{Lu}.{2}|^\.[^.]+\./u;

const END_LENGTH = 3;

/** Finds the classes that a string can stand for. */
export class ByName {
  private readonly byPart = new Map<string, Type[]>();

  private readonly byStart = lazy(() => this.index((name) => NAME_START.exec(name)?.[0]));
  private readonly byEnd = lazy(() => this.index((name) => name.slice(-END_LENGTH)));

  constructor(private readonly graph: CallGraph) {}

  typesNamedAt(part: Part, edge: number): readonly Type[] {
    const text = part.text(edge + EdgeWord.owner) ?? "";
    const exact = this.graph.find(text);
    if (exact) return [exact];
    const isPart = part.kindOf(edge) === EdgeKind.namePart || /^\..*\.\p{Lu}/u.test(text);
    return isPart ? getOrAdd(this.byPart, text, () => this.typesWith(text)) : [];
  }

  private typesWith(text: string): Type[] {
    const start = NAME_START.exec(text)?.[0];
    const starting = start === undefined ? [] : (this.byStart().get(start) ?? []);
    const ending = NAME_END.test(text) ? (this.byEnd().get(text.slice(-END_LENGTH)) ?? []) : [];
    return [
      ...starting.filter(({ name }) => name.startsWith(text)),
      ...ending.filter(({ name }) => name.endsWith(text)),
    ];
  }

  private index<K>(keyOf: (name: string) => K): Map<K, Type[]> {
    const types = this.graph.definitions.map(({ type }) => type).filter((type) => !type.isWatched);
    return groupBy(types, ({ name }) => keyOf(name));
  }

  /**
   * For a class that is loaded by name as one of several optional back ends: the watched class without which
   * another is chosen. Either the code names that class beside it, or the back ends are loggers.
   */
  probeAt(method: Method, edge: number): string | undefined {
    const { part } = method.definition;
    if (part.kindOf(edge) === EdgeKind.backEnd) return part.text(edge + EdgeWord.member);
    const roles = this.loggerRolesAt(part, edge);
    for (
      let other = method.firstEdge;
      roles.length > 0 && other < method.edgesEnd;
      other += EdgeWord.length
    ) {
      const isOtherName =
        part.kindOf(other) === EdgeKind.name &&
        part.word(other + EdgeWord.owner) !== part.word(edge + EdgeWord.owner);
      if (isOtherName && this.loggerRolesAt(part, other).some((it) => roles.includes(it))) return LOG_FACTORY;
    }
    return undefined;
  }

  private loggerRolesAt(part: Part, edge: number): Type[] {
    const named = this.typesNamedAt(part, edge);
    const supertypes = named.length === 1 && !named[0]?.isWatched ? named[0]?.definitions[0]?.supertypes : [];
    return supertypes?.filter(({ name }) => /Log(ger|ging)?(?![a-z])/.test(simpleName(name))) ?? [];
  }
}
