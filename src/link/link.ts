// Finds every site that fails on a device if it runs. Which of them do run is for the call graph to say.
import { groupBy, shortestPaths } from "../collections.js";
import type { Artifact } from "../inputs/artifacts.js";
import { isLegacyClass } from "../platform/libraries.js";
import { AppClass, type Site } from "../program/app-class.js";
import type { Program } from "../program/program.js";
import { accessErrorAt } from "./access.js";
import { type Device, type Loader, loaderOf } from "./device.js";
import { exchangeErrors } from "./exchanges.js";
import { finderErrors } from "./finders.js";
import { errorAt, type LinkError, type Linking } from "./link-error.js";
import { classLoadedAt, lookupErrorAt } from "./lookups.js";
import { foreseenProxyErrors, proxyErrorsIn } from "./proxies.js";
import { renamedTypeErrors } from "./renamed-types.js";
import { verify } from "./verifier.js";

/** Without an app the verifier stays out: old libraries are full of faults that no app ever meets. */
export function link(program: Program, device: Device): LinkError[] {
  const androids = [...program.libraries.androidClasses().keys()].filter((it) => device.androidClass(it));
  const involved = new Set([...androids, ...Array.from(program.index.subtypesOf(androids), (it) => it.name)]);
  const users = [...program.sites.keys()].filter((it) => !program.bundled.has(it) && device.isPackaged(it));
  const byLoader = new Map<Loader, AppClass[]>([
    ["app", []],
    ...groupBy(users, (it) => loaderOf(it.artifact)),
  ]);
  const errors = [...byLoader].flatMap(([loader, starts]) => {
    const linking = {
      program,
      device,
      hierarchy: device.hierarchyOf(loader),
      involvesAndroid: (name: string) => involved.has(name),
    };
    const chains = shortestPaths(starts, (it) => bundledClassesLoadedBy(it, linking));
    const loaded = [...chains.keys()];
    const sites = loaded.flatMap((it) => program.sites.get(it) ?? []);
    const found = [
      ...sites.flatMap((site) => errorsAt(site, linking)),
      ...(program.app ? verify(loaded, linking) : []),
      ...(program.app && loader === "app" ? renamedTypeErrors(linking) : []),
      ...(program.app && loader === "app" ? finderErrors(loaded, linking) : []),
      ...exchangeErrors(loaded, linking),
      ...foreseenProxyErrors(loaded, linking),
    ];
    return found.map((it) =>
      program.bundled.has(it.site.owner) ? { ...it, chain: chains.get(it.site.owner) } : it,
    );
  });
  return program.app ? [...errors, ...proxyErrorsIn(program)] : errors;
}

/** The bundled classes that a class leads to, where those are the ones that load. */
function bundledClassesLoadedBy(user: AppClass, linking: Linking): AppClass[] {
  const { program, hierarchy } = linking;
  return (program.sites.get(user) ?? []).flatMap((site) => {
    if (site.kind === "annotation" || site.kind === "signature") return [];
    const loaded = site.kind === "by-name" ? classLoadedAt(site, linking) : hierarchy.classNamed(site.target);
    return loaded instanceof AppClass && program.bundled.has(loaded) ? loaded : [];
  });
}

function errorsAt(site: Site, linking: Linking): LinkError | [] {
  if (site.kind === "by-name") return lookupErrorAt(site, linking) ?? [];
  // The runtime skips an annotation whose class is absent, and HttpClient 4 is full of them.
  if (site.kind === "annotation" && !isLegacyClass(site.target)) return [];
  if (linking.hierarchy.isAbsent(site.target)) return absenceAt(site, linking) ?? [];
  return (linking.involvesAndroid(site.target) && accessErrorAt(site, linking)) || [];
}

function absenceAt(site: Site, { program: { libraries } }: Linking): LinkError | undefined {
  const { target, owner } = site;
  if (isLegacyClass(target) && bringsDeclaration(owner.artifact)) return undefined;
  // New versions of Android still add classes to its own packages.
  return target.startsWith("android.") && !libraries.androidClass(target)
    ? errorAt(site, "unknown-class", "NoClassDefFoundError", { isDoubtful: true })
    : errorAt(site, "absent-class", "NoClassDefFoundError");
}

/** An on-demand module or an instrumentation APK has its own declaration wherever its code is. */
function bringsDeclaration({ isOnDemand = false, manifests }: Artifact): boolean {
  return (
    isOnDemand &&
    manifests.some(
      ({ facts }) => facts.isBuilt && facts.usesLibraries.some((it) => it.parent === "application"),
    )
  );
}
