import type { Program } from "../program/programs.js";
import { type ClassPath, classPathsOf, type CodeAccess } from "./class-path.js";
import { impactOf } from "./impact.js";
import { link, type Linkage } from "./linkage.js";

/** A program, linked in both ways that its classes can load. */
export interface LinkedProgram extends Program {
  access: CodeAccess;
  classPaths: ClassPath[];
  withLibrary: Linkage;
  withoutLibrary: Linkage;
}

export function linkProgram(program: Program, access: CodeAccess): LinkedProgram {
  const classPaths = classPathsOf(program.artifacts, access);
  const [withLibrary, withoutLibrary] = [
    link(classPaths, { withLibrary: true }),
    link(classPaths, { withLibrary: false }),
  ];
  return { ...program, access, classPaths, withLibrary, withoutLibrary };
}

/** Whether the app is sure to crash on some level if all of its code runs. */
export function hasCandidateError({ app, withLibrary, withoutLibrary }: LinkedProgram): boolean {
  if (!app) return false;
  const fails = (linkage: Linkage): boolean =>
    linkage.missingClasses.length + linkage.brokenMembers.length + linkage.failedLookups.length > 0 ||
    linkage.lostInterfaces().length + linkage.rejections().length > 0;
  const impact = impactOf(app, {
    withLibrary: fails(withLibrary),
    withoutLibrary: fails(withoutLibrary) || withoutLibrary.libraryUses.length > 0,
  });
  return impact !== undefined && !impact.isConditional;
}
