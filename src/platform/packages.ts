export const LIBRARY_NAME = "org.apache.http.legacy";

export const HTTP = "org.apache.http";
export const CODEC = "org.apache.commons.codec";
export const LOGGING = "org.apache.commons.logging";

/** The packages that apps bundle too, and that a class loader must leave to the app's own loader. */
export const ROUTED_PACKAGES = [HTTP, CODEC, LOGGING];

/** A package only selects candidates. Whether Android has a class is decided by its whole name. */
export const WATCHED_PACKAGES = [
  ...ROUTED_PACKAGES,
  "android.net.http",
  "android.net.compatibility",
  "com.android.internal.http.multipart",
];

export const MAPS_PACKAGES = ["com.google.android.gms.maps", "com.google.android.libraries.maps"];

export const DEX_CLASS_LOADERS = [
  "dalvik.system.BaseDexClassLoader",
  "dalvik.system.DelegateLastClassLoader",
  "dalvik.system.DexClassLoader",
  "dalvik.system.InMemoryDexClassLoader",
  "dalvik.system.PathClassLoader",
];

/** Android's own loaders, and those by which Play services loads its own modules, never hold the app's classes. */
export function isSystemLoader(className: string): boolean {
  return /^(dalvik|com\.google\.android\.gms)\./.test(className);
}

const WATCHED_NAME = new RegExp(`^(?:${WATCHED_PACKAGES.join("|").replaceAll(".", "\\.")})(?=\\.)`);

const SDK_PACKAGE = /^[^.]+(?:\.[^.]*){0,2}(?=\.)/;

const INTERNAL_NAME = new RegExp(WATCHED_PACKAGES.join("|").replaceAll(".", "/"));

/** For a descriptor or a signature. */
export function mayNameWatched(text: string): boolean {
  return INTERNAL_NAME.test(text);
}

export function isWatched(className: string): boolean {
  return WATCHED_NAME.test(className);
}

/** Whether a string constant is a whole class name in a watched package. */
export function isWatchedClassName(text: string): boolean {
  return isWatched(text) && /^[\w.]+\.[A-Z][\w$]*$/.test(text);
}

export function watchedPackageOf(className: string): string | undefined {
  return WATCHED_NAME.exec(className)?.[0];
}

/** Three segments, as in com.alipay.sdk, are about what one vendor's product spans. */
export function sdkPackageOf(className: string): string {
  return watchedPackageOf(className) ?? SDK_PACKAGE.exec(className)?.[0] ?? "(default package)";
}

/** The routed packages that `text` covers whole, when a loader uses it as a prefix or a pattern. */
export function packagesRoutedBy(text: string): string[] {
  if (!text.includes("apache")) return [];
  const prefix = text.replace(/^\^|\\|\.?\*{1,2}$/g, "").replaceAll("/", ".");
  return prefix.startsWith("org.apache") ? ROUTED_PACKAGES.filter((it) => `${it}.`.startsWith(prefix)) : [];
}

export function isJdkClass(className: string): boolean {
  return /^javax?\./.test(className);
}
