// Tells from a text's bytes whether a class that has it may name a library's, which spares decoding the rest.
import { internalName } from "../code/names.js";
import { memoised } from "../collections.js";
import { type Libraries, librariesFor } from "../platform/libraries.js";
import type { Check } from "../report-types.js";
import { ByteSearch, holdsAt } from "./byte-search.js";

const MAX_NAME_LENGTH = 200;

export class Prefilter {
  /** For class names, descriptors and signatures. */
  readonly names: ByteSearch;
  private readonly starts: Buffer[];
  private readonly ends: Buffer[];

  constructor(readonly libraries: Libraries) {
    this.names = new ByteSearch(libraries.packages.map((name) => `${internalName(name)}/`));
    this.starts = libraries.packages.map((it) => Buffer.from(it));
    this.ends = libraries.providerNames.map((it) => Buffer.from(it));
  }

  /** For a string constant. */
  mayBeClassName(view: DataView, start: number, end: number): boolean {
    const length = end - start;
    if (length > MAX_NAME_LENGTH) return false;
    for (const it of this.starts) if (it.length < length && holdsAt(view, start, it)) return true;
    for (const it of this.ends) if (it.length < length && holdsAt(view, end - it.length, it)) return true;
    return false;
  }
}

export const prefilterFor = memoised((checks: Check[]) => new Prefilter(librariesFor(checks)), String);
