import { Access } from "../code/access.js";
import { type ClassCode, type ClassDef, emptyClass, isMethod, type Member } from "../code/model.js";
import { groupBy, lazy } from "../collections.js";

const OBJECT = "java.lang.Object";

/** A class of Android's, from a table of classes and one of members. */
export class AndroidClass implements ClassDef {
  readonly isAndroids = true;
  readonly name: string;
  /** It is in org.apache.http.legacy. Any other is on every device. */
  readonly isLegacy: boolean;
  readonly isIn2018Stub: boolean;
  /** The API level on which it came, unless every supported one has it. */
  readonly since: number | undefined;
  private readonly decoded = lazy(() => this.decode());
  private readonly byName = lazy(() =>
    groupBy<Member, string>([...this.code.fields, ...this.code.methods], (it) => it.name),
  );

  constructor(
    private readonly row: readonly string[],
    private readonly memberRows: () => ReadonlyMap<string, string>,
  ) {
    this.name = row[0] ?? "";
    this.isLegacy = row[1] === "library";
    this.isIn2018Stub = row[2] === "yes";
    this.since = Number(row.at(-1)) || undefined;
  }

  /** If not, none may be taken for absent. */
  get hasKnownMembers(): boolean {
    return this.memberRows().has(this.name);
  }

  get code(): ClassCode {
    return this.decoded();
  }

  declared({ name, descriptor }: Pick<Member, "name" | "descriptor">): Member | undefined {
    return this.byName()
      .get(name)
      ?.find((it) => it.descriptor === descriptor);
  }

  private decode(): ClassCode {
    const [name = "", , , superName, interfaces, ...modifiers] = this.row;
    const members = rowsOf(this.memberRows().get(name) ?? "")
      .slice(1)
      .map(([, name = "", descriptor = "", ...words]) => ({
        name,
        descriptor,
        flags: flagsOf(words),
        since: Number(words.at(-1)) || undefined,
        annotations: [],
        throws: [],
      }));
    return {
      ...emptyClass(name),
      superName: name === OBJECT ? undefined : superName || OBJECT,
      interfaces: interfaces ? interfaces.split(",") : [],
      flags: flagsOf(modifiers) | (modifiers.includes("package") ? 0 : Access.public),
      fields: members.filter((it) => !isMethod(it)),
      methods: members.filter(isMethod),
    };
  }
}

/** Each class's members are parsed only if a scan asks about them. */
export function classesFrom(classTable: string, memberTable: string): () => Map<string, AndroidClass> {
  const blocks = lazy(
    () => new Map(memberTable.split(/\n(?!\t)/).map((it) => [it.split("\n", 1).join(), it])),
  );
  return lazy(() => new Map(rowsOf(classTable).map((row) => [row[0] ?? "", new AndroidClass(row, blocks)])));
}

export function rowsOf(table: string): string[][] {
  return table
    .split("\n")
    .filter((line) => line !== "" && !line.startsWith("#"))
    .map((line) => line.split("\t"));
}

function flagsOf(modifiers: readonly string[]): number {
  const flags: Record<string, number | undefined> = Access;
  return modifiers.reduce((all, name) => all | (flags[name] ?? 0), 0);
}
