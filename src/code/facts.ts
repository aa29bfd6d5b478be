// What the rules need of a class that names Apache's: its declarations, and its references in place of its code.
import type { ReferenceKind } from "../report-types.js";
import type { Member } from "./model.js";

/** One place that names a watched class, or a member of one of its heirs. */
export interface Use {
  kind: ReferenceKind;
  target: string;
  member?: string;
  descriptor?: string;
  isStatic?: boolean;
  line?: number;
  /** In dex code without lines, R8's mapping takes it for the line. */
  pc?: number;
  /** Set on a use that has been moved from one of R8's outlines to its caller. */
  outlined?: { facts: ClassFacts; member: MemberFacts; use: Use };
}

export interface MemberFacts extends Member {
  uses: Use[];
}

export interface ClassFacts {
  name: string;
  superName?: string;
  interfaces: string[];
  sourceFile?: string;
  flags: number;
  /** Bodies that only throw `RuntimeException("Stub!")`, real ones, or none at all. */
  code: "stub" | "real" | "none";
  /** From the class's header: supertypes, signature and annotations. */
  uses: Use[];
  fields: MemberFacts[];
  methods: MemberFacts[];
  /** The routed packages that its strings name. */
  routes: string[];
  /** For a class that may be a loader: the classes whose members it uses. */
  helpers: string[];
  javassist?: JavassistView;
}

/** A class as Javassist presents it, for the report that reproduces the original plugin's log. */
export interface JavassistView {
  classes: string[];
  calls: { owner: string; method: string; line: number }[];
}
