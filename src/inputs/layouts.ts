import type { ZipEntry } from "../readers/zip/directory.js";

/** "jar" stands for any archive without a layout of its own, such as a zip, a war or a set of splits. */
export type ArchiveKind = "jar" | "aar" | "apk" | "aab";

export type Role = "class" | "dex" | "archive" | "asset" | "manifest" | "bundle-manifest" | TextRole;

/** Text that names code which nothing calls. Only the call graph needs it. */
export type TextRole = "resource" | "resource-table" | "keep-rules";

/** Stands for a module's name. */
export const UNLOADED = "/unloaded";
export const MANIFEST = "AndroidManifest.xml";
export const BUNDLE_MANIFEST = "base/manifest/AndroidManifest.xml";
export const BUNDLE_MAPPING = "BUNDLE-METADATA/com.android.tools.build.obfuscation/proguard.map";

/** Android ignores a multi-release jar's versions, and macOS side files only look like what they describe. */
const IGNORED = /(^|\/)(META-INF\/versions\/|__MACOSX\/|\._[^/]*$|module-info\.class$)/;

/** Nearly every entry is one, and it takes a single pattern to tell. */
const ORDINARY_CLASS = /^[a-z][\w$]*\/[\w$/]+\.class$/;

/** Media, native code, sources, documents and translations, and what only build tools read. */
const NO_RESOURCE = new RegExp(
  [
    /\/$|\.(png|jpe?g|webp|gif|svg|ico|[ot]tf|woff2?|mp[34]|ogg|wav|webm|pdf|gz|so|dll|dylib|jnilib|exe)$/,
    /\.(class|dex|jar|aar|zip|apk|java|kt|groovy|scala|aidl|proto|html?|md|css|map|pom|kotlin_\w+|kn[mt]|prof[m]?|pro)$/,
    /(^|\/)(AndroidManifest\.xml|pom\.xml|(R|public|api|baseline-prof)\.txt|(LICEN[CS]E|NOTICE|README|CHANGE)[^/]*)$/,
    /(^|\/)(BUNDLE-METADATA|OSGI-INF|META-INF\/(maven|native-image|gradle-plugins|com|sisu|plexus))\//,
    /(^|\/)values-(b\+[\w+]+|[a-z]{2}(-r[a-z]{2})?)\//,
    /(^|\/)META-INF\/[^/]*\.(MF|SF|RSA|DSA|EC|LIST|version)$/,
  ]
    .map((it) => it.source)
    .join("|"),
  "i",
);
/** A folder can hold anything, such as reports that name classes. So there a resource must look like one. */
const LOOSE_RESOURCE = /(^|\/)(META-INF\/services|res|assets|resources|classes)\/|\.properties$/;

const RESOURCE: [RegExp, Role] = [/./, "resource"];
const KEEP_RULES: [RegExp, Role] = [
  /(^|\/)(proguard\.txt|META-INF\/(proguard|com\.android\.tools)\/.*[^/])$/,
  "keep-rules",
];
const LOOSE: [RegExp, Role][] = [
  [/(^|\/)assets\/.*\.(apk|jar|dex|zip)$/i, "asset"],
  [/\.class$/i, "class"],
  [/\.dex$/i, "dex"],
  [/\.(jar|aar|zip|war|apk|aab|apks|xapk|apkm)$/i, "archive"],
  KEEP_RULES,
  RESOURCE,
];
const ASSET: [RegExp, Role] = [/^assets\/.*\.(apk|jar|dex|zip)$/i, "asset"];

/** The first pattern that matches an entry's name gives its role. */
const LAYOUTS: Record<ArchiveKind, [RegExp, Role][]> = {
  jar: LOOSE,
  aar: [
    [/^(classes|libs\/.*)\.jar$/i, "archive"],
    [/^AndroidManifest\.xml$/, "manifest"],
    ASSET,
    KEEP_RULES,
    [/^(res|assets)\//, "resource"],
  ],
  apk: [
    [/^classes\d*\.dex$/, "dex"],
    [/^AndroidManifest\.xml$/, "manifest"],
    ASSET,
    [/^resources\.arsc$/, "resource-table"],
    RESOURCE,
  ],
  aab: [
    [/^[^/]+\/dex\/classes\d*\.dex$/, "dex"],
    [/^[^/]+\/manifest\/AndroidManifest\.xml$/, "bundle-manifest"],
    [/^[^/]+\/assets\/.*\.(apk|jar|dex|zip)$/i, "asset"],
    [/^[^/]+\/resources\.pb$/, "resource-table"],
    RESOURCE,
  ],
};

export function isText(role: Role | undefined): role is TextRole {
  return role === "resource" || role === "resource-table" || role === "keep-rules";
}

function firstMatch(layout: [RegExp, Role][], path: string): Role | undefined {
  const role = layout.find(([pattern]) => pattern.test(path))?.[1];
  return IGNORED.test(path) || (role === "resource" && NO_RESOURCE.test(path)) ? undefined : role;
}

/** The role of a file that was found in a folder or by a glob. */
export function roleOfFile(path: string): Role | undefined {
  const role = firstMatch(LOOSE, path);
  return role === "resource" && !LOOSE_RESOURCE.test(path) ? undefined : role;
}

export function roleOfEntry(kind: ArchiveKind, name: string): Role | undefined {
  if (kind === "jar" && ORDINARY_CLASS.test(name)) return "class";
  return firstMatch(LAYOUTS[kind], name);
}

/** What takes all of an archive's entries to know. */
export interface ArchiveOutline {
  kind: ArchiveKind;
  hasMapping: boolean;
  /** Whether it has the compiled resources of a whole app. */
  hasResourceTable?: boolean;
  /** For an APK: its dex files that Android does not load. */
  unloadedDex?: string[];
}

export function outlineOf(fileName: string, entries: readonly ZipEntry[]): ArchiveOutline {
  const kind = kindOf(fileName, entries);
  const hasMapping = kind === "aab" && entries.some((entry) => entry.name === BUNDLE_MAPPING);
  const hasResourceTable =
    kind !== "jar" && entries.some(({ name }) => /^(resources\.arsc|base\/resources\.pb)$/.test(name));
  return {
    kind,
    hasMapping,
    hasResourceTable,
    unloadedDex: kind === "apk" ? unloadedDexIn(entries) : undefined,
  };
}

/** ART asks for classes.dex, classes2.dex and so on, and stops at the first that is absent. */
function unloadedDexIn(entries: readonly ZipEntry[]): string[] {
  const names = new Set(
    entries.map((entry) => entry.name).filter((name) => roleOfEntry("apk", name) === "dex"),
  );
  let number = 1;
  while (names.delete(`classes${number === 1 ? "" : number}.dex`)) number++;
  return [...names];
}

/** The part of an APK or AAB that an entry is in, unless that is the base. */
export function moduleOfEntry({ kind, unloadedDex }: ArchiveOutline, name: string): string | undefined {
  if (kind !== "aab") return unloadedDex?.includes(name) ? UNLOADED : undefined;
  return /^(?!base\/)([^/]+)\/(dex|manifest)\//.exec(name)?.[1];
}

/** By contents where they tell, because vendors rename their archives. Otherwise by extension. */
function kindOf(fileName: string, entries: readonly ZipEntry[]): ArchiveKind {
  const has = (name: string): boolean => entries.some((entry) => entry.name === name);
  const extension = /\.(\w+)$/.exec(fileName)?.[1]?.toLowerCase();
  if (extension === "jar" && !has("classes.jar")) return "jar";
  if (has(BUNDLE_MANIFEST)) return "aab";
  if (has(MANIFEST)) {
    if (has("classes.dex")) return "apk";
    if (has("classes.jar") || extension === "aar") return "aar";
    return extension === "apk" ? "apk" : "jar";
  }
  // Without its manifest, an APK or AAB that has its code is damaged. Anything else is a renamed zip.
  if (extension === "apk" && has("classes.dex")) return "apk";
  return extension === "aab" && has("base/dex/classes.dex") ? "aab" : "jar";
}

/** Tells an archive's entries apart, in the one word that the index has for it. */
export function positionOf({ offset }: ZipEntry): number {
  return offset | 0;
}

export interface Selected {
  entry: ZipEntry;
  role: Role;
}

/** The entries worth reading. A repeated entry is read once, unless its contents differ. */
export function selectEntries(kind: ArchiveKind, entries: readonly ZipEntry[], isApp: boolean): Selected[] {
  const wantsTexts = isApp || kind === "apk" || kind === "aab";
  const selected: Selected[] = [];
  // By checksum, because hashing every name would cost more than all the rest.
  const firstByChecksum = new Map<number, string>();
  const laterRepeats = new Set<string>();
  for (let index = 0, entry; (entry = entries[index]); index++) {
    const role = roleOfEntry(kind, entry.name);
    if (role === undefined || (isText(role) && !wantsTexts)) continue;
    const first = firstByChecksum.get(entry.crc);
    if (first === undefined) {
      firstByChecksum.set(entry.crc, entry.name);
    } else {
      const repeat = `${entry.crc} ${entry.name}`;
      if (first === entry.name || laterRepeats.has(repeat)) continue;
      laterRepeats.add(repeat);
    }
    selected.push({ entry, role });
  }
  return selected;
}
