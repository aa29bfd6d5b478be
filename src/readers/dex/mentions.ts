import { Access } from "../../code/access.js";
import { Flag } from "../../code/index-rows.js";
import { internalName } from "../../code/names.js";
import { memoised } from "../../collections.js";
import { MAPS_PACKAGES } from "../../platform/maps.js";
import { ByteSearch } from "../byte-search.js";
import type { IndexWriter } from "../index-writer.js";
import type { ClassDefinition } from "./class-definition.js";
import { forEachInstruction, tryRowsOf } from "./code-item.js";
import { type DexFile, NO_INDEX } from "./dex-file.js";
import { callSiteValues } from "./instructions.js";
import { namesItem, Op } from "./opcodes.js";
import { type Value, ValueType } from "./values.js";

const MAPS = new ByteSearch(MAPS_PACKAGES.map((name) => `L${internalName(name)}/`));

const SIGNATURE = "Ldalvik/annotation/Signature;";

interface Text {
  names: number[];
  namesLibrary: boolean;
  namesGap: boolean;
}
const NOTHING: Text = { names: [], namesLibrary: false, namesGap: false };

/** Finds what the classes of a dex file mention. They share their strings, so each is looked at once. */
export class Mentions {
  private mayMatter = false;
  private classNumber = 0;
  /** For each method: the number of the last class that has named it. */
  private readonly lastUsers: Int32Array;
  private readonly texts: (Text | undefined)[];

  constructor(
    private readonly dex: DexFile,
    private readonly index: IndexWriter,
  ) {
    this.texts = new Array<undefined>(dex.strings.count).fill(undefined);
    this.lastUsers = new Int32Array(dex.methods.count);
  }

  /** Returns whether the class may matter to a rule. */
  note(definition: ClassDefinition): boolean {
    const { dex, index } = this;
    const { superclass, annotations } = definition;
    this.classNumber++;
    this.mayMatter = this.type(definition.type).namesLibrary;
    if (superclass !== NO_INDEX) this.type(superclass);
    for (const type of definition.interfaces) this.type(type);
    index.endSupertypes();
    for (const field of definition.fields) this.field(field.index);
    for (const { index: method, accessFlags, code } of definition.methods) {
      this.method(method);
      if (accessFlags & Access.native) index.flags |= Flag.hasNative;
      if (code === 0) continue;
      forEachInstruction(dex, code, this.instruction);
      for (const { type } of tryRowsOf(dex, code)) if (type !== NO_INDEX) this.type(type);
    }
    for (const it of definition.staticValues) this.value(it);
    annotations.ofClass.forEach(this.annotation);
    for (const ofMembers of [annotations.ofFields, annotations.ofMethods])
      for (const all of ofMembers.values()) all.forEach(this.annotation);
    return this.mayMatter;
  }

  private readonly instruction = (opcode: number, at: number): void => {
    if (!namesItem(opcode)) return;
    const { dex } = this;
    const index = dex.u16(at + 2);
    if (opcode <= Op.constStringJumbo) this.string(opcode === Op.constString ? index : dex.u32(at + 2));
    else if (opcode < Op.fillArrayData) this.type(index);
    else if (opcode < Op.invoke) this.field(index);
    else if (opcode < Op.unary) this.method(index);
    else if (opcode < Op.invokeCustom) this.proto(dex.u16(at + 6));
    else if (opcode < Op.constMethodHandle) for (const it of callSiteValues(dex, index)) this.value(it);
    else if (opcode === Op.constMethodHandle) this.methodHandle(index);
    else this.proto(index);
  };

  /** An annotation's strings name nothing, unless they are the parts of a generic signature. */
  private readonly annotation = (it: Value): void => {
    this.value(it, it.children.length > 0 && this.dex.descriptor(it.index) === SIGNATURE);
  };

  private value({ type, index, children }: Value, withStrings = true): void {
    if (type === ValueType.String && withStrings) this.string(index);
    else if (type === ValueType.Type || type === ValueType.Annotation) this.type(index);
    else if (type === ValueType.Enum) this.field(index);
    else if (type === ValueType.MethodType) this.proto(index);
    else if (type === ValueType.MethodHandle) this.methodHandle(index);
    for (const it of children) this.value(it, withStrings);
  }

  private methodHandle(index: number): void {
    const { isField, member } = this.dex.methodHandleItem(index);
    if (isField) this.field(member);
    else this.method(member);
  }

  private field(index: number): void {
    const at = this.dex.fields.offsetOf(index);
    if (this.hasCheckedMembers(this.type(this.dex.u16(at)))) this.mayMatter ||= this.isGapField(index);
    this.type(this.dex.u16(at + 2));
  }

  private method(index: number): void {
    const { dex } = this;
    const at = dex.methods.offsetOf(index);
    if (this.lastUsers[index] === this.classNumber) return;
    this.lastUsers[index] = this.classNumber;
    if (this.hasCheckedMembers(this.type(dex.u16(at)))) this.mayMatter ||= this.isGapMethod(index);
    this.proto(dex.u16(at + 2));
    this.methodName(dex.u32(at + 4));
  }

  /** It can name no class, but it can be that of a method which loads one. */
  private methodName(string: number): void {
    const { dex, index } = this;
    const at = dex.u32(dex.strings.offsetOf(string));
    // Those names are ASCII and short, so their length is one byte, and counts bytes.
    index.mention(index.numberOfLookup(dex.view, at + 1, at + 1 + dex.view.getUint8(at)));
  }

  private hasCheckedMembers(owner: Text): boolean {
    return owner.namesLibrary || this.index.prefilter.libraries.checksJava;
  }

  private readonly isGapField = memoised((index: number) =>
    this.index.prefilter.isGap(this.dex.field(index)),
  );
  private readonly isGapMethod = memoised((index: number) =>
    this.index.prefilter.isGap(this.dex.method(index)),
  );

  private proto(index: number): void {
    const { dex } = this;
    const at = dex.protos.offsetOf(index);
    this.type(dex.u32(at + 4));
    const parameters = dex.u32(at + 8);
    const count = parameters === 0 ? 0 : dex.u32(parameters);
    dex.spend(count);
    for (let which = 0; which < count; which++) this.type(dex.u16(parameters + 4 + 2 * which));
  }

  private type(index: number): Text {
    const string = this.dex.typeStringIndex(index);
    const text = (this.texts[string] ??= this.read(string, true));
    this.mention(text);
    return text;
  }

  private string(index: number): void {
    this.mention((this.texts[index] ??= this.read(index, false)));
  }

  private mention({ names, namesGap }: Text): void {
    this.mayMatter ||= namesGap;
    for (let which = 0; which < names.length; which++) this.index.mention(names[which] ?? -1);
  }

  private read(string: number, isType: boolean): Text {
    const { dex, index } = this;
    const { bytes, view } = dex;
    const [start, end] = dex.stringRange(string);
    // A class's name can have any character, where a word in a text cannot.
    const isClass = bytes[start] === 0x4c && bytes[end - 1] === 0x3b;
    const names = isClass ? [index.numberOf(view, start + 1, end - 1)] : [];
    if (!isClass || !isType) index.forEachNameIn(view, start, end, (name) => names.push(name));
    index.usesMaps ||= names.length > 0 && MAPS.occurIn(view, start, end);
    const { prefilter } = index;
    const namesLibrary = prefilter.names.occurIn(view, start, end);
    const namesGap =
      ((namesLibrary || (isType && prefilter.libraries.checksJava)) &&
        prefilter.namesGap(dex.string(string))) ||
      prefilter.mayBeClassName(view, start, end);
    return names.length > 0 || namesLibrary || namesGap ? { names, namesLibrary, namesGap } : NOTHING;
  }
}
