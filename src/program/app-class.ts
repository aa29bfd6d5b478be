import { Row } from "../code/index-rows.js";
import type { ClassCode, ClassDef, Method } from "../code/model.js";
import type { ClassSummary, CodeSite } from "../code/sites.js";
import type { Artifact, IndexedPart } from "../inputs/artifacts.js";

/** Some of an artifact's classes, in the program's index. */
export interface Part extends IndexedPart {
  artifact: Artifact;
  /** For each of its own numbers of names, the program's. */
  numbers: Int32Array;
  names(): string[];
  decode(it: AppClass): ClassCode;
}

/** A place in a method, or in a class's declarations. */
export type Position = Pick<Site, "owner" | "from" | "pc" | "line">;

/** A place in one of the app's classes. The linker, the call graph, the plan and the baseline all use it. */
export interface Site extends CodeSite {
  owner: AppClass;
  /** Where the code is that R8 has moved from here into an outline. */
  outlined?: Site;
}

export function siteIn(
  owner: AppClass,
  { kind, target, member, descriptor, isStatic, from, line, pc }: CodeSite,
): Site {
  return { owner, kind, target, member, descriptor, isStatic, from, line, pc };
}

/** The method that a site is in. */
export function methodAt({ owner, from }: Pick<Site, "owner" | "from">): Method | undefined {
  return owner.code.methods.find((it) => it.name === from?.name && it.descriptor === from.descriptor);
}

/** One definition of a class among the inputs. Its name, flags and mentions come from the index, without decoding. */
export class AppClass implements ClassDef {
  readonly isAndroids = false;
  /** The next definition of the same name. */
  duplicate: AppClass | undefined = undefined;
  /** Set for a library's class, and for one that may name one. */
  summary: ClassSummary | undefined = undefined;
  private decoded: ClassCode | undefined = undefined;

  constructor(
    readonly part: Part,
    readonly row: number,
    private readonly place: number,
  ) {}

  get name(): string {
    return this.part.names()[this.place] ?? "";
  }

  get code(): ClassCode {
    return (this.decoded ??= this.part.decode(this));
  }

  get artifact(): Artifact {
    return this.part.artifact;
  }

  get source(): Pick<ClassCode, "sourceFile" | "sourceMap"> {
    return this.summary ?? this.code;
  }

  /** The strings from which it may put a class's name together. */
  get nameParts(): string[] | undefined {
    return this.part.index.nameParts[this.place];
  }

  has(flags: number): boolean {
    return (this.word(Row.flags) & flags) !== 0;
  }

  word(which: number): number {
    return this.part.index.rows[this.row + which] ?? 0;
  }

  /** The program's number for the name that a word holds. */
  number(which: number = Row.name): number {
    return this.part.numbers[this.word(which)] ?? 0;
  }
}
