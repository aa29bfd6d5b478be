// The faults of types. For most, Android refuses a whole class when it is first used, although the code at fault may never run.
import { Access } from "../code/access.js";
import { type Subject, typesOf } from "../code/flow-queries.js";
import { Flow } from "../code/flow.js";
import {
  type Body,
  type Instruction,
  isFieldAccess,
  isInvoke,
  isMethod,
  isStaticOp,
  isTypeUse,
  type Member,
} from "../code/model.js";
import { elementClass, resultType } from "../code/names.js";
import { getOrAdd, groupBy, lazy, memoised, type NonEmpty } from "../collections.js";
import { isJavaName } from "../platform/java.js";
import { levelsIn } from "../platform/levels.js";
import { type AppClass, methodAt, type Site } from "../program/app-class.js";
import type { Hierarchy, Signature } from "../program/hierarchy.js";
import type { ReferenceKind } from "../report-types.js";
import { type Conversion, type Conversions, conversionsIn, isSerialising } from "./conversions.js";
import { inheritanceErrors } from "./inheritance.js";
import { type LinkError, type Linking, siteAt } from "./link-error.js";
import { type Losses, lostInterfaceErrors, type Origin } from "./lost-interfaces.js";

const OBJECT = "java.lang.Object";

/** From targetSdk 30, these API levels check a result's type even where they cannot load it. */
const STRICT_RETURNS = { min: 30, max: 32 };
/** These refuse a field that is used through a class which cannot load. */
const STRICT_FIELDS = { min: 25, max: 33 };

export function verify(classes: readonly AppClass[], linking: Linking): LinkError[] {
  const { program } = linking;
  const verifier = new Verifier(linking);
  const loadable = classes.filter((it) => !verifier.absentSupertypeOf(it.name));
  const errors = loadable.flatMap((it) => [...inheritanceErrors(it, linking), ...verifier.errorsIn(it)]);
  const sites = loadable.flatMap((it) => program.sites.get(it) ?? []);
  return [...lostInterfaceErrors(sites, verifier, linking), ...errors];
}

class Verifier implements Losses {
  readonly conversions = new Map<string, Origin[]>();
  private readonly asBuilt: Hierarchy;
  /** The classes that are absent, and their subtypes. */
  private readonly unloadable: Set<string>;

  constructor(private readonly linking: Linking) {
    const { program, hierarchy } = linking;
    this.asBuilt = program.asBuilt;
    const absent = [...program.targets()].filter((it) => hierarchy.isAbsent(it));
    this.unloadable = new Set([...absent, ...Array.from(program.index.subtypesOf(absent), (it) => it.name)]);
  }

  /** For an array, that of its element. */
  absentSupertypeOf(type: string): string | undefined {
    const name = type.endsWith("]") ? type.slice(0, type.indexOf("[")) : type;
    return this.unloadable.has(name) ? this.linking.hierarchy.absentSupertypeOf(name) : undefined;
  }

  /** A class that is absent loses nothing. It has an error of its own. */
  readonly lostBy = memoised((name: string): string[] => {
    if (!this.linking.involvesAndroid(name) || this.absentSupertypeOf(name)) return [];
    const { device, hierarchy } = this.linking;
    const { all } = hierarchy.supertypesOf(name);
    const isLost = (it: string): boolean =>
      !all.has(it) || (hierarchy.isAndroids(name) && device.isRenamed(it));
    return [...this.asBuilt.supertypesOf(name).all].filter(isLost);
  });

  errorsIn(owner: AppClass): LinkError[] {
    const { program, hierarchy } = this.linking;
    const all = program.sites.get(owner) ?? [];
    const isAffected = (name: string): boolean => this.lostBy(name).length > 0 || this.unloadable.has(name);
    if (!isAffected(owner.name) && !all.some((it) => isAffected(it.target))) return [];
    const byMember = groupBy(all, (it) => it.from);
    return [...byMember].flatMap(([from, sites]) => {
      if (!from || !isMethod(from)) return [];
      const isSuspect = (name: string): boolean =>
        this.lostBy(name).length > 0 ||
        (this.absentSupertypeOf(name) !== undefined &&
          (!hierarchy.isAbsent(name) || this.checksResultOf(from)));
      if (!isSuspect(owner.name) && !sites.some((it) => isSuspect(it.target))) return [];
      const method = methodAt({ owner, from });
      const found = method && conversionsIn(owner, method, program);
      return found ? this.errorsAmong(found, { className: owner.name, method }, sites) : [];
    });
  }

  private errorsAmong({ body, all }: Conversions, subject: Subject, sites: NonEmpty<Site>): LinkError[] {
    const [{ owner }] = sites;
    const verified = lazy(
      () => new Flow(body, (_, index) => (this.stopsAt(index, body, all) ? "throws" : undefined)),
    );
    return all.flatMap((conversion) => {
      const { it, index, operand, from, to } = conversion;
      const siteOf = (target: string, kind: ReferenceKind): Site =>
        sites.find((site) => site.pc === it.pc && site.target === target) ??
        siteAt({ owner, method: subject.method, body, it }, kind, target);
      for (const lost of this.lostBy(from))
        if (this.asBuilt.supertypesOf(to).all.has(lost))
          getOrAdd(this.conversions, lost, () => []).push({ site: siteOf(to, "used-type"), object: from });
      const error = this.faultOf(conversion, subject.method);
      if (!error || !typesOf(verified(), subject, index, operand).includes(from)) return [];
      const site = siteOf(this.absentSupertypeOf(from) ?? to, it.op === "cast" ? "cast" : "used-type");
      return { site, object: from, ...error };
    });
  }

  private faultOf(
    { it, operand, from, to }: Conversion,
    method: Member,
  ): Omit<LinkError, "site"> | undefined {
    const { hierarchy } = this.linking;
    const refused = { exception: "VerifyError", when: "initialised" } as const;
    if (this.absentSupertypeOf(from)) {
      if (it.op === "return" && this.checksResultOf(method))
        return { ...refused, fault: "returns-absent", levels: levelsIn(STRICT_RETURNS) };
      const isFieldOfIt =
        (it.op === "get" || it.op === "put") && operand === 0 && !this.absentSupertypeOf(to);
      return isFieldOfIt
        ? { ...refused, fault: "field-of-absent", levels: levelsIn(STRICT_FIELDS) }
        : undefined;
    }
    if (!this.lostBy(from).includes(to)) return undefined;
    if (isJavaName(to)) {
      // The app's own code can hold the object without using it as that type. The JDK takes it in order to.
      const isUsed =
        it.op === "cast" ||
        (isInvoke(it) && !hierarchy.isApps(it.subject.owner) && !hierarchy.isAndroids(it.subject.owner));
      const exception = exceptionOfWrongType(it);
      return isUsed ? { fault: "lost-jdk-interface", exception, when: "executed" } : undefined;
    }
    // A method that only Object declares is called on that, whichever class the instruction names.
    const isOfObject =
      operand === 0 &&
      it.op === "invoke-virtual" &&
      (this.asBuilt.resolve(it.subject)?.owner.name ?? OBJECT) === OBJECT;
    return it.op === "cast" || isOfObject || this.asBuilt.hasFlag(to, Access.interface)
      ? undefined
      : { ...refused, fault: "lost-superclass" };
  }

  /** The verifier does not go on past an instruction that cannot resolve. One that passes or stores an absent class as another is such. */
  private stopsAt(index: number, { instructions }: Body, conversions: readonly Conversion[]): boolean {
    const it = instructions[index];
    if (it && isTypeUse(it)) return this.absentSupertypeOf(elementClass(it.subject) ?? "") !== undefined;
    if (!it || (!isInvoke(it) && !isFieldAccess(it))) return false;
    const isPassed = ({ index: at, operand, from, to }: Conversion): boolean =>
      at === index &&
      (operand > 0 || isStaticOp(it.op)) &&
      this.absentSupertypeOf(from) !== undefined &&
      !this.acceptsAnything(to);
    return this.absentSupertypeOf(it.subject.owner) !== undefined || conversions.some(isPassed);
  }

  private checksResultOf({ descriptor }: Signature): boolean {
    const isStrict = (this.linking.program.app?.targetSdk ?? 0) >= STRICT_RETURNS.min;
    return isStrict && descriptor.endsWith(";") && !this.acceptsAnything(resultType(descriptor));
  }

  /** Whether it is Object or an interface that is there. A type of the framework counts as one. */
  private acceptsAnything(type: string): boolean {
    const { hierarchy } = this.linking;
    if (this.absentSupertypeOf(type)) return false;
    if (type.endsWith("]")) return type.startsWith("java.lang.Object[");
    return type === OBJECT || !hierarchy.classNamed(type) || hierarchy.hasFlag(type, Access.interface);
  }
}

function exceptionOfWrongType(it: Instruction): string {
  if (it.op === "cast") return "ClassCastException";
  return isSerialising(it) ? "NotSerializableException" : "IncompatibleClassChangeError";
}
