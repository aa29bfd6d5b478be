import type { Member, MemberReference } from "../code/model.js";
import { getOrAdd, groupBy } from "../collections.js";
import { Access, is } from "../platform/access.js";
import { type PlatformClass, platformClass, platformMembers } from "../platform/classes.js";
import { isWatched } from "../platform/packages.js";
import { packageOf } from "../wording.js";
import { isAdded, type Loading, platformCopy } from "./loading.js";

/** A class's declarations, as its code and its facts both have them. */
export interface Declared {
  name: string;
  superName?: string;
  interfaces: readonly string[];
  flags: number;
  fields: readonly Member[];
  methods: readonly Member[];
}

export interface Resolution {
  owner: string;
  /** Several, where several artifacts define the owner. */
  members: [Member, ...Member[]];
}

export interface Lineage {
  /** The class, its superclasses, and then its interfaces. */
  types: ReadonlySet<string>;
  /** The first of `types`. The last of these is one that is not known. */
  superclasses: string[];
}

/** The work for a class grows with its supertypes. Real ones have a few dozen at most. */
export const MAX_SUPERTYPES = 256;

/**
 * Says which copy of a class loads, and what a member resolves to, by the rules of the JVM's chapter 5.
 * Without a loading it answers for the app as it was built, where its own copies win.
 */
export class Resolver {
  private readonly lineages = new Map<string, Lineage>();
  private readonly membersByName = new Map<string, Map<string, Member[]> | null>();

  constructor(
    private readonly packaged: (name: string) => Declared | undefined,
    private readonly onTooDeep: (name: string) => void,
    readonly loading?: Loading,
  ) {}

  fromPlatform(name: string): PlatformClass | undefined {
    if (this.loading) return platformCopy(name, this.loading);
    const found = platformClass(name);
    return found && !this.packaged(name) ? found : undefined;
  }

  fromApp(name: string): Declared | undefined {
    return this.loading && this.fromPlatform(name) ? undefined : this.packaged(name);
  }

  /** Undefined for an absent class, and for one of the JDK or the framework. */
  headerOf(name: string): Omit<Declared, "fields" | "methods"> | undefined {
    return this.fromApp(name) ?? this.fromPlatform(name);
  }

  /** Only a watched class is known to be. */
  isAbsent(name: string): boolean {
    return isWatched(name) && !this.headerOf(name) && !isAdded(name, this.loading ?? {});
  }

  /** The class or supertype for want of which it cannot load. */
  absentAbove(name: string): string | undefined {
    for (const type of this.lineageOf(name).types) if (this.isAbsent(type)) return type;
    return undefined;
  }

  lineageOf(name: string): Lineage {
    return getOrAdd(this.lineages, name, this.trace);
  }

  /** Whether its members are known. */
  isKnown(name: string): boolean {
    return this.membersOf(name) !== null;
  }

  declaredIn(owner: string, { name, descriptor }: Omit<MemberReference, "owner">): Resolution | undefined {
    const members = this.membersOf(owner)
      ?.get(name)
      ?.filter((it) => it.descriptor === descriptor);
    return members?.[0] && { owner, members: members as Resolution["members"] };
  }

  /** The member that an instruction names. */
  resolve(reference: MemberReference): Resolution | undefined {
    const own = this.declaredIn(reference.owner, reference);
    if (own ?? reference.name === "<init>") return own;
    for (const type of this.lineageOf(reference.owner).types) {
      const found = this.declaredIn(type, reference);
      if (found) return found;
    }
    return undefined;
  }

  /** What a virtual call runs on an object of this class: a class's method, or else the most specific defaults. */
  select(receiver: string, called: Omit<MemberReference, "owner">, resolved?: Resolution): Resolution[] {
    const { types, superclasses } = this.lineageOf(receiver);
    const overriding = (type: string): Resolution | [] => {
      const found = this.declaredIn(type, called);
      return found?.members.some((it) => !is(it, Access.static | Access.private)) ? found : [];
    };
    const inClasses = superclasses.flatMap(overriding);
    let selected = inClasses[0];
    if (resolved && !isVisibleToAll(resolved)) {
      // A method without a modifier is overridden only from its own package, or through a method that is.
      const below = inClasses.slice(
        0,
        inClasses.findIndex((it) => it.owner === resolved.owner),
      );
      selected = below.reduceRight(
        (above, it) => (isVisibleToAll(above) || packageOf(it.owner) === packageOf(above.owner) ? it : above),
        resolved,
      );
    }
    if (selected) return [selected];
    const inInterfaces = [...types].slice(superclasses.length).flatMap(overriding);
    return inInterfaces.filter(
      ({ owner }) =>
        !inInterfaces.some((it) => it.owner !== owner && this.lineageOf(it.owner).types.has(owner)),
    );
  }

  private membersOf(name: string): Map<string, Member[]> | null {
    return getOrAdd(this.membersByName, name, () => {
      const own = this.fromApp(name);
      const members = own
        ? [...own.methods, ...own.fields]
        : this.fromPlatform(name) && platformMembers(name);
      return members ? groupBy(members, (it) => it.name) : null;
    });
  }

  private readonly trace = (start: string): Lineage => {
    const types = new Set<string>();
    for (let it: string | undefined = start; it && !types.has(it) && types.size <= MAX_SUPERTYPES;) {
      types.add(it);
      const header = this.headerOf(it);
      it = header && (header.superName || "java.lang.Object");
    }
    const superclasses = [...types];
    for (const type of types)
      for (const it of this.headerOf(type)?.interfaces ?? []) if (types.size <= MAX_SUPERTYPES) types.add(it);
    if (types.size > MAX_SUPERTYPES) this.onTooDeep(start);
    return { types, superclasses };
  };
}

function isVisibleToAll({ members }: Resolution): boolean {
  return members.some((it) => is(it, Access.public | Access.protected));
}
