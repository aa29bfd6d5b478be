import type { Artifact } from "../inputs/artifacts.js";
import type { Desugaring } from "../platform/rewrites.js";
import type { PlacedRule } from "../report-types.js";

/** Changes to what an app packages, which a plan tries out. */
export interface Repackaging {
  /** Packages that get another name, in the bundled library and in all code that uses it. */
  moved?: readonly string[];
  /** The classes of new dependencies. */
  added?: readonly RegExp[];
  excluded?: readonly Artifact[];
  /** Core library desugaring, and a higher minSdk, which changes what D8 backports. */
  desugaring?: Desugaring;
  minSdk?: number;
  /** More rules for R8. */
  keepRules?: readonly string[];
  /** Those of the variant's rules that go. */
  droppedRules?: readonly PlacedRule[];
}
