import { packageOf, parameterTypes, resultType, simpleName } from "../code/names.js";
import { memoised, type NonEmpty } from "../collections.js";
import { UnreadableError } from "../errors.js";
import { describeImpostor } from "./magic.js";
import { decodeText, markedUtf16 } from "./text.js";

/** A place in the code, under the names of one side of a mapping. */
export interface Place {
  className: string;
  member?: string;
  file?: string;
  line?: number;
  /** Set for a method that R8 made, which nobody wrote. */
  isMadeUp?: boolean;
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
  /** R8's notes on the row, as JSON after a "#". */
  comments: string;
}

const CLASS_LINE = /^(\S.*?) -> (\S.*):\s*$/;
const MEMBER_LINE =
  /^\s+(?:(\d+):(\d+):)?([^\s#]\S*) ([^(]+?)(?:\((.*)\))?(?::(\d+)(?::(\d+))?)? -> (\S.*?)\s*$/;
const SOURCE_FILE = /^\s*#\s*\{.*"fileName"\s*:\s*"([^"]+)"/m;
const MADE_BY_R8 = /"com\.android\.tools\.r8\.(outline|synthesized)"/;
const CALL_SITE = /"com\.android\.tools\.r8\.outlineCallsite".*"positions"\s*:\s*\{([^}]*)/;
const LINE_FEED = 0x0a;
const SPACE = 0x20;
const HASH = 0x23;

/** R8's or ProGuard's mapping.txt. */
export class Mapping {
  readonly bytes: Buffer;
  private readonly byObfuscated = new Map<string, MappedClass>();
  private readonly byOriginal = new Map<string, MappedClass>();

  constructor(file: Buffer) {
    const impostor = file.length > 0 && describeImpostor(file);
    if (impostor) throw new UnreadableError(impostor);
    const hasMark = markedUtf16(file) !== undefined || file[0] === 0xef;
    const needsDecoding = hasMark || !file.subarray(0, -1).includes(LINE_FEED);
    const bytes = (this.bytes = needsDecoding ? Buffer.from(decodeText(file).replace(/\r\n?/g, "\n")) : file);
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

  get isEmpty(): boolean {
    return this.byObfuscated.size === 0;
  }

  className(obfuscated: string): string {
    return this.byObfuscated.get(obfuscated)?.original ?? obfuscated;
  }

  /** The methods that a stack frame can stand for. It has no descriptor, and may have no line. */
  restoreFrame({ className, member: method, line }: Place): Place[] {
    const mapped = this.byObfuscated.get(className);
    const named = mapped ? this.membersNamed(mapped, method, true) : [];
    const atLine = named.filter((it) => covers(it, line));
    if (named.length === 0) return [{ className: this.className(className), member: method, line }];
    return (atLine.length > 0 ? atLine : named).map((member) => ({
      ...originalNameOf(member.original, this.className(className)),
      line: atLine.length > 0 && line !== undefined ? originalLine(member, line) : undefined,
    }));
  }

  /** Whether R8 made this static method up, to hold code that it took out of the methods that call it. */
  isOutline(place: Place, descriptor: string): boolean {
    const mapped = this.byObfuscated.get(place.className);
    if (!mapped) return false;
    const rows = this.membersNamed(mapped, place.member, true);
    const own = this.findMembers(mapped, place, descriptor, place.line);
    // A lambda's class is made up too, but its rows say whose code it holds.
    return own.length > 0
      ? own.every((it) => MADE_BY_R8.test(it.comments))
      : rows.length === 0 && MADE_BY_R8.test(this.headOf(mapped));
  }

  /** The position that stands in a caller for one in the outline that it calls at `place`. */
  positionInCaller(place: Place, descriptor: string, inOutline: number): number | undefined {
    const mapped = this.byObfuscated.get(place.className);
    const rows = mapped ? this.findMembers(mapped, place, descriptor, place.line) : [];
    const table = CALL_SITE.exec(rows.map((it) => it.comments).join("\n"))?.[1] ?? "";
    const pairs = [...table.matchAll(/"(\d+)"\s*:\s*(\d+)/g)].map(([, from, to]) => ({
      from: Number(from),
      to: Number(to),
    }));
    return pairs.sort((a, b) => a.from - b.from).findLast(({ from }) => from <= inOutline)?.to;
  }

  /** Where the code at `place` was written. For inlined code, the method that it came from and then its callers. */
  restore(place: Place, descriptor: string | undefined, pc: number | undefined): NonEmpty<Place> {
    const mapped = this.byObfuscated.get(place.className);
    if (!mapped) return [place];
    const position = place.line ?? pc;
    const [first, ...callers] =
      descriptor === undefined ? [] : this.findMembers(mapped, place, descriptor, position);
    const placeOf = (row: MappedMember | undefined): Place => {
      const { className, member } = originalNameOf(row?.original ?? place.member, mapped.original);
      const line = row?.range && position !== undefined ? originalLine(row, position) : place.line;
      const isMadeUp = MADE_BY_R8.test(row?.comments ?? "");
      return {
        className,
        member,
        file: this.sourceFile(className, place),
        line: line || undefined,
        isMadeUp,
      };
    };
    return [placeOf(first), ...callers.map(placeOf)];
  }

  private findMembers(
    mapped: MappedClass,
    place: Place,
    descriptor: string,
    position: number | undefined,
  ): MappedMember[] {
    const isMethod = descriptor.startsWith("(");
    const named = this.membersNamed(mapped, place.member, isMethod);
    const restoreType = (type: string): string => type.replace(/^[^[]+/, (name) => this.className(name));
    const type = restoreType(resultType(descriptor));
    const parameters = isMethod ? parameterTypes(descriptor).map(restoreType).join(",") : undefined;
    const hasSignature = (member: MappedMember): boolean =>
      member.type === type && member.parameters === parameters;

    // Rows that share a range are one stack of inlined calls, the innermost first. Overloads that share
    // a name are given ranges of their own.
    const stack = named.filter((it) => covers(it, position));
    // ProGuard keeps the source's lines, so there a range can recur in another overload.
    const end = stack.findIndex((member, index) => index > 0 && !member.originalRange);
    if (stack.length > 0) return end < 0 ? stack : stack.slice(0, stack[0]?.originalRange ? end + 1 : 1);
    const unranged = named.findLast(hasSignature) ?? (isOneMethod(named) ? named.at(-1) : undefined);
    return unranged ? [{ ...unranged, range: undefined }] : [];
  }

  private membersNamed(mapped: MappedClass, name: string | undefined, isMethod: boolean): MappedMember[] {
    return this.membersOf(mapped).filter(
      (it) => it.obfuscated === name && (it.parameters !== undefined) === isMethod,
    );
  }

  private readonly membersOf = memoised(({ start, end }: MappedClass) => {
    const members: MappedMember[] = [];
    for (const line of this.bytes.toString("utf8", start, end).split("\n")) {
      const [, from, to, type, original, parameters, first, last = first, obfuscated] =
        MEMBER_LINE.exec(line) ?? [];
      const previous = members.at(-1);
      if (type && original && obfuscated) {
        const range = rangeOf(from, to);
        const originalRange = rangeOf(first, last);
        members.push({ obfuscated, original, type, parameters, range, originalRange, comments: "" });
      } else if (previous) previous.comments += line;
    }
    return members;
  });

  /** The comments on the class itself. */
  private headOf({ start, end }: MappedClass): string {
    return /^(\s*#.*)*/.exec(this.bytes.toString("utf8", start, Math.min(end, start + 1024)))?.[0] ?? "";
  }

  /** R8 replaces every file name in the dex, and records the real one unless the class's name implies it. */
  private sourceFile(className: string, place: Place): string {
    const mapped = this.byOriginal.get(className);
    const recorded = mapped && SOURCE_FILE.exec(this.headOf(mapped))?.[1];
    if (recorded) return recorded;
    const isKept = className === this.className(place.className) && /\.(java|kt)$/.test(place.file ?? "");
    return isKept && place.file ? place.file : `${/([^.$]+)[^.]*$/.exec(className)?.[1] ?? className}.java`;
  }
}

function originalNameOf(name: string | undefined, ownClass: string): Place {
  return { className: packageOf(name ?? "") || ownClass, member: name && simpleName(name) };
}

function covers({ range }: MappedMember, position: number | undefined): boolean {
  return range !== undefined && position !== undefined && range[0] <= position && position <= range[1];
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
