import { distinct, groupBy } from "../../collections.js";
import { type Coordinates, parseCoordinates } from "../../coordinates.js";
import type { Artifact } from "../../inputs/artifacts.js";
import { listed, printable } from "../../wording.js";

/** How to take artifacts out of an app. Under Gradle, an exclusion goes on each dependency that pulls one in. */
export function describeExclusion(artifacts: readonly Artifact[]): string {
  const entries = artifacts.flatMap(({ name, pulledInBy = [] }) => {
    const coordinates = parseCoordinates(name);
    const carriers = coordinates ? pulledInBy : [];
    if (carriers.length === 0) return { name, coordinates, carrier: undefined };
    return carriers.map((it) => ({ name, coordinates, carrier: name.startsWith(it) ? undefined : it }));
  });
  return [...groupBy(entries, (it) => it.carrier)]
    .map(([carrier, group]) => {
      const names = printable(listed(distinct(group.map((it) => it.name)), Infinity));
      if (carrier === undefined) return `Remove ${names} from the app's dependencies.`;
      const modules = group.flatMap((it) => it.coordinates ?? []);
      return [
        `Exclude ${names} from ${printable(carrier)}. In Groovy:`,
        `  ${declaration(carrier, modules, ":")}`,
        "In Kotlin:",
        `  ${declaration(carrier, modules, " =")}`,
      ].join("\n");
    })
    .join("\n");
}

function declaration(carrier: string, modules: readonly Coordinates[], assign: string): string {
  const quoted = printable(JSON.stringify(carrier));
  const exclusions = modules.map(
    ({ group, module }) => `exclude(group${assign} "${group}", module${assign} "${module}")`,
  );
  return `implementation(${carrier.startsWith(":") ? `project(${quoted})` : quoted}) { ${distinct(exclusions).join("; ")} }`;
}
