// Which classes some code can get to at all, by the index alone.
import { closureOf, getOrAdd } from "../collections.js";
import type { AppClass } from "../program/app-class.js";
import { type Program, textsOf } from "../program/program.js";
import { SERVICES, wordOfServiceFile, wordsOfPath } from "../readers/resources.js";
import type { NamePartIndex } from "./name-part-index.js";

/**
 * The classes to which a chain of mentions leads. One of its links can be a part of a name, or a resource that the code
 * reads. With more of those, a large app's chains take in all of it.
 */
export function mentionedFrom(
  starts: Iterable<AppClass>,
  program: Program,
  parts: NamePartIndex,
): Set<AppClass> {
  const { index } = program;
  const indirect = new Map<AppClass, AppClass[]>();
  const add = (from: AppClass, to: AppClass): unknown => getOrAdd(indirect, from, () => []).push(to);

  for (const it of index.classes) for (const { owner } of parts.partsOf(it.name)) add(owner, it);
  for (const { name, words } of textsOf(program).flatMap((it) => it.resources))
    for (const reader of readersOf(name, program))
      for (const it of words.split(" ").flatMap((word) => index.definitionsOf(word))) add(reader, it);
  const direct = closureOf(starts, (it) => index.mentionedBy(it));
  const named = [...direct].flatMap((it) => indirect.get(it) ?? []);
  return closureOf([...direct, ...named], (it) => (direct.has(it) ? [] : index.mentionedBy(it)));
}

/** A service stands for its list of providers. */
function readersOf(path: string, { index }: Program): AppClass[] {
  const service = path.split(SERVICES)[1];
  if (service === undefined) return wordsOfPath(path).flatMap((it) => index.mentioning(it));
  return [
    ...index.definitionsOf(service),
    ...index.mentioning(service),
    ...index.mentioning(wordOfServiceFile(service)),
  ];
}
