// An interface that only a Proxy implements has no objects as far as R8 sees, so R8 turns each cast to it into a throw.
import { Access, is } from "../code/access.js";
import { Flag } from "../code/index-rows.js";
import { type Instruction, isInvoke } from "../code/model.js";
import { isMadeUpName, simpleName } from "../code/names.js";
import { codeSite } from "../code/sites.js";
import type { AppClass } from "../program/app-class.js";
import { originalName, type Program } from "../program/program.js";
import { errorAt, type LinkError, madeUpSite } from "./link-error.js";

/** The app's interfaces whose literals stand in a method that makes a Proxy. */
export function proxiedBy(owner: AppClass, { index }: Program): AppClass[] {
  const makesProxy = (it: Instruction): boolean =>
    isInvoke(it) && it.subject.owner === "java.lang.reflect.Proxy" && it.subject.name !== "isProxyClass";
  return owner.code.methods
    .map((method) => index.bodyOf(owner, method)?.instructions ?? [])
    .flatMap((code) => (code.some(makesProxy) ? code : []))
    .flatMap((it) => (it.op === "class-literal" ? index.definitionsOf(it.subject) : []))
    .filter((it) => is(it.code, Access.interface));
}

/** Where R8 has done that to a library's interface. Without a mapping, a renamed interface may be any library's. */
export function proxyErrorsIn(program: Program): LinkError[] {
  const { index, libraries, mappings } = program;
  const makers = program.artifacts.some((it) => it.hasDex)
    ? index.classes.filter((it) => it.artifact.hasDex && it.has(Flag.makesProxy))
    : [];
  return makers.flatMap((owner) => {
    const isOfLibrary = (it: AppClass): boolean =>
      libraries.includes(originalName(it, program)) ||
      (!mappings.get(it.artifact) && isMadeUpName(simpleName(it.name)));
    const target = proxiedBy(owner, program).find(
      (it) => isOfLibrary(it) && index.directSubtypesOf(it).length === 0,
    )?.name;
    const bodies =
      target === undefined
        ? []
        : owner.code.methods.map((method) => ({ method, body: index.bodyOf(owner, method) }));
    if (bodies.some(({ body }) => body?.instructions.some((it) => it.op === "cast" && it.subject === target)))
      return [];
    return bodies.flatMap(({ method: { name, descriptor }, body }) => {
      const code = body?.instructions ?? [];
      const isMade = code.some(
        (it) =>
          isInvoke(it) &&
          it.subject.owner.startsWith("java.lang.reflect.") &&
          /^new.*Instance$/.test(it.subject.name),
      );
      const thrown =
        isMade &&
        code.find(
          (it) =>
            isInvoke(it) &&
            it.subject.owner === "java.lang.ClassCastException" &&
            it.subject.descriptor === "()V",
        );
      if (!thrown || !target) return [];
      const site = madeUpSite(
        owner,
        codeSite("cast", target, { name, descriptor }, thrown.pc, body?.lineAt(thrown.pc)),
      );
      return errorAt(site, "unkept-proxy", "ClassCastException");
    });
  });
}
