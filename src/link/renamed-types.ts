// R8 may rename a bundled class that Android's own API takes or returns. The app and Android then mean different types.
import { Access } from "../code/access.js";
import { type Instruction, isFieldAccess, isInvoke, isTypeUse, type Method } from "../code/model.js";
import { classesIn, elementClass } from "../code/names.js";
import { distinct, memoised } from "../collections.js";
import type { AppClass } from "../program/app-class.js";
import { originalName, type Program } from "../program/program.js";
import { absenceOf } from "./access.js";
import { type Conversion, conversionsIn } from "./conversions.js";
import { errorAt, type LinkError, type Linking, siteAt } from "./link-error.js";

export function renamedTypeErrors(linking: Linking): LinkError[] {
  const { program } = linking;
  const { index, libraries } = program;
  const takers = libraries.all.flatMap((it) => it.takenBy ?? []);
  if (takers.length === 0 || !program.artifacts.some((it) => it.hasDex)) return [];
  const originals = originalNamesIn(program);
  const exchanged = libraries.all.flatMap((it) => (it.takenBy ? [...it.classes().keys()] : []));
  const names = new Set([...takers, ...exchanged, ...originals.keys()]);
  const users = distinct([...names].flatMap((it) => index.mentioning(it))).filter(
    (it) => !program.bundled.has(it),
  );
  const check = new RenamingCheck(linking, originals, names);
  return users.flatMap((owner) => owner.code.methods.flatMap((method) => check.errorsIn(owner, method)));
}

/** What the mapping says: Android's name for each class that R8 has renamed. */
function originalNamesIn(program: Program): Map<string, string> {
  const originals = new Map<string, string>();
  for (const it of program.index.classes) {
    const original = originalName(it, program);
    if (original !== it.name && isExchanged(original, program)) originals.set(it.name, original);
  }
  return originals;
}

function isExchanged(name: string, { libraries }: Program): boolean {
  return libraries.libraryOf(name)?.takenBy !== undefined && libraries.androidClass(name) !== undefined;
}

class RenamingCheck {
  /** `names` are those of the types that app and Android exchange, as they are in the app and on Android. */
  constructor(
    private readonly linking: Linking,
    private readonly originals: ReadonlyMap<string, string>,
    private readonly names: ReadonlySet<string>,
  ) {}

  errorsIn(owner: AppClass, method: Method): LinkError[] {
    const { program } = this.linking;
    const body = program.index.bodyOf(owner, method);
    if (!body) return [];
    const at = { owner, method, body };
    const ofMembers = body.instructions.flatMap((it) => {
      if (!isInvoke(it) && !isFieldAccess(it)) return [];
      const { owner: target, descriptor } = it.subject;
      const isOfAndroid = target.startsWith("android.") && !this.isPackaged(target);
      if (!isOfAndroid || !classesIn(descriptor).some((name) => this.isUnknownToAndroid(name))) return [];
      const kind = isInvoke(it) ? "call" : "field-read";
      return errorAt(siteAt({ ...at, it }, kind, target, it.subject), "renamed-type", absenceOf(descriptor));
    });
    // Following a method's values is costly, and only one that names such a type can hold it.
    const namesAny = this.isNamedIn(method.descriptor) || body.instructions.some(this.isNamedBy);
    const conversions = namesAny ? conversionsIn(owner, method, program)?.all : undefined;
    const ofValues = (conversions ?? []).flatMap((conversion) => {
      const { it, from, to } = conversion;
      const exception = this.outcomeOf(conversion);
      if (!exception) return [];
      const source = program.libraries.typeImplementedBy(from) ?? from;
      const target = isExchanged(source, program) ? source : to;
      const site = siteAt({ ...at, it }, it.op === "cast" ? "cast" : "call", target);
      const when = exception === "VerifyError" ? "initialised" : "executed";
      return errorAt(site, "renamed-type", exception, { when });
    });
    return [...ofMembers, ...ofValues];
  }

  private readonly isNamedBy = (it: Instruction): boolean => {
    if (isTypeUse(it)) return this.names.has(elementClass(it.subject) ?? "");
    const isMemberUse = isInvoke(it) || isFieldAccess(it);
    return isMemberUse && (this.names.has(it.subject.owner) || this.isNamedIn(it.subject.descriptor));
  };

  private readonly isNamedIn = memoised((descriptor: string) =>
    classesIn(descriptor).some((it) => this.names.has(it)),
  );

  private outcomeOf({ it, from, to }: Conversion): string | undefined {
    const { program, hierarchy } = this.linking;
    const isAndroids = (name: string): boolean => isExchanged(name, program) && !this.isPackaged(name);
    const isFromAndroid = isAndroids(from) || this.isOnlyAndroids(from);
    const isRenamedCopyOfTarget = (name: string): boolean => this.originals.get(name) === to;
    const isMixedUp = isFromAndroid
      ? this.originals.has(to) || (this.isOnlyAndroids(from) && this.isUnknownToAndroid(to))
      : isAndroids(to) && [...hierarchy.supertypesOf(from).all].some(isRenamedCopyOfTarget);
    if (it.op === "cast") return isMixedUp ? "ClassCastException" : undefined;
    if (hierarchy.hasFlag(to, Access.interface))
      return isMixedUp && isInvoke(it) ? "IncompatibleClassChangeError" : undefined;
    // No class of Android's extends one of the app's, which shows the renaming even without a mapping.
    return isMixedUp || (isAndroids(from) && this.isUnknownToAndroid(to)) ? "VerifyError" : undefined;
  }

  /** Whether it is a type of Android's API whose objects no app makes, as the parser from Resources is. */
  private isOnlyAndroids(name: string): boolean {
    return this.linking.program.libraries.typeImplementedBy(name) !== undefined;
  }

  private isPackaged(name: string): boolean {
    return this.linking.program.index.definitionsOf(name).length > 0;
  }

  private isUnknownToAndroid(name: string): boolean {
    const { index, mappings, libraries } = this.linking.program;
    const [definition] = index.definitionsOf(name);
    if (!definition || mappings.get(definition.artifact)) return this.originals.has(name);
    return !/^(android|javax?)\./.test(name) && !libraries.androidClass(name);
  }
}
