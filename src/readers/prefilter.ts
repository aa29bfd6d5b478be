// Tells from a class's constants whether it may have a site, which spares decoding the rest. A search of the bytes
// finds the texts that name a library at all, and only those are made into strings.
import { NameTable } from "../code/index-rows.js";
import type { MemberReference } from "../code/model.js";
import { binaryName, classesIn, internalName } from "../code/names.js";
import { lazy, memoised } from "../collections.js";
import { Gaps } from "../platform/gaps.js";
import { lateMembers } from "../platform/java.js";
import { type Libraries, librariesFor } from "../platform/libraries.js";
import type { Check } from "../report-types.js";
import { ByteSearch, holdsAt } from "./byte-search.js";

const MAX_NAME_LENGTH = 200;
const ARRAY = "[".charCodeAt(0);
const JAVA = Buffer.from("java");

export class Prefilter {
  /** For class names, descriptors and signatures. */
  readonly names: ByteSearch;
  readonly gaps: Gaps;
  private readonly starts: Buffer[];
  private readonly ends: Buffer[];
  private readonly lateNames = lazy(() => {
    const table = new NameTable();
    for (const name of lateMembers().keys()) table.numberOfName(name);
    return table;
  });

  constructor(readonly libraries: Libraries) {
    this.names = new ByteSearch(libraries.packages.map((name) => `${internalName(name)}/`));
    this.gaps = new Gaps(libraries);
    this.starts = libraries.packages.map((it) => Buffer.from(it));
    this.ends = libraries.providerNames.map((it) => Buffer.from(it));
  }

  /** For an internal name, a descriptor or a signature. */
  namesGap(text: string): boolean {
    const classNames = /[;<]/.test(text) ? classesIn(text) : [binaryName(text)];
    return classNames.some((it) => this.gaps.includes(it));
  }

  isGap(reference: MemberReference): boolean {
    return this.gaps.includesMember(reference);
  }

  /** For the name of a class, or of an array type. */
  mayBeJavaName(view: DataView, start: number): boolean {
    return view.getUint8(start) === ARRAY || holdsAt(view, start, JAVA);
  }

  isNameOfLateMember(view: DataView, start: number, end: number): boolean {
    return this.lateNames().numberOfBytes(view, start, end, false) >= 0;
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
