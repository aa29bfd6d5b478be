// A library that Android has a copy of, as data. No layer below the rules knows any library by name.
import type { Check } from "../report-types.js";
import type { AndroidClass } from "./android-class.js";

export interface Library {
  /** As `--check` has it. */
  id: Check;
  /** For sentences. */
  name: string;
  /** All that hold its classes. A package only selects candidates: Android has a class if `classes` has its whole name. */
  packages: string[];
  /** For a package whose name other libraries extend, as org.json.simple does: the subpackages that are its own. */
  subpackages?: Record<string, string[]>;
  /** Those that apps bundle too. Each is excluded, kept or relocated as a whole. */
  bundledPackages: string[];
  /** False if apps exchange its types with the rest of Android's API. */
  canBeRelocated: boolean;
  /** For such a library: the classes of that API by which code gets its objects. */
  takenBy?: string[];
  /** Those of Android's types that extend one of its own, and so stand for that one. */
  implementedBy?: Record<string, string>;
  /** How the bundled copy behaves differently, if that can break code which was written for Android's. */
  difference?: string;
  /** Set if a device can lack its classes. Only then does it matter in itself that an app bundles them, or their stubs. */
  isDetachable?: true;
  classes: () => ReadonlyMap<string, AndroidClass>;
  providers?: Providers;
  finder?: Finder;
  advice: LibraryAdvice;
}

/** Classes that a bundled copy creates by name, which shrinkers do not see. Names start at the copy's own package. */
export interface Providers {
  package: string;
  /** For each name in its code: the classes of which it needs one. Empty for a class that it only tries. */
  needs: Record<string, string[]>;
  /** The class that an app extends to supply its own. */
  factory: string;
  /** The classes that choose among them, and strings that this code has wherever a shrinker moves it. */
  choosers: string[];
  choosersText: RegExp;
  exception: string;
}

/** A factory whose bundled copy needs a service file of its own name, where Android's has a default. */
export interface Finder {
  className: string;
  method: string;
  exception: string;
}

export interface LibraryAdvice {
  /** The first pattern that matches a class names the Maven module that has it. */
  modules: [RegExp, string][];
  /** What to use in place of the classes that match. */
  replacements: [RegExp, string][];
  /** The R8 rules under which a bundled package keeps working, whichever copy of each class loads. */
  keepRules: (bundledPackage: string) => string[];
}
