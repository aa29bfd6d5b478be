// What D8 makes work on devices that lack it, on the way from class files to dex.
// Its lists have a line for a whole class, `java/time/Instant`, or for a member, `java/util/Date#toInstant()L…;`.
import { isMethod, type MemberReference } from "../code/model.js";
import { binaryName, internalName } from "../code/names.js";
import { rowsOf } from "./android-class.js";
import backportTable from "./tables/backports.tsv?raw";
import desugaredTable from "./tables/desugared.tsv?raw";

/** The variants of core library desugaring, the smaller first, each with the module to depend on. */
export const DESUGARINGS = {
  default: "com.android.tools:desugar_jdk_libs:2.1.5",
  nio: "com.android.tools:desugar_jdk_libs_nio:2.1.5",
} as const;
export type Desugaring = keyof typeof DESUGARINGS;

/** What is known of how a build rewrites its class files. */
export interface Dexing {
  /** From the build's own R8. Without them, those of a recent one count. */
  backports?: readonly string[];
  /** What its core library desugaring supplies. */
  desugared?: readonly string[];
}

/** No list has these: what javac's call sites and records need, and try-with-resources. */
const ALWAYS_REWRITTEN = /^java\.lang\.(invoke\.(LambdaMetafactory|StringConcatFactory)$|runtime\.|Record$)/;
const SUPPRESSION = ["addSuppressed(Ljava/lang/Throwable;)V", "getSuppressed()[Ljava/lang/Throwable;"];
/** From Java 9, each kind of buffer returns itself from these. D8 calls Buffer's method instead. */
const COVARIANT =
  /^java\/nio\/(\w+Buffer)#(clear|flip|limit|mark|position|reset|rewind)\(I?\)Ljava\/nio\/\1;$/;

export function isAlwaysRewritten(className: string): boolean {
  return ALWAYS_REWRITTEN.test(className);
}

export function backportsAt(minSdk: number): string[] {
  return rowsOf(backportTable).flatMap(([line = "", lowest, highest]) =>
    minSdk >= Number(lowest) && minSdk <= Number(highest) ? line : [],
  );
}

export function desugaredBy(desugaring: Desugaring): string[] {
  return rowsOf(desugaredTable).flatMap(([line = "", needed = desugaring]) =>
    needed === desugaring ? line : [],
  );
}

export class Rewrites {
  private readonly lines: Set<string>;
  private readonly desugaredClasses: Set<string>;

  constructor(backports: readonly string[], desugared: readonly string[]) {
    this.lines = new Set([
      ...backports,
      ...desugared,
      ...SUPPRESSION.map((it) => `java/lang/Throwable#${it}`),
    ]);
    this.desugaredClasses = new Set(desugared.map((it) => binaryName(it.split("#", 1).join())));
  }

  suppliesClass(className: string): boolean {
    return this.desugaredClasses.has(className);
  }

  /** The lists leave out what a class inherits, so ask for each of its supertypes. */
  suppliesMember(member: MemberReference): boolean {
    const owner = internalName(member.owner);
    const line = `${owner}#${member.name}${isMethod(member) ? member.descriptor : ""}`;
    return this.lines.has(owner) || this.lines.has(line) || COVARIANT.test(line);
  }
}
