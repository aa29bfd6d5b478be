import { NameTable, Row } from "../code/index-rows.js";
import {
  type Body,
  type ClassCode,
  emptyClass,
  type Instruction,
  type MemberReference,
  type Method,
} from "../code/model.js";
import { binaryName } from "../code/names.js";
import { closureOf, lazy, memoised } from "../collections.js";
import { corruption, reasonOf, UnreadableError } from "../errors.js";
import type { Artifact, IndexedPart, ReadClass } from "../inputs/artifacts.js";
import { checkMemory } from "../memory.js";
import type { Unreadable } from "../report-types.js";
import { AppClass, type Part } from "./app-class.js";

/** For each name, the places in `classes` of those that mention it: from its start in `places` to the next name's. */
interface Inverted {
  starts: Int32Array;
  places: Int32Array;
}

/** Every class of a program, and who mentions whom. */
export class ClassIndex {
  /** In classpath order. A patch's classes have taken the place of the app's. */
  readonly classes: AppClass[] = [];

  private readonly table = new NameTable();
  private readonly byNumber: (AppClass | undefined)[];
  private readonly mentioners = lazy(() => this.invert(Row.mentionCount));
  private readonly subtypes = lazy(() => this.invert(Row.supertypeCount));

  constructor(
    artifacts: readonly Artifact[],
    private readonly read: ReadClass,
    /** The code that could not be decoded. It is taken for empty, so conclusions from it are not safe. */
    readonly problems: Unreadable[] = [],
  ) {
    const parts = artifacts.flatMap((artifact) => artifact.parts.map((part) => this.open(artifact, part)));
    this.byNumber = new Array<undefined>(this.table.count).fill(undefined);
    const lastDuplicates = new Map<AppClass, AppClass>();
    for (const it of parts.flatMap(classesOf)) {
      if (it.summary?.bodies === "placeholder") continue;
      const first = (this.byNumber[it.number()] ??= it);
      if (first !== it) {
        if (first.artifact.isPatch && !it.artifact.isPlugin) continue;
        (lastDuplicates.get(first) ?? first).duplicate = it;
        lastDuplicates.set(first, it);
      }
      this.classes.push(it);
    }
  }

  /** Where several artifacts define a class, any may be the one that loads. */
  readonly definitionsOf = memoised((name: string): readonly AppClass[] => {
    const all: AppClass[] = [];
    for (let it = this.byNumber[this.table.numberOfName(name, false)]; it; it = it.duplicate) all.push(it);
    return all;
  });

  /** The direct ones that the program defines. */
  supertypesOf(it: AppClass): AppClass[] {
    return this.mentionedBy(it, Row.supertypeCount);
  }

  mentionedBy(it: AppClass, count: number = Row.mentionCount): AppClass[] {
    const found: AppClass[] = [];
    for (let which = Row.length + it.word(count) - 1; which >= Row.length; which--)
      for (let named = this.byNumber[it.number(which)]; named; named = named.duplicate) found.push(named);
    return found;
  }

  mentioning(named: AppClass | string): AppClass[] {
    return this.lookUp(this.mentioners(), named);
  }

  directSubtypesOf(named: AppClass | string): AppClass[] {
    return this.lookUp(this.subtypes(), named);
  }

  subtypesOf(names: Iterable<string>): Set<AppClass> {
    const direct = [...names].flatMap((name) => this.directSubtypesOf(name));
    return closureOf(direct, (it) => this.directSubtypesOf(it));
  }

  bodyOf(owner: AppClass, method: Method): Body | undefined {
    checkMemory();
    return this.attempt(owner, () => method.decodeBody?.());
  }

  /** Of all its methods. */
  instructionsOf(owner: AppClass): Instruction[] {
    return owner.code.methods.flatMap((it) => this.bodyOf(owner, it)?.instructions ?? []);
  }

  /** At least those that its code uses. */
  membersNamedBy(owner: AppClass): MemberReference[] {
    return this.attempt(owner, () => owner.code.search.members()) ?? [];
  }

  /** For work that decodes bodies. */
  attempt<T>(owner: AppClass, work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      this.noteProblem(owner, corruption(owner.artifact.hasDex ? "dex file" : "class file", error));
      return undefined;
    }
  }

  private readonly decode = (it: AppClass): ClassCode => {
    checkMemory();
    try {
      const code = this.read(it.part, it.word(Row.position), it.word(Row.ordinal));
      if (code.name !== it.name && it.name !== "")
        throw new UnreadableError("the file changed during the scan");
      return code;
    } catch (error) {
      this.noteProblem(it, error);
      return emptyClass(it.name);
    }
  };

  private noteProblem({ artifact, name }: AppClass, error: unknown): void {
    this.problems.push({ path: artifact.name, reason: `${name}: ${reasonOf(error)}` });
  }

  private open(artifact: Artifact, part: IndexedPart): Part {
    const { keys, names } = part.index;
    const numbers = new Int32Array(keys.length / 2);
    for (let own = 0; own < numbers.length; own++)
      numbers[own] = this.table.numberOfKey(keys[2 * own] ?? 0, keys[2 * own + 1] ?? 0);
    return {
      ...part,
      artifact,
      numbers,
      names: lazy(() => binaryName(names).split(";")),
      decode: this.decode,
    };
  }

  private lookUp({ starts, places }: Inverted, named: AppClass | string): AppClass[] {
    const number = typeof named === "string" ? this.table.numberOfName(named, false) : named.number();
    const found: AppClass[] = [];
    for (let at = starts[number] ?? 0, end = starts[number + 1] ?? 0; at < end; at++)
      found.push(this.classes[places[at] ?? 0] as AppClass);
    return found;
  }

  /** `count` is the word of a row that says how many of its mentions to take. */
  private invert(count: number): Inverted {
    const starts = new Int32Array(this.table.count + 2);
    const forEachMention = (places?: Int32Array): void => {
      for (let place = 0, it; (it = this.classes[place]); place++) {
        const { numbers, index } = it.part;
        const { rows } = index;
        for (let at = it.row + Row.length, end = at + it.word(count); at < end; at++) {
          const slot = (numbers[rows[at] ?? 0] ?? 0) + (places ? 1 : 2);
          const next = starts[slot] ?? 0;
          starts[slot] = next + 1;
          if (places) places[next] = place;
        }
      }
    };
    forEachMention();
    for (let slot = 1; slot < starts.length; slot++)
      starts[slot] = (starts[slot] ?? 0) + (starts[slot - 1] ?? 0);
    const places = new Int32Array(starts.at(-1) ?? 0);
    forEachMention(places);
    return { starts, places };
  }
}

function classesOf(part: Part): AppClass[] {
  const { rows } = part.index;
  const classes: AppClass[] = [];
  for (let row = 0; row < rows.length; row += Row.length + (rows[row + Row.mentionCount] ?? 0))
    classes.push(new AppClass(part, row, classes.length));
  for (const summary of part.summaries) (classes[summary.place] as AppClass).summary = summary;
  return classes;
}
