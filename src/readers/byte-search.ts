const GRAM = 4;
const MULTIPLIER = 0x9e3779b1 | 0;
const FILTER_SHIFT = 18;

/** Where a pattern lies if a sample is the given part of it. */
interface Candidate {
  pattern: Buffer;
  offset: number;
}

/**
 * Finds any of several long patterns in one pass that skips most bytes. Wherever a pattern lies, one of
 * the four-byte samples taken at a fixed stride falls wholly inside it.
 */
export class ByteSearch {
  private readonly stride: number;
  /** By a sample's hash: 0, or an index into `candidates`. */
  private readonly filter = new Uint8Array(2 ** (32 - FILTER_SHIFT));
  private readonly candidates: Candidate[][] = [[]];

  constructor(texts: readonly string[]) {
    const patterns = texts.map((text) => Buffer.from(text));
    const shortest = Math.min(...patterns.map((pattern) => pattern.length));
    this.stride = shortest - GRAM + 1;
    for (const pattern of patterns) {
      // The end of a package name is rarer than its start, so samples there hit less often in vain.
      for (let offset = pattern.length - shortest; offset + GRAM <= pattern.length; offset++) {
        const slot = Math.imul(pattern.readInt32LE(offset), MULTIPLIER) >>> FILTER_SHIFT;
        const index = (this.filter[slot] ||= this.candidates.push([]) - 1);
        this.candidates[index]?.push({ pattern, offset });
      }
    }
  }

  occurIn(view: DataView, start: number, end: number): boolean {
    const { stride, filter } = this;
    const multiplier = MULTIPLIER;
    const shift = FILTER_SHIFT;
    const last = end - GRAM;
    for (let at = start; at <= last; at += stride) {
      const index = filter[Math.imul(view.getInt32(at, true), multiplier) >>> shift];
      if (index !== 0 && this.confirm(index ?? 0, view, at, start, end)) return true;
    }
    return false;
  }

  private confirm(index: number, view: DataView, at: number, start: number, end: number): boolean {
    const candidates = this.candidates[index] ?? [];
    for (let which = 0, it; (it = candidates[which]); which++) {
      const from = at - it.offset;
      if (from >= start && from + it.pattern.length <= end && holdsAt(view, from, it.pattern)) return true;
    }
    return false;
  }
}

export function holdsAt(view: DataView, start: number, pattern: Uint8Array): boolean {
  for (let index = pattern.length - 1; index >= 0; index--) {
    if (view.getUint8(start + index) !== pattern[index]) return false;
  }
  return true;
}

/** By byte: 1 if the pattern matches it as a character. */
export function byteSet(pattern: RegExp): Uint8Array {
  return Uint8Array.from({ length: 256 }, (_, byte) => Number(pattern.test(String.fromCharCode(byte))));
}
