import { Access, is } from "../code/access.js";
import type { ClassDef, Member, MemberReference } from "../code/model.js";
import { packageOf } from "../code/names.js";
import { addIfNew, groupBy, memoised, type NonEmpty } from "../collections.js";
import { AndroidClass } from "../platform/android-class.js";
import { isJavaName, javaClass } from "../platform/java.js";

export type Signature = Pick<Member, "name" | "descriptor">;

export interface Resolution {
  owner: ClassDef;
  /** Several, where several artifacts define the owner. */
  members: NonEmpty<Member>;
}

export interface Supertypes {
  /** The class itself, its superclasses, and then its interfaces. */
  all: ReadonlySet<string>;
  /** The first of `all`. The last of these is one that is not known. */
  superclasses: string[];
}

/** Where a hierarchy gets its classes from. */
export interface ClassLoader {
  /** Empty for an absent class, and for one of Java's or the framework's. */
  definitionsOf(name: string): readonly ClassDef[];
  /** Whether a class of this name is absent unless it has a definition. */
  mustDefine(name: string): boolean;
}

/** The work for a class grows with its supertypes. Real ones have a few dozen at most. */
export const MAX_SUPERTYPES = 256;

/** Says what a class's supertypes are and what a member resolves to, by the rules of the JVM's chapter 5. */
export class Hierarchy {
  /** It adds to `tooDeep` the classes whose supertypes it has had to cut off. */
  constructor(
    private readonly loader: ClassLoader,
    private readonly tooDeep: Set<string>,
  ) {}

  classNamed(name: string): ClassDef | undefined {
    return this.definitionsOf(name)[0];
  }

  /** Whether it is Android's copy of a library's class. */
  isAndroids(name: string): boolean {
    return this.classNamed(name)?.isAndroids === true && !isJavaName(name);
  }

  isApps(name: string): boolean {
    return this.classNamed(name)?.isAndroids === false;
  }

  /** False for a class that is not known. */
  hasFlag(name: string, flags: number): boolean {
    return ((this.classNamed(name)?.code.flags ?? 0) & flags) !== 0;
  }

  isAbsent(name: string): boolean {
    return !this.classNamed(name) && this.loader.mustDefine(name);
  }

  /** The class or supertype for want of which it cannot load. */
  absentSupertypeOf(name: string): string | undefined {
    for (const type of this.supertypesOf(name).all) if (this.isAbsent(type)) return type;
    return undefined;
  }

  readonly supertypesOf = memoised((start: string): Supertypes => {
    const all = new Set<string>();
    const isNew = (name: string): boolean => all.size <= MAX_SUPERTYPES && addIfNew(all, name);
    for (let it: string | undefined = start; it && isNew(it);) it = this.classNamed(it)?.code.superName;
    const superclasses = [...all];
    for (const type of all) for (const { code } of this.definitionsOf(type)) code.interfaces.forEach(isNew);
    if (all.size > MAX_SUPERTYPES) this.tooDeep.add(start);
    return { all, superclasses };
  });

  /** False only if the type is known to pass on nothing beyond what `declaredIn` finds. */
  mayHaveUnknown(type: string): boolean {
    const found = this.classNamed(type);
    return !found || (found instanceof AndroidClass && !found.hasKnownMembers);
  }

  declaredIn(type: string, { name, descriptor }: Signature): Resolution | undefined {
    const owner = this.classNamed(type);
    const named = owner && this.membersOf(type).get(name);
    const members = named?.filter((it) => it.descriptor === descriptor);
    return owner && members?.[0] && { owner, members: members as Resolution["members"] };
  }

  /** The member that an instruction names. */
  resolve(reference: MemberReference): Resolution | undefined {
    const own = this.declaredIn(reference.owner, reference);
    if (own ?? reference.name === "<init>") return own;
    for (const type of this.supertypesOf(reference.owner).all) {
      const found = this.declaredIn(type, reference);
      if (found) return found;
    }
    return undefined;
  }

  /** Whether it is certain that a class of Android's, or one that inherits from such, has no such member. */
  lacks(reference: MemberReference): boolean {
    const { owner, name } = reference;
    const searched = name === "<init>" ? [owner] : [...this.supertypesOf(owner).all];
    return (
      searched.some((it) => this.isAndroids(it)) &&
      !searched.some((it) => this.mayHaveUnknown(it)) &&
      !this.resolve(reference)
    );
  }

  /** What a virtual or a super call runs on this class: a class's method, or else the most specific defaults. */
  select(receiver: string, called: Signature, resolved?: Resolution): Resolution[] {
    const { all, superclasses } = this.supertypesOf(receiver);
    const overriding = (type: string): Resolution | [] => {
      const found = this.declaredIn(type, called);
      return found?.members.some((it) => !is(it, Access.static | Access.private)) ? found : [];
    };
    const inClasses = superclasses.flatMap(overriding);
    let selected = inClasses[0];
    if (resolved && !isVisibleToAll(resolved)) {
      // A method without a modifier is overridden only from its own package, or through a method that is.
      const overriders = inClasses.slice(
        0,
        inClasses.findIndex((it) => it.owner === resolved.owner),
      );
      selected = overriders.reduceRight(
        (overridden, it) =>
          isVisibleToAll(overridden) || packageOf(it.owner.name) === packageOf(overridden.owner.name)
            ? it
            : overridden,
        resolved,
      );
    }
    if (selected) return [selected];
    const inInterfaces = [...all].slice(superclasses.length).flatMap(overriding);
    return inInterfaces.filter(
      ({ owner }) =>
        !inInterfaces.some(
          (it) => it.owner !== owner && this.supertypesOf(it.owner.name).all.has(owner.name),
        ),
    );
  }

  /** Java's classes are here whatever their API levels. An app's copy of a javax class stands in for Android's. */
  private readonly definitionsOf = memoised((name: string): readonly ClassDef[] => {
    const found = name.startsWith("java.") ? [] : this.loader.definitionsOf(name);
    const ofJava = found.length === 0 && javaClass(name);
    return ofJava ? [ofJava] : found;
  });

  private readonly membersOf = memoised((name: string) => {
    const members = this.definitionsOf(name).flatMap(({ code }): Member[] => [
      ...code.methods,
      ...code.fields,
    ]);
    return groupBy(members, (it) => it.name);
  });
}

export function isVisibleToAll({ members }: Resolution): boolean {
  return members.some((it) => is(it, Access.public | Access.protected));
}
