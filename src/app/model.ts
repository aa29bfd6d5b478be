import { type ClassPath, classPathsOf } from "./class-path.js";
import { impactOf } from "./impact.js";
import { link, type Linkage } from "./linkage.js";
import type { Program } from "./programs.js";

/** A program, linked in both ways that its classes can load. */
export interface LinkedProgram extends Program {
  classPaths: ClassPath[];
  withLibrary: Linkage;
  withoutLibrary: Linkage;
}

export function linkProgram(program: Program): LinkedProgram {
  const classPaths = classPathsOf(program.artifacts);
  const [withLibrary, withoutLibrary] = [
    link(classPaths, { withLibrary: true }),
    link(classPaths, { withLibrary: false }),
  ];
  return { ...program, classPaths, withLibrary, withoutLibrary };
}

/** Whether the app is sure to crash on some level if all of its code runs. */
export function hasCandidateError({ app, withLibrary, withoutLibrary }: LinkedProgram): boolean {
  if (!app) return false;
  const fails = ({ missingClasses, brokenMembers, lostSupertypes }: Linkage): boolean =>
    missingClasses.length + brokenMembers.length > 0 || lostSupertypes().length > 0;
  const impact = impactOf(app, {
    withLibrary: fails(withLibrary),
    withoutLibrary: fails(withoutLibrary) || withoutLibrary.libraryUses.length > 0,
  });
  return impact !== undefined && !impact.isConditional;
}
