import { NameTable, Row } from "../code/index-rows.js";
import type { Body, ClassCode, Method } from "../code/model.js";
import { binaryName } from "../code/names.js";
import { lazy } from "../collections.js";
import { corruption, reasonOf, UnreadableError } from "../errors.js";
import type { Artifact, IndexedPart, ReadClass } from "../inputs/artifacts.js";
import { sdkPackageOf } from "../platform/packages.js";
import type { Unreadable } from "../report-types.js";

/** An artifact, or in dex code, which has lost its artifacts, a package. */
export type Sdk = Artifact | string;

interface Part extends IndexedPart {
  artifact: Artifact;
  /** For each of its own numbers of names, the program's. */
  numbers: Int32Array;
  names(): string[];
}

/** One definition of a class. */
export class IndexedClass {
  /** The next definition of the same name. */
  twin: IndexedClass | undefined = undefined;
  code: ClassCode | undefined = undefined;
  private sdkPackage: string | undefined = undefined;

  constructor(
    readonly part: Part,
    readonly row: number,
    private readonly place: number,
  ) {}

  get artifact(): Artifact {
    return this.part.artifact;
  }

  get name(): string {
    return this.part.names()[this.place] ?? "";
  }

  get sdk(): Sdk {
    return this.artifact.hasDex ? (this.sdkPackage ??= sdkPackageOf(this.name)) : this.artifact;
  }

  get nameParts(): string[] | undefined {
    return this.part.index.nameParts[this.place];
  }

  has(trait: number): boolean {
    return (this.word(Row.traits) & trait) !== 0;
  }

  word(which: number): number {
    return this.part.index.rows[this.row + which] ?? 0;
  }

  /** The program's number for the name that a word holds. */
  number(which: number = Row.name): number {
    return this.part.numbers[this.word(which)] ?? 0;
  }
}

/** Every class of a program, who mentions whom, and any class's code on demand. */
export class ClassIndex {
  /** In classpath order. A patch's classes have taken the place of the app's. */
  readonly classes: IndexedClass[] = [];
  /** The code that could not be decoded. It is taken for empty, so conclusions from it are not safe. */
  readonly problems: Unreadable[] = [];
  private readonly table = new NameTable();
  private readonly byNumber: (IndexedClass | undefined)[];
  private readonly mentioners = lazy(() => this.invert());

  constructor(
    artifacts: readonly Artifact[],
    private readonly read: ReadClass,
  ) {
    const parts = artifacts.flatMap((artifact) => artifact.parts.map((part) => this.open(artifact, part)));
    this.byNumber = new Array<undefined>(this.table.count).fill(undefined);
    const lastTwins = new Map<IndexedClass, IndexedClass>();
    for (const part of parts) {
      const { rows } = part.index;
      for (
        let row = 0, place = 0;
        row < rows.length;
        row += Row.length + (rows[row + Row.mentionCount] ?? 0)
      ) {
        const it = new IndexedClass(part, row, place++);
        const first = (this.byNumber[it.number()] ??= it);
        if (first !== it) {
          if (first.artifact.isPatch && !part.artifact.isPlugin) continue;
          (lastTwins.get(first) ?? first).twin = it;
          lastTwins.set(first, it);
        }
        this.classes.push(it);
      }
    }
  }

  /** Where several artifacts define a class, any may be the one that loads. */
  definitionsOf(name: string): IndexedClass[] {
    return twinsFrom(this.byNumber[this.table.numberOfName(name, false)]);
  }

  /** The direct ones that the program defines. */
  supertypesOf(it: IndexedClass): IndexedClass[] {
    return this.mentionedBy(it, Row.supertypeCount);
  }

  mentionedBy(it: IndexedClass, count: number = Row.mentionCount): IndexedClass[] {
    const found: IndexedClass[] = [];
    for (let which = Row.length + it.word(count) - 1; which >= Row.length; which--)
      for (let twin = this.byNumber[it.number(which)]; twin; twin = twin.twin) found.push(twin);
    return found;
  }

  mentioning(named: IndexedClass | string): IndexedClass[] {
    const number = typeof named === "string" ? this.table.numberOfName(named, false) : named.number();
    if (number < 0) return [];
    const { starts, places } = this.mentioners();
    return Array.from(
      places.subarray(starts[number], starts[number + 1]),
      (place) => this.classes[place] as IndexedClass,
    );
  }

  /** The direct ones. */
  subtypesOf(name: string): IndexedClass[] {
    const number = this.table.numberOfName(name, false);
    return this.mentioning(name).filter((it) => {
      for (let which = 0; which < it.word(Row.supertypeCount); which++)
        if (it.number(Row.length + which) === number) return true;
      return false;
    });
  }

  codeOf(it: IndexedClass): ClassCode {
    try {
      it.code ??= this.read(it.part, it.word(Row.position), it.word(Row.ordinal));
      if (it.code.name !== it.name && it.name !== "")
        throw new UnreadableError("the file changed during the scan");
    } catch (error) {
      this.noteProblem(it, error);
      const lists = { interfaces: [], annotations: [], fields: [], methods: [] };
      it.code = {
        name: it.name,
        superName: undefined,
        sourceFile: undefined,
        signature: undefined,
        flags: 0,
        ...lists,
      };
    }
    return it.code;
  }

  bodyOf(owner: IndexedClass, method: Method): Body | undefined {
    return this.attempt(owner, () => method.decodeBody?.());
  }

  /** For work that decodes bodies. */
  attempt<T>(owner: IndexedClass, work: () => T): T | undefined {
    try {
      return work();
    } catch (error) {
      this.noteProblem(owner, corruption(owner.artifact.hasDex ? "dex file" : "class file", error));
      return undefined;
    }
  }

  private noteProblem({ artifact, name }: IndexedClass, error: unknown): void {
    this.problems.push({ path: artifact.name, reason: `${name}: ${reasonOf(error)}` });
  }

  private open(artifact: Artifact, part: IndexedPart): Part {
    const { keys, names } = part.index;
    const numbers = new Int32Array(keys.length / 2);
    for (let own = 0; own < numbers.length; own++)
      numbers[own] = this.table.numberOfKey(keys[2 * own] ?? 0, keys[2 * own + 1] ?? 0);
    return { ...part, artifact, numbers, names: lazy(() => binaryName(names).split(";")) };
  }

  /** For each name, the places in `classes` of those that mention it: from its start in `places` to the next name's. */
  private invert(): { starts: Int32Array; places: Int32Array } {
    const starts = new Int32Array(this.table.count + 2);
    const forEachMention = (places?: Int32Array): void => {
      for (let place = 0, it; (it = this.classes[place]); place++) {
        const { numbers, index } = it.part;
        const { rows } = index;
        for (let at = it.row + Row.length, end = at + it.word(Row.mentionCount); at < end; at++) {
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

function twinsFrom(first: IndexedClass | undefined): IndexedClass[] {
  const all: IndexedClass[] = [];
  for (let it = first; it; it = it.twin) all.push(it);
  return all;
}
