import escapeRegExp from "escape-string-regexp";
import { internalName } from "../code/names.js";
import { distinct, lazy } from "../collections.js";
import type { Check } from "../report-types.js";
import type { AndroidClass } from "./android-class.js";
import { APACHE } from "./apache.js";
import { javaClass } from "./java.js";
import { ORG_JSON } from "./json.js";
import type { Library, Providers } from "./library.js";
import { XML } from "./xml.js";

const LIBRARIES: Library[] = [APACHE, ORG_JSON, XML];

/** The libraries that a scan checks, and the questions that a name alone answers. */
export class Libraries {
  readonly packages: string[];
  readonly bundledPackages: string[];
  /** How the names end by which a bundled copy loads its own classes, in whatever package it is. */
  readonly providerNames: string[];
  private readonly inName: RegExp;
  private readonly inDescriptor: RegExp;
  readonly androidClasses = lazy(() => new Map(this.all.flatMap((it) => [...it.classes()])));

  constructor(
    readonly all: readonly Library[],
    readonly checksJava = false,
  ) {
    this.packages = all.flatMap((it) => it.packages);
    this.bundledPackages = all.flatMap((it) => it.bundledPackages);
    this.providerNames = all.flatMap((it) => Object.keys(it.providers?.needs ?? {}));
    const patterns = all.flatMap((library) => library.packages.map((it) => patternOf(it, library)));
    this.inName = new RegExp(`(?:^|\\.)(${anyOf(patterns)})\\.`);
    this.inDescriptor = new RegExp(anyOf(this.packages.map((it) => escapeRegExp(internalName(it)))));
  }

  /** Also for a relocated copy, which has a prefix before the package. */
  includes(className: string): boolean {
    return this.inName.test(className) && !className.startsWith("[");
  }

  mayOccurIn(descriptor: string): boolean {
    return this.inDescriptor.test(descriptor);
  }

  isClassName(text: string): boolean {
    const isCandidate =
      this.packageOf(text) !== undefined || this.providerNames.some((it) => text.endsWith(it));
    return isCandidate && /^[\w.]+\.[A-Z][\w$]*$/.test(text);
  }

  /** Undefined for a relocated class. */
  packageOf(className: string): string | undefined {
    const match = this.inName.exec(className);
    return match?.index === 0 ? match[1] : undefined;
  }

  isRelocated(className: string): boolean {
    return this.includes(className) && this.packageOf(className) === undefined;
  }

  /** Which of the packages that apps bundle these classes are in. */
  bundledPackagesOf(classNames: Iterable<string>): string[] {
    const found = new Set(Array.from(classNames, (it) => this.packageOf(it)));
    return this.bundledPackages.filter((it) => found.has(it));
  }

  libraryOf(className: string): Library | undefined {
    const name = this.inName.exec(className)?.[1];
    return name === undefined ? undefined : this.all.find((it) => it.packages.includes(name));
  }

  isDetachable(className: string): boolean {
    return this.libraryOf(className)?.isDetachable === true;
  }

  androidClass(name: string): AndroidClass | undefined {
    return this.androidClasses().get(name);
  }

  /** For a type of the rest of Android's API: the library's type that it extends. */
  typeImplementedBy(className: string): string | undefined {
    return this.all.map((it) => it.implementedBy?.[className]).find((it) => it !== undefined);
  }

  /** For a name by which a bundled copy loads a class of its own: that copy's package, and the rest of the name. */
  providerNamed(className: string): { providers: Providers; root: string; name: string } | undefined {
    const name = this.providerNames.find((it) => className.endsWith(it));
    const providers = name && this.all.find((it) => it.providers?.needs[name])?.providers;
    return providers ? { providers, root: className.slice(0, -name.length), name } : undefined;
  }
}

function anyOf(patterns: readonly string[]): string {
  return patterns.length > 0 ? patterns.join("|") : "(?!)";
}

/** Matches a package, unless a subpackage follows that is another library's. */
function patternOf(packageName: string, { subpackages }: Library): string {
  const own = subpackages?.[packageName];
  const unlessForeign = own ? `(?!\\.(?!(?:${own.join("|")})\\.)[^.]+\\.)` : "";
  return escapeRegExp(packageName) + unlessForeign;
}

export const ALL_LIBRARIES = new Libraries(LIBRARIES);

export function librariesFor(checks: readonly Check[]): Libraries {
  return new Libraries(
    LIBRARIES.filter((it) => checks.includes(it.id)),
    checks.includes("java"),
  );
}

/** Android's class of this name, whichever table has it. */
export function platformClass(name: string): AndroidClass | undefined {
  return ALL_LIBRARIES.androidClass(name) ?? javaClass(name);
}

/** Whether a device has the class only below API 28, or if the app declares the legacy library. */
export function isLegacyClass(name: string): boolean {
  return ALL_LIBRARIES.androidClass(name)?.isLegacy === true;
}

/** Three segments, as in com.alipay.sdk, are about what one vendor's product spans. */
export function sdkPackageOf(className: string): string {
  return (
    ALL_LIBRARIES.packageOf(className) ??
    /^[^.]+(?:\.[^.]*){0,2}(?=\.)/.exec(className)?.[0] ??
    "(default package)"
  );
}

/** The rules that stop R8 from removing or renaming what these packages need. */
export function keepRulesFor(packages: readonly string[]): string[] {
  return distinct(
    packages.flatMap((name) => (ALL_LIBRARIES.libraryOf(`${name}.`) ?? APACHE).advice.keepRules(name)),
  );
}

/** R8 takes an interface that only a Proxy implements for one without objects. */
export function proxyRule(interfaceName: string): string {
  return `-keep interface ${interfaceName}`;
}

/** The coordinates of the Maven module that has a class. */
export function moduleOf(className: string): string | undefined {
  return ALL_LIBRARIES.libraryOf(className)?.advice.modules.find(([pattern]) => pattern.test(className))?.[1];
}
