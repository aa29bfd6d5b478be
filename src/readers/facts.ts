import type { ReferenceKind } from "../report-types.js";

// Facts are plain data that depend on nothing but bytes, so threads can pass them and the cache can
// keep them. Class files and dex files yield the same types. Class names are binary names with dots.

/** One place that names a watched or followed class. */
export interface Use {
  kind: ReferenceKind;
  target: string;
  member?: string;
  descriptor?: string;
  isStatic?: boolean;
  line?: number;
  /** The instruction's offset in its method. In dex code without lines, R8's mapping takes it for the line. */
  pc?: number;
  /** Set on a use that has been moved from one of R8's outlines to its caller. */
  outlined?: { facts: ClassFacts; member: MemberFacts; use: Use };
}

export interface MemberFacts {
  name: string;
  descriptor: string;
  isStatic: boolean;
  uses: Use[];
}

export interface ClassFacts {
  name: string;
  superName?: string;
  interfaces: string[];
  sourceFile?: string;
  isAbstract: boolean;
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

export interface ReadOptions {
  /** Subclasses of watched classes and of class loaders, whose users an earlier pass could not know. */
  follow: readonly string[];
  javassist: boolean;
  /** Reads every class for the call graph, in place of the few that can matter to a rule. */
  calls?: boolean;
}

/** What a reader adds to as it goes through the classes of one archive or folder. */
export interface CodeFacts {
  classCount: number;
  /** Only the classes that can matter to a rule. */
  classes: ClassFacts[];
  usesMaps: boolean;
}

export interface UsesLibrary {
  /** Absent when it is a placeholder or a resource. */
  name?: string;
  required: boolean | "unknown";
  /** The path of the parent element below `<manifest>`. Only "application" counts. */
  parent: string;
  line?: number;
  /** Whether no `<uses-library>` of any name comes before it. */
  isFirst: boolean;
  /** The manifest merger's markers: `tools:node`, `tools:replace` and `tools:selector`. */
  node?: string;
  replacesRequired: boolean;
  selector?: string[];
}

export interface ManifestFacts {
  /** Compiled by aapt, so already merged. */
  isBuilt: boolean;
  packageName?: string;
  isSplit: boolean;
  /** Of a module that a device can be without. */
  isOnDemand: boolean;
  /** Of an instrumentation APK: the app in whose process it runs. */
  testedPackage?: string;
  /** Whether a value that matters is in the app's resources. */
  needsResources: boolean;
  /** Whether the app is debuggable, or has `vmSafeMode`. */
  inlinesNothing: boolean;
  minSdk?: number;
  targetSdk?: number;
  maxSdk?: number;
  usesLibraries: UsesLibrary[];
  /** `tools:node` on `<application>`. Empty without the marker, and absent without the element. */
  applicationNode?: string;
  applicationLine?: number;
  hasMapsKey: boolean;
  /** Every word of an attribute that may be a class's name. One that starts with a dot lacks its package. */
  classNames: string[];
  /** Among those, the Application and the launcher activities. */
  mainClasses: string[];
}
