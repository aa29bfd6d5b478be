import type { Artifact } from "./artifacts.js";

const IN_SET = /^(.*?)(splits|standalones|instant|system)\/([^/]+?)(_\d+)?\.apk(?:!\/|$)/;

/**
 * bundletool writes an app's code once for each kind of device, as splits/base-master.apk, base-master_2.apk,
 * standalones/ and more. One copy is enough, and the first has the lowest minSdk of its kind.
 */
export function withoutRepeatedVariants(artifacts: readonly Artifact[]): Artifact[] {
  const names = new Set(artifacts.map((artifact) => artifact.name));
  const firstWhole = new Map<string, string>();
  return artifacts.filter(({ name }) => {
    const [, set = "", folder, stem = "", ordinal = ""] = IN_SET.exec(name) ?? [];
    if (folder === undefined) return true;
    if (folder === "splits") return ordinal === "" || !names.has(`${set}splits/${stem}.apk`);
    if (names.has(`${set}splits/base-master.apk`)) return false;
    if (!stem.startsWith("standalone")) return true;
    if (!firstWhole.has(set)) firstWhole.set(set, stem + ordinal);
    return firstWhole.get(set) === stem + ordinal;
  });
}
