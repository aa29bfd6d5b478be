import { isFieldAccess, isInvoke, isTypeUse } from "../../src/code/model.js";
import { elementClass, resultClass } from "../../src/code/names.js";

/** The searches that must find the method of an instruction, each with what to ask for. */
function questionsFor(it) {
  const member =
    it.op === "method-handle" ? it.subject.member : (isInvoke(it) || isFieldAccess(it)) && it.subject;
  const isText = (it.op === "constant" || it.op === "class-literal") && typeof it.subject === "string";
  return Object.entries({
    methodsUsingMember: member && member.name,
    methodsUsingClass:
      (member && member.owner) ||
      (isTypeUse(it) && elementClass(it.subject)) ||
      (it.op === "dynamic" && resultClass(it.subject)),
    methodsLoading: isText && it.subject,
  }).filter(([, name]) => name);
}

/** Holds a class's search to its translated bodies. Returns the kinds of instruction that were tried, and the misses. */
export function missesOfSearch({ name: className, methods, search }) {
  const tried = new Set();
  const missed = [];
  for (const method of methods)
    for (const it of method.decodeBody?.().instructions ?? [])
      for (const [question, name] of questionsFor(it)) {
        tried.add(it.op);
        if (!search[question](name).includes(method))
          missed.push(`${className}.${method.name}: ${question} ${name}`);
      }
  return { tried: [...tried], missed };
}
