import { getOrAdd } from "../collections.js";
import { UnreadableError } from "../errors.js";
import { describeImpostor } from "./magic.js";
import { parameterTypes, sourceTypeName } from "./names.js";
import { decodeText, detectUtf16 } from "./text.js";

/** A place in the code, under the names of one side of a mapping. */
export interface Place {
  className: string;
  member?: string;
  file?: string;
  line?: number;
}

interface MappedClass {
  original: string;
  /** Where its member lines start and end. They are parsed only for the few classes with findings. */
  start: number;
  end: number;
}

interface MappedMember {
  obfuscated: string;
  /** Has its class in front when it was inlined from another. */
  original: string;
  type: string;
  /** Absent for a field. */
  parameters: string | undefined;
  range: [number, number] | undefined;
  originalRange: [number, number] | undefined;
}

const CLASS_LINE = /^(\S+) -> (\S+):\s*$/;
const MEMBER_LINE = /^\s+(?:(\d+):(\d+):)?(\S+) ([^\s(]+)(?:\((.*)\))?(?::(\d+)(?::(\d+))?)? -> (\S+)\s*$/;
const SOURCE_FILE = /^\s*#\s*\{.*"fileName"\s*:\s*"([^"]+)"/m;
const LINE_FEED = 0x0a;
const SPACE = 0x20;
const HASH = 0x23;

/** R8's or ProGuard's mapping.txt. */
export class Mapping {
  private readonly bytes: Buffer;
  private readonly byObfuscated = new Map<string, MappedClass>();
  private readonly byOriginal = new Map<string, MappedClass>();
  private readonly members = new Map<MappedClass, MappedMember[]>();

  constructor(file: Buffer) {
    const impostor = file.length > 0 && describeImpostor(file);
    if (impostor) throw new UnreadableError(impostor);
    const hasMark = detectUtf16(file) !== undefined || file[0] === 0xef;
    const bytes = (this.bytes = hasMark ? Buffer.from(decodeText(file)) : file);
    let current: MappedClass | undefined;
    for (let start = 0, line = 1, end; start < bytes.length; start = end + 1, line++) {
      end = bytes.indexOf(LINE_FEED, start);
      if (end < 0) end = bytes.length;
      const first = bytes[start] ?? 0;
      if (first <= SPACE || first === HASH) continue;
      const [, original, obfuscated] = CLASS_LINE.exec(bytes.toString("utf8", start, end)) ?? [];
      if (!original || !obfuscated)
        throw new UnreadableError(`not a mapping: line ${line} is not "Original -> a:"`);
      if (current) current.end = start;
      current = { original, start: end, end: bytes.length };
      this.byObfuscated.set(obfuscated, current);
      this.byOriginal.set(original, current);
    }
  }

  className(obfuscated: string): string {
    return this.byObfuscated.get(obfuscated)?.original ?? obfuscated;
  }

  /** Where the code at `place` was written. For inlined code, the method that it came from and then its callers. */
  restore(place: Place, descriptor: string | undefined, pc: number | undefined): Place[] {
    const mapped = this.byObfuscated.get(place.className);
    if (!mapped) return [place];
    const position = place.line ?? pc;
    const stack = descriptor === undefined ? [] : this.findMembers(mapped, place, descriptor, position);
    return (stack.length > 0 ? stack : [undefined]).map((member) => {
      const name = member?.original ?? place.member;
      const dot = name?.lastIndexOf(".") ?? -1;
      const className = name !== undefined && dot >= 0 ? name.slice(0, dot) : mapped.original;
      const line = member?.range && position !== undefined ? originalLine(member, position) : place.line;
      return {
        className,
        member: name?.slice(dot + 1),
        file: this.sourceFile(className, place),
        line: line || undefined,
      };
    });
  }

  private findMembers(
    mapped: MappedClass,
    place: Place,
    descriptor: string,
    position: number | undefined,
  ): MappedMember[] {
    const isMethod = descriptor.startsWith("(");
    const named = getOrAdd(this.members, mapped, () => this.parseMembers(mapped)).filter(
      (member) => member.obfuscated === place.member && (member.parameters !== undefined) === isMethod,
    );
    const restoreType = (type: string): string => type.replace(/^[^[]+/, (name) => this.className(name));
    const type = restoreType(sourceTypeName(descriptor.slice(descriptor.lastIndexOf(")") + 1)));
    const parameters = isMethod ? parameterTypes(descriptor).map(restoreType).join(",") : undefined;
    const hasSignature = (member: MappedMember): boolean =>
      member.type === type && member.parameters === parameters;

    // Rows that share a range are one stack of inlined calls, the innermost first. Overloads that share
    // a name are given ranges of their own.
    const stack = named.filter(
      ({ range }) => range && position !== undefined && range[0] <= position && position <= range[1],
    );
    // ProGuard keeps the source's lines, so there a range can recur in another overload.
    const end = stack.findIndex((member, index) => index > 0 && !member.originalRange);
    if (stack.length > 0) return end < 0 ? stack : stack.slice(0, stack[0]?.originalRange ? end + 1 : 1);
    const unranged = named.findLast(hasSignature) ?? (isOneMethod(named) ? named.at(-1) : undefined);
    return unranged ? [{ ...unranged, range: undefined }] : [];
  }

  private parseMembers({ start, end }: MappedClass): MappedMember[] {
    const lines = this.bytes.toString("utf8", start, end).split("\n");
    return lines.flatMap((line) => {
      const [, from, to, type, original, parameters, first, last = first, obfuscated] =
        MEMBER_LINE.exec(line) ?? [];
      if (!type || !original || !obfuscated) return [];
      const [range, originalRange] = [rangeOf(from, to), rangeOf(first, last)];
      return { obfuscated, original, type, parameters, range, originalRange };
    });
  }

  /** R8 replaces every file name in the dex, and records the real one unless the class's name implies it. */
  private sourceFile(className: string, place: Place): string {
    const mapped = this.byOriginal.get(className);
    const head =
      mapped && this.bytes.toString("utf8", mapped.start, Math.min(mapped.end, mapped.start + 1024));
    const recorded = head && SOURCE_FILE.exec(head)?.[1];
    if (recorded) return recorded;
    const isKept = className === this.className(place.className) && /\.(java|kt)$/.test(place.file ?? "");
    return isKept && place.file ? place.file : `${/([^.$]+)[^.]*$/.exec(className)?.[1] ?? className}.java`;
  }
}

function rangeOf(from: string | undefined, to: string | undefined): [number, number] | undefined {
  return from === undefined ? undefined : [Number(from), Number(to)];
}

function isOneMethod(members: readonly MappedMember[]): boolean {
  return new Set(members.map((member) => member.original)).size === 1;
}

function originalLine({ range = [0, 0], originalRange }: MappedMember, position: number): number {
  if (!originalRange) return position;
  const [first, last] = originalRange;
  return Math.min(last, first + position - range[0]);
}
