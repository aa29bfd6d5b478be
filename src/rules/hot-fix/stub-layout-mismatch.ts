import { Access, is } from "../../code/access.js";
import type { ClassCode, ClassDef, Field } from "../../code/model.js";
import { codeSite } from "../../code/sites.js";
import { supportedPart } from "../../diagnose/impact.js";
import { loaderOf, packagedClass } from "../../link/device.js";
import { extendLayout, type Layout, OBJECT_LAYOUT, type PlacedField } from "../../platform/field-layout.js";
import { type AppClass, siteIn } from "../../program/app-class.js";
import type { Program } from "../../program/program.js";
import { describeLevels } from "../../wording.js";
import type { Diagnostic, Rule } from "../diagnostic.js";
import { blameOf, referenceAt } from "../references.js";

/** Android 8 to 11 can "quicken" field accesses into fixed offsets. */
const QUICKENING_LEVELS = { min: 26, max: 30 };
const FIELDS_SHOWN = 6;

export const stubLayoutMismatch: Rule = (context) => {
  const { app, index, stubs } = context;
  const levels = supportedPart(app, QUICKENING_LEVELS);
  if (!levels) return [];
  return [...index.subtypesOf(Array.from(stubs, (it) => it.name))].flatMap((owner): Diagnostic | [] => {
    const mismatch = stubs.has(owner) ? undefined : findMismatch(owner, context);
    if (!mismatch) return [];
    const reference = referenceAt(siteIn(owner, codeSite("extends", mismatch.stub)), context);
    const message =
      `${reference.from} inherits from the stub of ${mismatch.stub}: ${mismatch.description}. ` +
      `On ${describeLevels(levels)}, a plugin's code can be fixed to the stubs' offsets, which ends in IncompatibleClassChangeError or corrupt fields.`;
    return {
      rule: "stub-layout-mismatch",
      ...blameOf(owner.artifact, reference.from),
      impact: { levels, isConditional: false },
      exception: "IncompatibleClassChangeError",
      references: [reference],
      describe: () => ({ message }),
    };
  });
};

function findMismatch(owner: AppClass, program: Program): { stub: string; description: string } | undefined {
  const { libraries, stubs } = program;
  const ownCount = instanceFieldsOf(owner.code).length;
  if (ownCount === 0 || libraries.androidClass(owner.name)) return undefined;
  const real = (name: string): AppClass | undefined => packagedClass(program, name, loaderOf(owner.artifact));
  const stubbed = (name: string): AppClass | undefined =>
    packagedClass(program, name, loaderOf(owner.artifact), (it) => stubs.has(it));
  const androids = (name: string): ClassDef | undefined =>
    [libraries.androidClass(name)].find((it) => it?.hasKnownMembers);
  const compiled = superclassesOf(owner, (name) => stubbed(name) ?? real(name) ?? androids(name));
  const stub = compiled.slice(1).find(({ name }) => stubbed(name))?.name;
  if (stub === undefined) return undefined;

  const running = superclassesOf(owner, (name) => androids(name) ?? real(name));
  const root = running.at(-1)?.superName ?? "";
  if (root !== compiled.at(-1)?.superName) return undefined;
  const [againstStubs, onDevice] = [layOut(compiled), layOut(running)];
  const inherited = onDevice.fields.slice(0, -ownCount);
  const moved = againstStubs.fields.slice(-ownCount).flatMap((field) => {
    const real = onDevice.fields.slice(-ownCount).find((it) => it.name === field.name);
    return real && real.offset !== field.offset ? [describeMove(field, real, inherited)] : [];
  });
  if (moved.length === 0) return undefined;
  // Above any other JDK class, the size that the offsets start from is not known.
  if (root !== "java.lang.Object")
    return { stub, description: "its fields come at lower offsets against the stubs than on the device" };
  const more = moved.length > FIELDS_SHOWN ? `; ${moved.length - FIELDS_SHOWN} more fields move too` : "";
  return { stub, description: moved.slice(0, FIELDS_SHOWN).join("; ") + more };
}

function describeMove(assumed: PlacedField, real: PlacedField, inherited: readonly PlacedField[]): string {
  const victims = inherited.filter(
    (it) => it.offset < assumed.offset + assumed.size && assumed.offset < it.offset + it.size,
  );
  const overwrites =
    victims.length > 0 ? `, and overwrites ${victims.map((it) => `\`${it.name}\``).join(" and ")}` : "";
  return `\`${assumed.name}\` is at offset ${assumed.offset} against the stubs and ${real.offset} on the device${overwrites}`;
}

function superclassesOf(start: ClassDef, find: (name: string) => ClassDef | undefined): ClassCode[] {
  const chain = new Map<string, ClassCode>();
  for (let it: ClassDef | undefined = start; it && !chain.has(it.name); it = find(it.code.superName ?? ""))
    chain.set(it.name, it.code);
  return [...chain.values()];
}

function layOut(chain: readonly ClassCode[]): Layout {
  return chain.map(instanceFieldsOf).reduceRight(extendLayout, OBJECT_LAYOUT);
}

function instanceFieldsOf({ fields }: ClassCode): Field[] {
  return fields.filter((field) => !is(field, Access.static));
}
