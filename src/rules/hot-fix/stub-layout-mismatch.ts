import type { ClassPath } from "../../link/class-path.js";
import { supportedPart } from "../../link/impact.js";
import type { PackagedClass } from "../../link/sites.js";
import { Access, is } from "../../platform/access.js";
import { platformClass, platformMembers } from "../../platform/classes.js";
import {
  extendLayout,
  type Field,
  type Layout,
  OBJECT_LAYOUT,
  type PlacedField,
} from "../../platform/field-layout.js";
import { describeLevels } from "../../wording.js";
import type { Draft, Rule } from "../draft.js";
import { blameOf, referenceAt } from "../references.js";

/** Android 8 to 11 can "quicken" field accesses into fixed offsets. */
const QUICKENING_LEVELS = { min: 26, max: 30 };
const FIELDS_SHOWN = 6;

interface Ancestor {
  name: string;
  superName?: string;
  fields: readonly (Field & { flags: number })[];
}

export const stubLayoutMismatch: Rule = (context) => {
  const levels = supportedPart(context.app, QUICKENING_LEVELS);
  if (!levels) return [];
  return context.classPaths
    .filter((classPath) => classPath.hasStubs)
    .flatMap((classPath) =>
      classPath.own.flatMap((owner): Draft[] => {
        const mismatch = findMismatch(owner, classPath);
        if (!mismatch) return [];
        const reference = referenceAt(
          { owner, member: undefined, use: { kind: "extends", target: mismatch.stub } },
          context,
        );
        const message =
          `${reference.from} inherits from the stub of ${mismatch.stub}: ${mismatch.description}. ` +
          `On ${describeLevels(levels)}, a plugin's code can be fixed to the stubs' offsets, which ends in IncompatibleClassChangeError or corrupt fields.`;
        return [
          {
            rule: "stub-layout-mismatch",
            ...blameOf(owner.artifact, reference.from),
            impact: { levels, isConditional: false },
            exception: "IncompatibleClassChangeError",
            references: [reference],
            describe: () => ({ message }),
          },
        ];
      }),
    );
};

function findMismatch(
  { facts }: PackagedClass,
  classPath: ClassPath,
): { stub: string; description: string } | undefined {
  const ownCount = facts.fields.filter((field) => !is(field, Access.static)).length;
  if (ownCount === 0 || platformClass(facts.name)) return undefined;
  const compiled = ancestry(
    facts,
    (name) => (classPath.findStub(name) ?? classPath.find(name))?.facts ?? fromPlatform(name),
  );
  const stub = compiled.slice(1).find((ancestor) => classPath.findStub(ancestor.name))?.name;
  if (stub === undefined) return undefined;

  const running = ancestry(facts, (name) => fromPlatform(name) ?? classPath.find(name)?.facts);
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

function fromPlatform(name: string): Ancestor | undefined {
  const fields = platformMembers(name)?.filter((member) => !member.descriptor.startsWith("("));
  return fields && { name, superName: platformClass(name)?.superName, fields };
}

function ancestry(start: Ancestor, find: (name: string) => Ancestor | undefined): Ancestor[] {
  const chain = new Map<string, Ancestor>();
  for (let it: Ancestor | undefined = start; it && !chain.has(it.name); it = find(it.superName ?? ""))
    chain.set(it.name, it);
  return [...chain.values()];
}

function layOut(chain: readonly Ancestor[]): Layout {
  return chain.reduceRight(
    (layout, { fields }) =>
      extendLayout(
        layout,
        fields.filter((field) => !is(field, Access.static)),
      ),
    OBJECT_LAYOUT,
  );
}
